// Psaweb builds the library to WebAssembly, with a JavaScript API and a page over it,
// and serves them on the loopback interface or writes them to a folder.
//
//	go run ./pseudospectra/cmd/psaweb            serve at http://127.0.0.1:8080/
//	go run ./pseudospectra/cmd/psaweb -o site    write the folder for any static host
//
// It needs the go command and this module's source. Compiled for js/wasm, this same
// package is the module that the page loads. docs/web.md is the reference.
package main
