package verilog

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// stub is the instances of one black box.
type stub []*netlist.Instance

// Stubs returns an empty module for each black box, whose outputs are zero.
func Stubs(top *netlist.Module) []Definition {
	stubs := map[string]stub{}
	for _, m := range top.All() {
		for _, instance := range m.Instances {
			if instance.Module == nil {
				stubs[instance.BlackBox] = append(stubs[instance.BlackBox], instance)
			}
		}
	}
	var definitions []Definition
	for _, name := range slices.Sorted(maps.Keys(stubs)) {
		definitions = append(definitions, Definition{name, header + stubs[name].print(name)})
	}
	return definitions
}

// use is a port as one instance connects it.
type use struct {
	netlist.Connection
	instance *netlist.Instance
}

func (s stub) print(module string) string {
	defaults, uses := s.defaults(), map[string][]use{}
	for _, instance := range s {
		for _, c := range instance.Connections {
			uses[c.Port] = append(uses[c.Port], use{c, instance})
		}
	}
	var body section
	unused := []string{"1'b0"}
	for _, name := range slices.Sorted(maps.Keys(defaults)) {
		body.line(1, "parameter %s = %s;", name, defaults[name])
		unused = append(unused, name+" == "+name)
	}
	ports := slices.Sorted(maps.Keys(uses))
	for _, name := range ports {
		switch bits := spanOf(uses[name], defaults); {
		case !slices.ContainsFunc(uses[name], func(u use) bool { return !u.IsOutput }):
			body.line(1, "output wire %s%s;", bits, name)
			body.line(1, "assign %s = 0;", name)
		case slices.ContainsFunc(uses[name], func(u use) bool { return u.IsOutput || u.IsInOut }):
			body.line(1, "inout  wire %s%s;", bits, name)
		default:
			body.line(1, "input  wire %s%s;", bits, name)
			unused = append(unused, name)
		}
	}
	body.line(1, "wire unused = &{%s};", strings.Join(unused, ", "))
	return fmt.Sprintf("module %s (%s);\n%sendmodule\n", module, strings.Join(ports, ", "), body.String())
}

// defaults gives each parameter a value. One that an instance leaves out gets a value that tells that instance apart.
func (s stub) defaults() map[string]string {
	defaults, given := map[string]string{}, map[string]int{}
	for _, instance := range s {
		for _, p := range instance.Parameters {
			defaults[p.Name] = "-2147483647"
			if given[p.Name]++; given[p.Name] == len(s) {
				defaults[p.Name] = p.Literal
			}
		}
	}
	return defaults
}

// spanOf returns the range of a port. If instances differ in its width, it goes by their parameters.
func spanOf(uses []use, defaults map[string]string) string {
	usual, choices := uses[0].Node.Width, ""
	for _, u := range uses {
		if u.Node.Width == usual {
			continue
		}
		values := maps.Clone(defaults)
		for _, p := range u.instance.Parameters {
			values[p.Name] = p.Literal
		}
		tests := []string{"1'b1"}
		for _, name := range slices.Sorted(maps.Keys(values)) {
			tests = append(tests, name+" == "+values[name])
		}
		choices += fmt.Sprintf("%s ? %d : ", strings.Join(tests, " && "), u.Node.Width-1)
	}
	if choices == "" {
		return span(usual)
	}
	return fmt.Sprintf("/* verilator lint_off WIDTH */ [%s%d:0] /* verilator lint_on WIDTH */ ", choices, usual-1)
}

// Brought returns the Verilog that black boxes bring, each text once.
func Brought(top *netlist.Module) []Definition {
	var definitions []Definition
	for _, m := range top.All() {
		for _, instance := range m.Instances {
			isKnown := func(d Definition) bool { return d.Text == instance.Verilog }
			if instance.Verilog != "" && !slices.ContainsFunc(definitions, isKnown) {
				definitions = append(definitions, Definition{instance.BlackBox, instance.Verilog})
			}
		}
	}
	return definitions
}
