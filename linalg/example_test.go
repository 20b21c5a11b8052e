package linalg_test

import (
	"fmt"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

func ExampleMul() {
	a := cmplxmat.New(2, 2, []complex128{1, 1i, 0, 2})
	square := cmplxmat.New(2, 2, nil)
	linalg.Mul(square, a, a)
	fmt.Println(square.Row(0), square.Row(1))
	// Output: [(1+0i) (0+3i)] [(0+0i) (4+0i)]
}

func ExampleLU() {
	a := linalg.Matrix[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{0, 2, 4, 1}}
	b := linalg.Matrix[float64]{Rows: 2, Cols: 1, Stride: 1, Data: []float64{6, 11}}
	var lu linalg.LU[float64]
	if lu.Factorize(a) {
		lu.Solve(b)
	}
	fmt.Println(b.Data)
	// Output: [2 3]
}
