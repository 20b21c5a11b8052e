// Package fuzz holds the module's targets for go test -fuzz, and exports the
// finite-difference check that they use, for your own matrix functions.
//
// The targets decode their bytes into problems that are hard in some way: graded,
// clustered, with multiple eigenvalues, or of extreme scale. Their seeds run with
// go test. To list them, and to run one for a minute:
//
//	go test ./fuzz -list Fuzz
//	go test ./fuzz -run '^$' -fuzz '^FuzzFittedKKT$' -fuzztime 1m
package fuzz
