package sim_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// generator builds a random module from every operator, statement and kind of memory port.
type generator struct {
	*rand.Rand
	m          *hdl.Module
	signals    []hdl.Signal
	made       []hdl.Signal
	asyncReset hdl.Signal // for a child
}

// widths crowd round the places where simulators change their representation.
var widths = []int{1, 1, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 31, 32, 33, 63, 64, 65, 96, 127, 128, 129, 150}

// awkwardNames must all come out as legal and distinct identifiers.
var awkwardNames = []string{"x", "x", "x_2", "dist", "end", "unused", "clk", "rst", "a b", "", "9", "größe", "a__b", "unit", "x_sum"}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// randomBits favours the extremes, where carries and signs go wrong.
func randomBits(r *rand.Rand, width int) *big.Int {
	value, style := new(big.Int), r.IntN(10)
	for i := range width {
		set := [...]bool{false, true, i == width-1, i != width-1, i < 3 && r.IntN(2) == 0, r.IntN(16) > 0, r.IntN(8) == 0}
		if style < len(set) && set[style] || style >= len(set) && r.IntN(2) == 0 {
			value.SetBit(value, i, 1)
		}
	}
	return value
}

func (g *generator) name() string { return pick(g.Rand, awkwardNames) }

func (g *generator) typ() hdl.Type {
	return pick(g.Rand, []func(int) hdl.Type{hdl.U, hdl.S})(pick(g.Rand, widths))
}

func (g *generator) any() hdl.Signal {
	if g.IntN(12) == 0 {
		width := pick(g.Rand, widths)
		return hdl.ConstBig(hdl.U(width), randomBits(g.Rand, width))
	}
	return pick(g.Rand, g.signals)
}

func (g *generator) of(t hdl.Type) hdl.Signal {
	s := g.any()
	for s.Width() < t.Width() && g.IntN(16) > 0 { // extension leaves the high bits dull
		s = g.any()
	}
	if spare := s.Width() - t.Width(); spare > 0 {
		s = s.Slice(g.IntN(spare+1), t.Width())
	}
	if s = s.Resize(t.Width()); t.Signed() {
		return s.AsSigned()
	}
	return s.AsUnsigned()
}

func (g *generator) bit() hdl.Signal { return g.of(hdl.Bit) }

type (
	unary  = func(hdl.Signal) hdl.Signal
	binary = func(a, b hdl.Signal) hdl.Signal
)

func (g *generator) operators() []unary {
	type S = hdl.Signal
	operators := []unary{
		S.Neg, S.Not, S.Any, S.All, S.Parity, S.AsSigned, S.AsUnsigned, S.MSB,
		func(a S) S { return a.And(g.of(a.Type()), g.of(a.Type())) },
		func(a S) S { return a.Or(g.of(a.Type()), g.of(a.Type())) },
		func(a S) S { return a.Xor(g.of(a.Type())) },
		func(a S) S { return a.Shl(g.IntN(a.Width() + 2)) },
		func(a S) S { return a.Shr(g.IntN(a.Width() + 2)) },
		func(a S) S { return a.Extend(a.Width() + g.IntN(70)) },
		func(a S) S { return a.Repeat(1 + g.IntN(4)) },
		func(a S) S { return a.Below(g.IntN(20) - 4) },
		func(a S) S { return hdl.Cat(g.any(), a, g.any()) },
		func(a S) S { return hdl.Mux(g.bit(), a, g.of(a.Type())) },
		func(a S) S { return hdl.Select(g.of(hdl.U(2+g.IntN(2))), a, g.of(a.Type()), g.of(a.Type())) },
		func(a S) S { return hdl.OneHot([]S{g.bit(), g.bit()}, []S{a, g.of(a.Type())}) },
		func(a S) S { return hdl.Lookup(g.of(hdl.U(3+g.IntN(2))), a.Type(), g.table(5+g.IntN(4), a.Type())) },
		func(a S) S { return hdl.Name(g.m, g.name(), a) },
		func(a S) S { return a.Matches(g.pattern(a.Width())) },
		g.conditionalWire, g.pieceworkWire,
	}
	for _, op := range []binary{S.Add, S.Sub, S.AndNot, S.Eq, S.Ne, S.Lt, S.Le, S.Gt, S.Ge} {
		operators = append(operators, func(a S) S { return op(a, g.of(a.Type())) })
	}
	for _, op := range []binary{S.AddWide, S.SubWide, S.Mul} {
		operators = append(operators, func(a S) S { return op(a, g.of(g.typ())) }, func(a S) S { return op(a, g.of(a.Type())) })
	}
	for _, op := range []binary{S.ShlBy, S.ShrBy} {
		operators = append(operators, func(a S) S { return op(a, g.of(hdl.U(pick(g.Rand, []int{1, 3, 6, 8, 31, 70})))) })
		operators = append(operators, func(a S) S { return op(a, g.of(hdl.U(hdl.BitsFor(a.Width())+1))) })
	}
	return operators
}

