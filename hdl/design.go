package hdl

import "slices"

// Design is a checked netlist.
type Design struct{}

// Elaborate checks a top module and all below it. If there are mistakes, the error is an [Errors] with all of them.
func Elaborate(top *Module) (*Design, error) {
	if top.parent != nil {
		top.Errorf("only a top module can be elaborated")
	}
	c := checker{drivers: drivers{}, mistakes: slices.Clone(top.tree.mistakes), done: map[*node]bool{}}
	c.checkDrivers(top, len(c.mistakes) == 0)
	c.checkLoops(top)
	if len(c.mistakes) > 0 {
		return nil, describe(c.mistakes)
	}
	return &Design{}, nil
}
