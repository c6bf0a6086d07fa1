package computer

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
)

// processor is what the processor drives.
type processor struct {
	fetch  hdl.Flow[hdl.Signal] // the address of an instruction, which is wanted a cycle later
	data   bus.Wishbone
	halted hdl.Signal
}

// newProcessor adds an RV32I processor of four stages, which runs the code in a region from its base.
//
// One rule keeps it simple: an instruction changes nothing before the last stage. So a jump just drops the three behind
// it, and a load or a store just stops the whole pipeline until the bus has answered. Whatever would trap stops it for
// good: ecall, ebreak, an unknown instruction, a misaligned address, code outside the region, or an error on the bus.
func newProcessor(parent *hdl.Module, code bus.Region, fetched hdl.Signal) processor {
	m := parent.Child("cpu", "processor")
	stall, flush := m.Wire("stall", hdl.Bit), m.Wire("flush", hdl.Bit)
	p := m.ControlledPipeline("", hdl.Control{Stall: stall, Flush: flush})
	var stage struct{ Fetch, Decode, Execute, Retire int }
	hdl.Stages(p, &stage)

	m.Section("Fetch")
	pc := m.RegInit("pc", word, int(code.Base))
	valid := p.Valid(hdl.Enter(p, stage.Fetch, hdl.Name(m, "valid", hdl.True))) // a flush clears the later copies
	isStray := pc.Xor(pc.Like(int(code.Base))).AtLeast(int(code.Size))

	m.Section("Decode")
	op := hdl.Enter(p, stage.Decode, decode(m, hdl.In(m, "instruction", fetched)))
	registers := m.Memory("registers", word, 32, hdl.BlockRAM)

	m.Section("Execute")
	// A transparent read sees all that has retired. That leaves the instruction just ahead, which retires now.
	write := hdl.WireLike(m, "write", hdl.Shaped(registerWrite{}))
	ahead := hdl.Enter(p, stage.Execute, write)
	operand := func(name string, number hdl.Signal) hdl.Signal {
		stored := hdl.Enter(p, stage.Execute, registers.ReadTransparent(name+"_stored", p.Advances(), number))
		return hdl.Name(m, name, hdl.Mux(ahead.Happens.And(ahead.Target.Eq(number)), ahead.Value, stored))
	}
	// The operands are of three different stages. Stage delays the earlier ones until they meet.
	out := hdl.Stage(p, "outcome", execute(op, pc, operand("x1", op.Source1), operand("x2", op.Source2)))
	traps := p.Stage("traps", hdl.At(p, stage.Execute, op.Illegal.Or(isStray)))

	m.Section("Retire")
	op, valid = hdl.At(p, stage.Retire, op), hdl.At(p, stage.Retire, valid)
	traps = traps.Or(out.Leaves.And(out.Address.Bit(1)))
	retires := hdl.Name(m, "retires", valid.AndNot(traps))
	usesBus := retires.And(op.Loads.Or(op.Stores))
	data, memory := accessBus(m, access{usesBus, op.Stores, op.Variant, out.Address, out.Stored})
	halted := hdl.Name(m, "halted", valid.And(traps).Or(memory.Failed))
	stall.Set(halted.Or(usesBus.AndNot(memory.Done)))
	flush.Set(retires.And(out.Leaves))

	hdl.Set(write, registerWrite{retires.And(op.Writes), op.Target, hdl.Mux(op.Loads, memory.Loaded, out.Result)})
	registers.Write(write.Happens.And(p.Advances()), write.Target, write.Value)
	m.If(flush, func() { pc.Set(out.Address) }).ElseIf(p.Advances(), func() { pc.Set(pc.Plus(4)) })

	return processor{
		fetch:  hdl.Out(m, "fetch", hdl.Flow[hdl.Signal]{Valid: p.Advances(), Data: pc}),
		data:   bus.Out(m, "data", data),
		halted: hdl.Out(m, "halted", m.Flag("has_halted", halted)),
	}
}

type registerWrite struct {
	Happens hdl.Signal
	Target  hdl.Signal `hdl:"5"`
	Value   hdl.Signal `hdl:"32"`
}
