package computer

import "github.com/tourmaline-hdl/tourmaline/hdl"

// word is the type of registers, addresses and instructions.
var word = hdl.U(32)

// operation is what an instruction asks for. It is a bundle, so the pipeline carries it from stage to stage as a
// whole, and any field that a stage no longer reads costs nothing there.
type operation struct {
	Source1, Source2, Target hdl.Signal `hdl:"5"` // numbers of registers
	Immediate                hdl.Signal `hdl:"32"`
	Variant                  hdl.Signal `hdl:"3"` // RISC-V's funct3: which function, comparison or size

	FromPC       hdl.Signal // the first operand is the instruction's address, not Source1
	FromRegister hdl.Signal // the second operand is Source2, not the Immediate
	Computes     hdl.Signal // the result is the function that Variant names, not the operands' sum
	Alternate    hdl.Signal // subtract in place of add, or keep the sign in a right shift

	Writes, Loads, Stores, Jumps, Branches, Illegal hdl.Signal
}

// decode takes an RV32I instruction apart. Each arm says only how it differs from the defaults.
func decode(parent *hdl.Module, instruction hdl.Signal) operation {
	m := parent.Child("decoder", "instruction_decoder")
	i := hdl.In(m, "instruction", instruction)
	funct7, rs2, rs1, funct3, rd := i.High(7), i.Slice(20, 5), i.Slice(15, 5), i.Slice(12, 3), i.Slice(7, 5)
	signed := func(parts ...hdl.Signal) hdl.Signal { return hdl.Cat(parts...).AsSigned().Extend(32).AsUnsigned() }
	upper := i.High(20).Extend(32).Shl(12)

	defaults := hdl.Zero(hdl.Shaped(operation{}))
	defaults.Source1, defaults.Source2, defaults.Target, defaults.Variant = rs1, rs2, rd, funct3
	defaults.Immediate = signed(i.High(12))
	defaults.Writes = rd.IsNot(0) // register 0 is never written, so it stays zero
	op := hdl.WireLike(m, "op", defaults)
	hdl.Set(op, defaults)

	isShift, mayAlternate := funct3.Matches("?01"), funct3.Is(add).Or(funct3.Is(shiftRight))
	hasGoodFunct7 := funct7.Is(0).Or(funct7.Is(0b0100000).And(mayAlternate))
	m.Switch(hdl.Cat(funct3, i.Low(7))).
		Pattern("??? 0110111", func() { // lui
			op.Source1.SetTo(0)
			op.Immediate.Set(upper)
		}).
		Pattern("??? 0010111", func() { // auipc
			op.FromPC.Set(hdl.True)
			op.Immediate.Set(upper)
		}).
		Pattern("??? 1101111", func() { // jal
			op.Jumps.Set(hdl.True)
			op.FromPC.Set(hdl.True)
			op.Immediate.Set(signed(i.MSB(), i.Slice(12, 8), i.Bit(20), i.Slice(21, 10), hdl.False))
		}).
		Pattern("000 1100111", func() { op.Jumps.Set(hdl.True) }). // jalr
		Pattern("??? 1100011", func() {                            // beq, bne, blt, bge, bltu, bgeu
			op.Branches.Set(hdl.True)
			op.FromPC.Set(hdl.True)
			op.Writes.Set(hdl.False)
			op.Immediate.Set(signed(i.MSB(), i.Bit(7), i.Slice(25, 6), i.Slice(8, 4), hdl.False))
			op.Illegal.Set(funct3.Matches("01?"))
		}).
		Pattern("??? 0000011", func() { // lb, lh, lw, lbu, lhu
			op.Loads.Set(hdl.True)
			op.Illegal.Set(funct3.Is(3).Or(funct3.AtLeast(6)))
		}).
		Pattern("0?? 0100011", func() { // sb, sh, sw
			op.Stores.Set(hdl.True)
			op.Writes.Set(hdl.False)
			op.Immediate.Set(signed(funct7, rd))
			op.Illegal.Set(funct3.Is(3))
		}).
		Pattern("??? 0010011", func() { // addi, slli and the like
			op.Computes.Set(hdl.True)
			op.Alternate.Set(isShift.And(i.Bit(30)))
			op.Illegal.Set(isShift.AndNot(hasGoodFunct7))
		}).
		Pattern("??? 0110011", func() { // add, sll and the like
			op.Computes.Set(hdl.True)
			op.FromRegister.Set(hdl.True)
			op.Alternate.Set(i.Bit(30))
			op.Illegal.Set(hasGoodFunct7.Not())
		}).
		Pattern("000 0001111", func() { op.Writes.Set(hdl.False) }). // fence: accesses are in order anyway
		Default(func() { op.Illegal.Set(hdl.True) })                 // ecall and ebreak too
	return hdl.Out(m, "op", op)
}
