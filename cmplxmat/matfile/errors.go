package matfile

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"example.com/eigsupport/cmplxmat"
)

func failure(kind error, format string, args ...any) error {
	return &cmplxmat.Error{Kind: kind, Detail: fmt.Sprintf(format, args...)}
}

// within adds to err the place where it arose. Nil stays nil.
func within(place string, err error) error {
	if e, ok := err.(*cmplxmat.Error); ok {
		return &cmplxmat.Error{Kind: e.Kind, Detail: place + ": " + e.Detail}
	}
	return err
}

// atLine is within for a line of text.
func atLine(line int64, err error) error {
	if err == nil {
		return nil
	}
	return within("line "+strconv.FormatInt(line, 10), err)
}

// damaged gives a kind to an error from a stream or a decompressor.
func damaged(err error) error {
	if _, ok := err.(*cmplxmat.Error); ok || err == nil {
		return err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return failure(ErrSyntax, "it ends too early; it may have been cut off")
	}
	return failure(ErrSyntax, "the compressed data is damaged (%v)", err)
}

// quote shows a piece of the file, shortened and safe for a terminal.
func quote[S string | []byte](s S) string {
	const longest = 40
	if len(s) > longest {
		return strconv.Quote(string(s[:longest])) + "…"
	}
	return strconv.Quote(string(s))
}

// plural counts things in a message.
func plural[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

func entries[N int | int64](n N) string { return plural(n, "entry", "entries") }