func (g *generator) table(size int, t hdl.Type) []uint64 {
	table := make([]uint64, size)
	for i := range table {
		table[i] = randomBits(g.Rand, min(t.Width(), 64)).Uint64()
	}
	return table
}

func (g *generator) add(s hdl.Signal) {
	if s.Width() > 200 {
		s = s.High(200)
	}
	g.signals, g.made = append(g.signals, s), append(g.made, s)
}

func (g *generator) conditionalWire(fallback hdl.Signal) hdl.Signal {
	w := g.m.Wire(g.name(), fallback.Type())
	w.Set(fallback)
	g.m.If(g.bit(), func() { g.statements([]hdl.Signal{w}, 1) })
	return w
}

// pieceworkWire is driven in two slices, with no default.
func (g *generator) pieceworkWire(a hdl.Signal) hdl.Signal {
	w := g.m.Wire(g.name(), hdl.S(a.Width()+3))
	w.Slice(3, a.Width()).Set(a.AsUnsigned())
	set := func() { w.Low(3).Set(g.of(hdl.U(3))) }
	g.m.Switch(g.of(hdl.U(3))).Pattern("1?1", set).Pattern("??0", set).Case(3, set).Pattern("0-1", set)
	return w
}

// pattern cares for few bits, so that it often matches.
func (g *generator) pattern(width int) string {
	text := bytes.Repeat([]byte("?"), width)
	for range 2 {
		text[g.IntN(width)] = "01"[g.IntN(2)]
	}
	return string(text)
}

func (g *generator) statements(targets []hdl.Signal, depth int) {
	inner := func() { g.statements(targets, depth-1) }
	for range 1 + g.IntN(len(targets)+1) {
		if target := pick(g.Rand, targets); depth == 0 || g.IntN(2) == 0 {
			if low := g.IntN(target.Width()); g.IntN(4) == 0 {
				target = target.Slice(low, 1+g.IntN(target.Width()-low))
			}
			target.Set(g.of(target.Type()))
			continue
		}
		chain := g.m.If(g.bit(), inner)
		if g.IntN(2) == 0 {
			chain.ElseIf(g.bit(), inner)
		}
		if g.IntN(2) == 0 {
			chain.Else(inner)
		}
	}
}

// memory is tiny, so that reads during writes and collisions of writes happen all the time.
func (g *generator) memory() {
	word, depth, style := g.typ(), 1+g.IntN(6), pick(g.Rand, []hdl.MemoryStyle{hdl.BlockRAM, hdl.LUTRAM})
	mem := g.m.Memory(g.name(), word, depth, style)
	if g.IntN(2) == 0 {
		mem.Exact()
	}
	contents := make([]*big.Int, g.IntN(depth+1))
	for i := range contents {
		contents[i] = randomBits(g.Rand, word.Width())
	}
	mem.InitBig(contents)
	lanes := 2 + g.IntN(4)
	for word.Width()%lanes != 0 {
		lanes--
	}
	address := func() hdl.Signal { return g.of(mem.AddressType()).Add(g.of(mem.AddressType())) }
	for range g.IntN(3) {
		g.m.If(g.bit().Or(g.bit()), func() {
			if g.IntN(2) == 0 {
				mem.Write(g.bit(), address(), g.of(word))
			} else {
				mem.WriteMasked(g.of(hdl.U(lanes)), address(), g.of(word))
			}
		})
	}
	g.add(mem.ReadTransparent(g.name(), g.bit().Or(g.bit()), address()))
	g.add(mem.Read(g.name(), g.of(mem.AddressType())))
	g.add(mem.ReadWhen(g.name(), g.bit(), address()))
	if g.IntN(2) == 0 {
		g.add(mem.ReadWrite(g.name(), address(), g.bit(), g.of(word)))
	}
	if style == hdl.LUTRAM {
		g.add(mem.Peek(g.name(), address()))
	}
}

