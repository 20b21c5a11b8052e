package main

import (
	"flag"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/eigsupport/opt"
	"example.com/eigsupport/pseudospectra/internal/report"
)

// parseAnywhere parses flags that stand before, between or after the operands, and
// returns the operands. Everything after "--" is an operand.
func parseAnywhere(flags *flag.FlagSet, args []string) (operands []string, err error) {
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(operands, rest...), nil
		}
		operands, args = append(operands, rest[0]), rest[1:]
	}
	return operands, nil
}

// numbersFlag defines a flag that takes numbers, with commas or by being repeated.
func numbersFlag(flags *flag.FlagSet, list *[]float64, name, usage string) {
	flags.Func(name, usage, func(text string) error {
		for field := range strings.SplitSeq(text, ",") {
			field = strings.TrimSpace(field)
			x, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return fmt.Errorf("%q is not a number that float64 holds", field)
			}
			// Read as two numbers, the decimal comma of 0,01 would give a wrong answer.
			if len(field) > 1 && field[0] == '0' && field[1] >= '0' && field[1] <= '9' && field != text {
				return fmt.Errorf("a comma separates numbers; write decimals with a point")
			}
			*list = append(*list, x)
		}
		return nil
	})
}

// countFlag defines a flag that takes a whole number from least to most.
func countFlag[T int | int64](flags *flag.FlagSet, count *T, name string, least, most T, usage string) {
	flags.Func(name, usage, func(text string) error {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil || n < int64(least) || n > int64(most) {
			return fmt.Errorf("want a whole number from %d to %d", least, most)
		}
		*count = T(n)
		return nil
	})
}

// searchFlags defines the flags that steer the local optimizer.
func searchFlags(flags *flag.FlagSet, method *opt.Method, maxEvaluations *int) {
	flags.Func("method", "`NAME` is fitted (global, the default) or support (the paper's: local, slow, needs ε > 1e-7·‖A‖)",
		func(name string) (err error) {
			*method, err = report.ParseMethod(name)
			return err
		})
	countFlag(flags, maxEvaluations, "max-evaluations", 1, math.MaxInt32, "allow each run of the local optimizer `N` evaluations")
}

// checkEpsilons refuses a bad ε before any work is spent on the good ones.
func checkEpsilons(epsilons []float64) error {
	for _, eps := range epsilons {
		if !(eps >= 0) || math.IsInf(eps, 0) {
			return fmt.Errorf("ε is %v; it must be finite and not negative", eps)
		}
	}
	return nil
}
