package computer

import "github.com/tourmaline-hdl/tourmaline/hdl"

// The variants of an instruction that computes.
const (
	add = iota
	shiftLeft
	lessThan
	lessThanUnsigned
	xor
	shiftRight
	or
	and
)

// outcome is all that an instruction will change. Nothing has changed yet, so it can still be dropped.
type outcome struct {
	Result  hdl.Signal // for the Target register, unless that is loaded
	Address hdl.Signal // of a load or a store, or where a jump leads
	Stored  hdl.Signal
	Leaves  hdl.Signal // the next instruction is at Address
}

// execute is plain logic, without registers. x1 and x2 are the values of the two sources.
func execute(op operation, pc, x1, x2 hdl.Signal) outcome {
	a, b := hdl.Mux(op.FromPC, pc, x1), hdl.Mux(op.FromRegister, x2, op.Immediate)
	sum := a.Add(op.Immediate)

	amount := b.Low(5)
	withSign := hdl.Cat(x1.MSB().And(op.Alternate), x1).AsSigned()
	functions := [...]hdl.Signal{
		add:              hdl.Mux(op.Alternate, x1.Sub(b), x1.Add(b)),
		shiftLeft:        x1.ShlBy(amount),
		lessThan:         x1.AsSigned().Lt(b.AsSigned()).Extend(32),
		lessThanUnsigned: x1.Lt(b).Extend(32),
		xor:              x1.Xor(b),
		shiftRight:       withSign.ShrBy(amount).Low(32),
		or:               x1.Or(b),
		and:              x1.And(b),
	}
	result := hdl.Mux(op.Computes, hdl.Select(op.Variant, functions[:]...), hdl.Mux(op.Jumps, pc.Plus(4), sum))

	// The variant of a branch has a bit each for "less, not equal", "unsigned" and "the opposite".
	isLess := hdl.Mux(op.Variant.Bit(1), x1.Lt(x2), x1.AsSigned().Lt(x2.AsSigned()))
	holds := hdl.Mux(op.Variant.Bit(2), isLess, x1.Eq(x2)).Xor(op.Variant.Bit(0))
	return outcome{
		Result:  result,
		Address: hdl.Cat(sum.High(31), sum.Bit(0).AndNot(op.Jumps)), // jalr drops the lowest bit
		Stored:  x2,
		Leaves:  op.Jumps.Or(op.Branches.And(holds)),
	}
}
