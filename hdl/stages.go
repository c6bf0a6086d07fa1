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

// lateOrigin returns a signal past stage 0 from which n comes through logic, ports, plain delays and memory reads.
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
	if n.kind == wire {
		operands = append(operands, c.drivers[n])
	}
	for _, operand := range operands {
		if origin := c.lateOrigin(p, operand, known); origin != nil {
			known[n] = origin
			break
		}
	}
	return known[n]
}
