package verilog

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// stub is the union of what the instances of one black box connect, by name.
type stub struct {
	parameters map[string]string
	ports      map[string]netlist.Connection
}

// Stubs returns an empty module for each black box, whose outputs are zero.
func Stubs(top *netlist.Module) []Definition {
	stubs := map[string]stub{}
	for _, m := range top.All() {
		for _, instance := range m.Instances {
			if instance.Module != nil {
				continue
			}
			if _, ok := stubs[instance.BlackBox]; !ok {
				stubs[instance.BlackBox] = stub{map[string]string{}, map[string]netlist.Connection{}}
			}
			for _, p := range instance.Parameters {
				stubs[instance.BlackBox].parameters[p.Name] = p.Literal
			}
			for _, c := range instance.Connections {
				stubs[instance.BlackBox].ports[c.Port] = c
			}
		}
	}
	var definitions []Definition
	for _, name := range slices.Sorted(maps.Keys(stubs)) {
		definitions = append(definitions, Definition{name, header + stubs[name].print(name)})
	}
	return definitions
}

func (s stub) print(module string) string {
	var body section
	var ports []string
	unused := []string{"1'b0"}
	for _, name := range slices.Sorted(maps.Keys(s.parameters)) {
		body.line(1, "parameter %s = %s;", name, s.parameters[name])
		unused = append(unused, name+" == "+name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.ports)) {
		if c := s.ports[name]; c.IsOutput {
			ports = append(ports, "\n"+indent+"output wire "+span(c.Node.Width)+name)
			body.line(1, "assign %s = %d'd0;", name, c.Node.Width)
		} else {
			ports = append(ports, "\n"+indent+"input  wire "+span(c.Node.Width)+name)
			unused = append(unused, name)
		}
	}
	body.line(1, "wire unused = &{%s};", strings.Join(unused, ", "))
	return fmt.Sprintf("module %s (%s\n);\n%sendmodule\n", module, strings.Join(ports, ","), body.String())
}
