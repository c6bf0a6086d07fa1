// Package hdl builds synchronous hardware from Go and prints it as Verilog.
//
// A design starts as a [Module]. Its methods declare ports, wires, registers and memories, all of which are
// [Signal] values, and the methods of Signal make logic. [Elaborate] checks the whole and returns a [Design] to print
// or to give to package sim.
//
// # Errors
//
// Builder calls return no errors. A mistake is recorded with its Go file and line, its result is poisoned so that it
// causes no further messages, and Elaborate reports all that were recorded.
//
// # Widths
//
// Nothing is extended, truncated or changed in sign unless the call says so. [Signal.Add] wraps and needs equal
// types; [Signal.AddWide] grows and is exact.
//
// # Clock and reset
//
// Every module has one implicit clock, clk, and an active-high reset, rst. They are ports only where they are needed.
// The reset is synchronous unless [Module.ResetAsync] says otherwise. Every register and memory has a power-on value,
// so no signal is ever unknown.
//
// # Bundles
//
// A bundle is a Signal, or any Go struct, array or slice made of bundles. Fields may be unexported, their names
// become snake_case suffixes, and fields of other types are carried along untouched. Any bundle can serve as the shape
// of another; [Shape] makes a placeholder when there is no signal at hand.
//
// # Hierarchy
//
// A block is a Go function that takes the parent module and the parent's signals. It calls [Module.Child], brings
// its operands [In], and sends its results [Out].
//
// A module and its children must be built by one goroutine. Separate designs may be built at the same time.
package hdl
