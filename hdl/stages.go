package hdl

import "slices"

// outsider is a signal that a pipeline took for one of stage 0 because nothing said otherwise.
type outsider struct {
	*node
	site site
}

// checkStages warns of outsiders that come from later stages, by ways that a pipeline does not follow.
func (c *checker) checkStages(m *Module) {
	for _, p := range m.pipelines {
		origins := map[*node]*node{}
		for _, o := range p.outsiders {
			if late := c.lateOrigin(p, o.node, origins); late != nil && p.timing[o.node].stage == 0 {
				c.warnings.add(m, o.site, LostTrack, "%s is taken for stage 0, but comes from %s, of stage %d; give its stage with hdl.Enter",
					o.label(), late.stem(), p.timing[late].stage)
			}
		}
	}
	for _, child := range m.children {
		c.checkStages(child)
	}
}

// lateOrigin returns a signal past stage 0 from which n comes through logic, ports, black boxes, plain delays and memory reads.
// A register with an enable or with feedback is state, which belongs to no stage.
func (c *checker) lateOrigin(p *Pipeline, n *node, known map[*node]*node) *node {
	if n == nil || n.module == nil {
		return nil
	}
	if origin, ok := known[n]; ok {
		return origin
	}
	t, isTimed := p.timing[n]
	switch {
	case t.stage > 0:
		return n
	case isTimed && (t.stage == anyStage || p.entered[n]):
		return nil
	}
	known[n] = nil
	operands := n.args
	if n.declaration != nil {
		operands = append(slices.Clip(operands), n.source)
	}
	switch {
	case n.kind == wire, n.kind == register && !c.reads(c.drivers[n], n, map[*node]bool{}):
		operands = append(operands, c.drivers[n])
	case n.kind == childOutput:
		operands = append(operands, n.module.inputsBehind(n)...)
	}
	for _, operand := range operands {
		if origin := c.lateOrigin(p, operand, known); origin != nil {
			known[n] = origin
			break
		}
	}
	return known[n]
}

// reads reports whether n is computed from a register within a cycle.
func (c *checker) reads(n, register *node, seen map[*node]bool) bool {
	if n == nil || n == register || seen[n] {
		return n == register
	}
	seen[n] = true
	operands := n.args
	switch n.kind {
	case wire:
		operands = []*node{c.drivers[n]}
	case inputPort, childOutput:
		operands = []*node{n.source}
	}
	return slices.ContainsFunc(operands, func(operand *node) bool { return c.reads(operand, register, seen) })
}

// inputsBehind returns the inputs of the black box that has the given output, if one has.
func (m *Module) inputsBehind(output *node) (inputs []*node) {
	for _, b := range m.blackBoxes {
		if slices.ContainsFunc(b.pins, func(p pin) bool { return p.isOutput && p.node == output }) {
			for _, p := range b.pins {
				if !p.isOutput {
					inputs = append(inputs, p.node)
				}
			}
		}
	}
	return inputs
}
