package cmplxmat_test

import (
	"errors"
	"fmt"

	"example.com/eigsupport/cmplxmat"
)

func ExampleNew() {
	a := cmplxmat.New(2, 2, []complex128{
		1, 2i,
		-2, 4,
	})
	fmt.Println(a.At(0, 1), a.NormOne(), a.NormFrobenius())
	// Output: (0+2i) 6 5
}

func ExampleDense_View() {
	a := cmplxmat.Identity(3)
	corner := a.View(1, 1, 2, 2)
	corner.Set(0, 1, 5)
	fmt.Println(a.Row(1))
	// Output: [(0+0i) (1+0i) (5+0i)]
}

func ExampleDense_CheckSquare() {
	err := cmplxmat.New(2, 3, nil).CheckSquare()
	fmt.Println(errors.Is(err, cmplxmat.ErrNotSquare))
	fmt.Println(err)
	// Output:
	// true
	// the matrix is not square: it is 2×3
}
