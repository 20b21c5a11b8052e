package gallery_test

import (
	"fmt"

	"example.com/eigsupport/cmplxmat/gallery"
)

func ExampleFrank() {
	a := gallery.Frank(3)
	for i := range a.Rows {
		fmt.Println(a.Row(i))
	}
	// Output:
	// [(3+0i) (2+0i) (1+0i)]
	// [(2+0i) (2+0i) (1+0i)]
	// [(0+0i) (1+0i) (1+0i)]
}

func ExampleByName() {
	a, err := gallery.ByName("grcar", 100)
	fmt.Println(a.NormOne(), err)
	_, err = gallery.ByName("companion", 200)
	fmt.Println(err)
	// Output:
	// 5 <nil>
	// the order is out of range: companion takes 1 to 170, not 200
}
