package hdl

import (
	"slices"
	"strings"
)

// checkBlackBoxes finds names of outside modules that stand for two things. Those names cannot be repaired.
func (c *checker) checkBlackBoxes(top *Module) {
	known := map[string][]*BlackBox{} // by the name in lower case
	var visit func(*Module)
	visit = func(m *Module) {
		for _, b := range m.blackBoxes {
			folded := strings.ToLower(b.definition)
			if b.definition == top.name {
				c.reportIn(m, b.at, "the black box %s has the name of the top module, which would contain itself", b.definition)
			} else if strings.EqualFold(b.definition, top.name) {
				c.warnings.add(m, b.site, NameClash, "%s and %s%s", b.definition, top.name, onlyInCase)
			}
			for _, earlier := range known[folded] {
				c.compare(b, earlier)
			}
			known[folded] = append(known[folded], b)
		}
		for _, child := range m.children {
			visit(child)
		}
	}
	visit(top)
}

const onlyInCase = " differ only in case, so on some systems their files are one"

func (c *checker) compare(b, earlier *BlackBox) {
	switch {
	case b.definition != earlier.definition:
		c.warnings.add(b.module, b.site, NameClash, "%s and %s (%v)%s", b.definition, earlier.definition, earlier.at, onlyInCase)
	case b.verilog != earlier.verilog && b.verilog != "" && earlier.verilog != "":
		c.reportIn(b.module, b.at, "the black box %s brings other Verilog than at %v", b.definition, earlier.at)
	case slices.Equal(b.parameters, earlier.parameters):
		for _, p := range b.pins {
			switch i := slices.IndexFunc(earlier.pins, func(q pin) bool { return q.name == p.name }); {
			case i < 0:
			case earlier.pins[i].isOutput != p.isOutput:
				c.warnings.add(b.module, b.site, NameClash, "the port %s of %s runs the other way at %v", p.name, b.definition, earlier.at)
			case earlier.pins[i].node.typ.width != p.node.typ.width:
				c.warnings.add(b.module, b.site, NameClash, "the port %s of %s has another width at %v, with the same parameters",
					p.name, b.definition, earlier.at)
			}
		}
	}
}
