package eig_test

import (
	"fmt"
	"log"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
)

// A(x) = [x₀ x₁; x₁ −x₀] + x₀²I has λmin = x₀² − ‖x‖.
func ExampleLambdaMin() {
	a, err := eig.NewPolynomial(
		eig.Term{Powers: []int{1, 0}, Coeff: cmplxmat.FromReal(2, 2, []float64{1, 0, 0, -1})},
		eig.Term{Powers: []int{0, 1}, Coeff: cmplxmat.FromReal(2, 2, []float64{0, 1, 1, 0})},
		eig.Term{Powers: []int{2, 0}, Coeff: cmplxmat.Identity(2)},
	)
	if err != nil {
		log.Fatal(err)
	}
	lambda := eig.NewLambdaMin(a)
	gradient, hessian := make([]float64, 2), make([]float64, 4)
	value, err := lambda.Evaluate([]float64{3, 4}, gradient)
	if err != nil {
		log.Fatal(err)
	}
	if err := lambda.Hessian(hessian); err != nil {
		log.Fatal(err)
	}
	gamma, err := lambda.Gamma(nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λmin %.4g, gap %.4g, γ %.4g\n", value, lambda.Gap(), gamma)
	fmt.Printf("gradient %.4g\nHessian %.4g\n", gradient, hessian)
	// Output:
	// λmin 4, gap 10, γ 2
	// gradient [5.4 -0.8]
	// Hessian [1.872 0.096 0.096 -0.072]
}