// fill makes the module's logic, and returns a selection of what it made.
func (g *generator) fill(levelsBelow int) []hdl.Signal {
	registers := []hdl.Signal{g.m.RegPowerOn(g.name(), hdl.S(5), -3), g.m.RegInit(g.name(), hdl.U(70), 9)}
	for range 2 {
		registers = append(registers, g.m.Reg(g.name(), g.typ()), g.m.RegInit(g.name(), g.typ(), 0))
	}
	for _, r := range registers {
		g.add(r)
	}
	operators := g.operators()
	for i, index := range g.Perm(len(operators)) {
		g.add(operators[index](g.any()))
		if i%16 == 15 {
			g.memory()
		}
		if i == len(operators)/2 && levelsBelow > 0 {
			g.signals = append(g.signals, g.child(g.signals, levelsBelow-1)...)
		}
	}
	g.machine()
	if levelsBelow > 0 {
		g.pipeline()
	} else {
		g.device()
	}
	for _, r := range registers {
		g.m.If(g.bit(), func() { r.Set(g.of(r.Type())) })
	}
	g.statements(registers, 2)
	g.m.If(g.bit().And(g.bit(), g.bit()), func() {
		g.m.Print("%d%% \"%x\" %b %c\n", g.of(g.typ()), g.of(g.typ()), g.of(hdl.S(5)), g.of(hdl.U(8)))
	})
	return slices.DeleteFunc(g.made, func(hdl.Signal) bool { return g.IntN(3) == 0 })
}

func (g *generator) child(operands []hdl.Signal, levelsBelow int) []hdl.Signal {
	inner := generator{Rand: g.Rand, m: g.m.Child(g.name(), "unit")}
	if g.asyncReset.Exists() {
		inner.m.ResetBy(g.asyncReset)
		inner.m.ResetAsync()
	}
	for range 8 {
		inner.signals = append(inner.signals, hdl.In(inner.m, g.name(), pick(g.Rand, operands)))
	}
	results := hdl.Out(inner.m, g.name(), inner.fill(levelsBelow))
	g.made = append(g.made, results...)
	return results
}

// grid leaves nothing to chance: it applies every operator to both signednesses at widths of part of a word, a word and
// more, and to expressions that Verilog would widen or change in sign if they were printed carelessly.
func (g *generator) grid() (results []hdl.Signal) {
	fragile := []unary{hdl.Signal.Not, func(a hdl.Signal) hdl.Signal { return a.Add(a.Shr(2)) }}
	for _, op := range g.operators() {
		for _, typed := range []func(int) hdl.Type{hdl.U, hdl.S} {
			for _, width := range []int{9, 64, 100} {
				results = append(results, op(g.of(typed(width))))
			}
			for _, inner := range fragile {
				results = append(results, op(inner(g.of(typed(5+g.IntN(20))))))
			}
		}
	}
	return results
}

// pad leaves its lowest bit to the outside.
func (g *generator) pad(name string) hdl.Signal {
	t := hdl.U(2 + g.IntN(8))
	pad, enable := g.m.InOut(name, t), g.of(t).Shl(1)
	switch g.IntN(3) {
	case 0:
		pad.OpenDrain(enable)
	case 1:
		pad.PullUp().Drive(enable, g.of(t))
	default:
		g.m.If(g.bit(), func() { pad.Drive(enable, g.of(t)) })
	}
	return pad.Read()
}

// randomDesign puts a random netlist for each seed side by side, so that they share one build.
func randomDesign(firstSeed, seeds int) *hdl.Module {
	m := hdl.NewModule("random")
	var inputs []hdl.Signal
	for i, width := range widths {
		inputs = append(inputs, m.Input(fmt.Sprint("u", i), hdl.U(width)), m.Input(fmt.Sprint("s", i), hdl.S(width)))
	}
	resets := []hdl.Signal{{}, m.Input("rst_n", hdl.Bit).Not(), {}, hdl.Next(m, "rst_held", inputs[8].Is(1))}
	for seed := firstSeed; seed < firstSeed+seeds; seed++ {
		g := generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), m: m, asyncReset: resets[seed%len(resets)]}
		results := g.child(inputs, 1)
		hdl.Output(m, fmt.Sprint("seed", seed), results)
		g.signals = results
		inputs = append(inputs, g.pad(fmt.Sprint("pad", seed)))
	}
	g := generator{Rand: rand.New(rand.NewPCG(uint64(firstSeed), 1)), m: m, signals: inputs}
	g.signals = append(g.signals, g.boxedPad("boxed"))
	hdl.Output(m, "grid", g.grid())
	return m
}
