package core_test

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestProveThatAResponseWordWaitsUntilItIsTaken(t *testing.T) {
	const rule = "the output keeps its offer"
	m := hdl.NewModule("rig")
	config := protocol.Config{Capacity: 16, CoordBits: 8, Metric: golden.Manhattan, Lanes: 1, Clusters: 8}
	out := core.New(m, config, hdl.StreamInput(m, "in", core.Beat{Data: hdl.Shape(hdl.U(32)), Last: hdl.Shape(hdl.Bit)}))
	hdl.StreamOutput(m, "out", out)
	m.Assert(parts.KeepsOffer(m, "out", out), rule)

	design, o := simtest.Elaborate(t, m), formal.Options{Depth: 1, Induction: true, Only: rule}
	simtest.Prove(t, design, o)
	simtest.Disprove(t, design, o, formal.Fault{Old: "load || (valid && !m_ready)", New: "load"}, rule)
}
