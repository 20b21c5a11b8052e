package main

import (
	"fmt"
	"os"
	"syscall/js"

	"example.com/eigsupport/pseudospectra/internal/webapi"
)

// main hands psa.js its one function, through the global that the argument names.
func main() {
	if len(os.Args) != 2 || js.Global().Get(os.Args[1]).Type() != js.TypeFunction {
		fmt.Fprintln(os.Stderr, "psaweb: load this module through psa.js")
		os.Exit(2)
	}
	var api webapi.API
	js.Global().Call(os.Args[1], js.FuncOf(func(_ js.Value, args []js.Value) any { return call(&api, args) }))
	select {}
}

// call takes (method, id, options as JSON, Uint8Array, progress function), and returns
// the reply as JSON or an Error to throw.
func call(api *webapi.API, args []js.Value) (result any) {
	failure := js.Global().Get("Error")
	defer func() {
		if cause := recover(); cause != nil { // else the instance would be dead for good
			result = failure.New(fmt.Sprint("internal error: ", cause))
		}
	}()
	c := webapi.Call{Method: args[0].String(), ID: args[1].Int(), Options: []byte(args[2].String())}
	c.Data = make([]byte, args[3].Length())
	js.CopyBytesToGo(c.Data, args[3])
	c.Progress = func(done, total int) { args[4].Invoke(done, total) }
	reply, err := api.Do(c)
	if err != nil {
		return failure.New(err.Error())
	}
	return string(reply)
}
