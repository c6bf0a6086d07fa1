package platform

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// primitiveOutput is an output of a black box.
type primitiveOutput struct {
	box  *netlist.Instance
	path []string // the instances from the top, and then the port
}

// clockRoot is a PLL, or a pin on which a clock comes in.
type clockRoot struct {
	name  string
	isPin bool
	mhz   float64
}

// clockTracer follows clocks back to their roots.
type clockTracer struct {
	*Top
	outputs map[*netlist.Node]primitiveOutput
}

// clockGroups sorts all that clocks something in the design by where it comes from.
func (t *Top) clockGroups(design *netlist.Module) ([]fpga.ClockGroup, error) {
	tracer := clockTracer{t, map[*netlist.Node]primitiveOutput{}}
	for path, m := range design.All() {
		for _, box := range m.Instances {
			for _, c := range box.Connections {
				if box.Module == nil && c.IsOutput {
					tracer.outputs[c.Node] = primitiveOutput{box, append(slices.Clip(path), box.Name, c.Port)}
				}
			}
		}
	}
	var roots []clockRoot
	var groups []fpga.ClockGroup
	for _, edge := range design.Edges() {
		root, ok := tracer.rootOf(edge.Source, 0)
		switch {
		case !ok:
			return nil, fmt.Errorf("the clock %s has no known frequency, so it cannot be timed: ask the board for a clock, "+
				"or use an enable", edge.Source.Name)
		case root.isPin && root.name == t.oscillatorPort && t.Board.Pins.Clock.PLLPad && len(t.generators) > 0:
			return nil, fmt.Errorf("the oscillator of %s is on the PLL's own pin, so it can clock nothing beside the PLL: "+
				"use RunAt, or put every register in the domain of the PLL's clock", t.Board.Name)
		case !slices.Contains(roots, root):
			roots, groups = append(roots, root), append(groups, fpga.ClockGroup{MHz: root.mhz})
		}
		group := &groups[slices.Index(roots, root)]
		if root.isPin {
			group.Ports = []string{root.name}
		}
		if pin := strings.Join(tracer.outputs[edge.Source].path, "/"); pin != "" && !slices.Contains(group.Pins, pin) {
			group.Pins = append(group.Pins, pin)
		}
	}
	return groups, nil
}

// rootOf takes any black box but our PLLs for a buffer, which hands on the clock that goes into it.
func (c clockTracer) rootOf(source *netlist.Node, buffers int) (clockRoot, bool) {
	const mostBuffers = 8 // a box may feed itself
	output, isOutput := c.outputs[source]
	if !isOutput {
		i := slices.IndexFunc(c.pins, func(p fpga.Pin) bool { return p.Port == source.Name && p.ClockMHz > 0 })
		if source.Op != netlist.Input || i < 0 {
			return clockRoot{}, false
		}
		return clockRoot{source.Name, true, c.pins[i].ClockMHz}, true
	}
	for _, g := range c.generators {
		if output.path[0] == g.instance {
			return clockRoot{g.instance, false, g.Outputs[0].MHz}, true
		}
	}
	for _, in := range output.box.Connections {
		if in.IsOutput || buffers == mostBuffers {
			continue
		}
		if root, ok := c.rootOf(netlist.EdgeOf(in.Node).Source, buffers+1); ok {
			return root, true
		}
	}
	return clockRoot{}, false
}

// driverOf returns the path of the primitive that drives an output of the top, or nothing.
func driverOf(design *netlist.Module, port string) string {
	i := slices.IndexFunc(design.Ports, func(p netlist.Port) bool { return p.Name == port })
	if i < 0 {
		return ""
	}
	source := design.Ports[i].Origin()
	for path, m := range design.All() {
		for _, box := range m.Instances {
			drives := func(c netlist.Connection) bool { return c.IsOutput && c.Node == source }
			if slices.ContainsFunc(box.Connections, drives) {
				return strings.Join(append(slices.Clip(path), box.Name), "/")
			}
		}
	}
	return ""
}
