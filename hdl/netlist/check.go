package netlist

import "slices"

// CheckKind tells an assertion from an assumption and a cover.
type CheckKind uint8

// The kinds of check.
const (
	Assert CheckKind = iota
	Assume
	Cover
)

// String returns a noun for the kind.
func (k CheckKind) String() string { return [...]string{"assertion", "assumption", "cover"}[k] }

// Check is a claim about a bit at the edges of the module's clock: that it is always set or, for a Cover, that it can be.
type Check struct {
	Kind    CheckKind
	Holds   *Node  // allows for the reset and the open Ifs
	Message string // one line
	File    string
	Line    int
}

// ChecksAt returns the assertions and assumptions of the module that must hold at an edge.
func (m *Module) ChecksAt(edge Edge) []Check {
	return slices.DeleteFunc(slices.Clone(m.Checks), func(c Check) bool { return c.Kind == Cover || EdgeOf(m.Clock) != edge })
}

// WithoutChecks returns the design as it would be without its checks and prints. It shares its nodes with m.
func (m *Module) WithoutChecks() *Module {
	bare := *m
	bare.Checks, bare.Prints, bare.Instances = nil, nil, nil
	for _, instance := range m.Instances {
		if child := instance.Module; child != nil {
			instance = instance.of(child.WithoutChecks())
		}
		bare.Instances = append(bare.Instances, instance)
	}
	bare.Ports = slices.DeleteFunc(slices.Clone(m.Ports), func(p Port) bool { return p.Node == m.Clock || p.Node == m.Reset })
	bare.sweep(func(mem *Memory) *Memory {
		own := *mem
		return &own
	})
	return &bare
}

// of returns the instance with another module, which may have fewer ports.
func (i Instance) of(m *Module) *Instance {
	lacks := func(had, has *Node, c Connection) bool { return had != nil && has == nil && c.Port == had.Name }
	i.Connections = slices.DeleteFunc(slices.Clone(i.Connections), func(c Connection) bool {
		return lacks(i.Module.Clock, m.Clock, c) || lacks(i.Module.Reset, m.Reset, c)
	})
	i.Module = m
	return &i
}
