package eig_test

import (
	"cmp"
	"fmt"
	"log"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
)

func ExampleHermitian() {
	var h eig.Hermitian
	if err := h.Factorize(cmplxmat.New(2, 2, []complex128{2, 1i, -1i, 2})); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", h.Values())
	// Output: [1.000000 3.000000]
}

func ExampleValues() {
	values, err := eig.Values(cmplxmat.FromReal(2, 2, []float64{0, 1, -5, -2}))
	if err != nil {
		log.Fatal(err)
	}
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(imag(a), imag(b)) })
	fmt.Printf("%.3f\n", values)
	// Output: [(-1.000-2.000i) (-1.000+2.000i)]
}
