package sim_test

import (
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
)

// These give the generator of random netlists the larger constructs.

func (g *generator) machine() {
	var state struct{ First, Second, Third *hdl.State }
	hdl.States(g.m, g.name(), &state)
	all := []*hdl.State{state.First, state.Second, state.Third}
	for _, s := range all {
		s.Do(func() { g.m.If(g.bit(), pick(g.Rand, all).Go).ElseIf(g.bit(), pick(g.Rand, all).Go) })
		g.add(s.Active())
	}
	g.m.If(g.bit().And(g.bit(), g.bit()), pick(g.Rand, all).Go)
}

// pipeline carries latencies through a memory and through children, under stalls and flushes.
func (g *generator) pipeline() {
	m, t := g.m, g.typ()
	p := m.ControlledPipeline(g.name(), hdl.Control{Stall: g.bit().And(g.bit()), Flush: g.bit().And(g.bit(), g.bit())})
	var stage struct{ Ask, Read, Mix, End int }
	hdl.Stages(p, &stage)
	x, address := hdl.Next(m, g.name(), g.of(t)), hdl.Next(m, g.name(), g.of(hdl.U(2)))
	mem := m.Memory(g.name(), t, 4, hdl.BlockRAM)
	mixed := p.Stage(g.name(), mem.ReadIn(p, g.name(), address).Xor(x))
	mem.WriteIn(p, g.bit(), g.of(address.Type()), mixed)

	negate := func(p *hdl.Pipeline, x hdl.Signal) hdl.Signal { return p.Stage(g.name(), x.Neg()) }
	g.add(hdl.Align(p, parts.Piped(p, g.name(), "unit", mixed, negate).Add(hdl.ReadyBy(p, stage.End, x, negate))))
	g.add(hdl.With(p, mixed, p.Valid(g.bit())))

	free := m.Pipeline(g.name())
	g.add(hdl.Align(free, parts.Answering(m, g.name(), "unit", x, negate).After(free, x).Sub(x)))
}

// device is a register map and a memory behind a decoder, whose master keeps no rule.
func (g *generator) device() {
	m, w := g.m, bus.New(g.m, "wb", bus.WishboneShape(4, 32))
	hdl.Set(w.Master, hdl.Map(w.Master, func(f hdl.Field) hdl.Signal { return g.of(f.Signal.Type()) }))
	decoder := bus.NewDecoder(m, g.name(), w)
	ram := m.Memory(g.name(), hdl.U(32), 2, hdl.BlockRAM).InitBytes(randomBits(g.Rand, 56).Bytes())
	bus.ServeMemory(m, g.name(), decoder.Add("ram", 0, 8), ram)
	r := regmap.New(m, "device", decoder.Add("device", 8, 4)).Register("r", "")
	g.add(r.At(g.IntN(8)).Setting("setting", hdl.S(2+g.IntN(18)), -1, ""))
	g.add(r.Event("event", g.bit(), ""))
	g.add(r.Command("command", ""))
	g.add(hdl.Pack(w.Slave))
}

const bufferVerilog = `module BUFFER #(parameter KEY = 0) (inout [3:0] IO, input E, input [2:0] I);
  assign IO = E ? {I ^ KEY[129:127], 1'bz} : 4'bz;
endmodule
`

// boxedPad is driven by a black box with a wide parameter. It too leaves its lowest bit to the outside.
func (g *generator) boxedPad(name string) hdl.Signal {
	pad, key := g.m.InOut(name, hdl.U(4)), randomBits(g.Rand, 130)
	g.m.BlackBox(g.name(), "BUFFER").BitsBig("KEY", 130, key).Verilog(bufferVerilog).
		InOut("IO", pad).Input("E", g.bit()).Input("I", g.of(hdl.U(3))).
		Model(func(pins hdl.Pins) {
			keyTop := new(big.Int).Rsh(key, 127).Uint64()
			pins.OnChange(func() {
				pins.Pin("IO.drive").Set(pins.Pin("E").Get() * 0b1110)
				pins.Pin("IO.value").Set((pins.Pin("I").Get() ^ keyTop) << 1)
			})
		})
	return pad.Read()
}
