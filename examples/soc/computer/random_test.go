package computer_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/examples/soc/computer"
)

// The opcodes.
const (
	opLoad      = 0b0000011
	opFence     = 0b0001111
	opImmediate = 0b0010011
	opAUIPC     = 0b0010111
	opStore     = 0b0100011
	opRegister  = 0b0110011
	opLUI       = 0b0110111
	opBranch    = 0b1100011
	opJALR      = 0b1100111
	opJAL       = 0b1101111
	ecall       = 0b1110011
)

func typeR(op, rd, funct3, rs1, rs2, funct7 uint32) uint32 {
	return funct7<<25 | rs2<<20 | rs1<<15 | funct3<<12 | rd<<7 | op
}

func typeI(op, rd, funct3, rs1 uint32, immediate int) uint32 {
	return uint32(immediate)<<20 | typeR(op, rd, funct3, rs1, 0, 0)
}

func typeS(funct3, rs1, rs2 uint32, offset int) uint32 {
	return typeR(opStore, uint32(offset&31), funct3, rs1, rs2, uint32(offset>>5))
}

func typeB(funct3, rs1, rs2 uint32, offset int) uint32 {
	return typeR(opBranch, uint32(offset&30|offset>>11&1), funct3, rs1, rs2, uint32(offset>>5&63|offset>>12<<6))
}

func typeU(op, rd, upper uint32) uint32 { return upper&^0xfff | rd<<7 | op }

func typeJ(rd uint32, offset int) uint32 {
	return typeU(opJAL, rd, uint32(offset>>20<<31|offset&0x7fe<<20|offset>>11&1<<20|offset&0xff000))
}

// A random program works on dataBytes at the end of the RAM. It saves its registers there, and then asks Linux to print
// those bytes and to exit. Our processor halts at the first of those calls.
const (
	dataBytes   = 512
	dataStart   = ramBytes - dataBytes
	dataPointer = 31 // a register that points to their middle
	loopCounter = 30
)

type programmer struct {
	*rand.Rand
	code []uint32
	busy [4]uint32 // registers that most instructions use, so that they depend on each other
}

func (p *programmer) emit(instructions ...uint32) { p.code = append(p.code, instructions...) }

func (p *programmer) oneOf(choices ...uint32) uint32 { return choices[p.IntN(len(choices))] }

func (p *programmer) register() uint32 { return p.oneOf(append(p.busy[:], p.Uint32N(loopCounter))...) }

func (p *programmer) constant(rd, value uint32) {
	p.emit(typeU(opLUI, rd, value+0x800), typeI(opImmediate, rd, 0, rd, int(value&0xfff)))
}

func (p *programmer) value() uint32 {
	return p.oneOf(0, 1, 1<<31, 1<<31-1, 1<<32-1, p.Uint32(), p.Uint32())
}

// over emits a jump, which is given the bytes that it must go forward, and then the code that it skips.
func (p *programmer) over(jump func(offset int) uint32) {
	at := len(p.code)
	p.emit(0)
	for range p.IntN(4) {
		p.step()
	}
	p.code[at] = jump(4 * (len(p.code) - at))
}

func (p *programmer) step() {
	rd, rs1, rs2, funct3 := p.register(), p.register(), p.register(), p.Uint32N(8)
	offset := func(size uint32) int { return (p.IntN(dataBytes-128) - dataBytes/2) &^ (1<<(size&3) - 1) }
	alternate := uint32(0)
	if funct3 == 0 || funct3 == 5 {
		alternate = p.oneOf(0, 0b0100000)
	}
	switch kind := p.IntN(20); {
	case kind < 5:
		p.emit(typeR(opRegister, rd, funct3, rs1, rs2, alternate))
	case kind < 8 && funct3&3 == 1:
		p.emit(typeR(opImmediate, rd, funct3, rs1, p.Uint32N(32), alternate))
	case kind < 8:
		p.emit(typeI(opImmediate, rd, funct3, rs1, int(p.value())))
	case kind < 9:
		p.constant(rd, p.value())
	case kind < 10:
		p.emit(p.oneOf(typeU(opAUIPC, rd, p.Uint32()), typeU(opLUI, rd, p.Uint32()), opFence|0xff<<20))
	case kind < 12:
		size := p.oneOf(0, 1, 2, 4, 5)
		p.emit(typeI(opLoad, rd, size, dataPointer, offset(size)))
	case kind < 16: // stores are many, so that a wrong value leaves a trace
		size := p.oneOf(0, 1, 2)
		p.emit(typeS(size, dataPointer, rs2, offset(size)))
	case kind < 18:
		p.over(func(offset int) uint32 { return typeB(p.oneOf(0, 1, 4, 5, 6, 7), rs1, rs2, offset) })
	case kind < 19:
		p.over(func(offset int) uint32 { return typeJ(rd, offset) })
	default:
		base := max(rs1, 1)
		p.emit(typeU(opAUIPC, base, 0))
		p.over(func(offset int) uint32 { return typeI(opJALR, rd, 0, base, 4+offset+p.IntN(2)) })
	}
}

// loop goes back by a branch or by a jump.
func (p *programmer) loop() {
	p.constant(loopCounter, 1+p.Uint32N(3))
	start := len(p.code)
	for range p.IntN(40) {
		p.step()
	}
	p.emit(typeI(opImmediate, loopCounter, 0, loopCounter, -1))
	if p.IntN(2) == 0 {
		p.emit(typeB(1, loopCounter, 0, 4*(start-len(p.code))))
	} else {
		p.emit(typeB(0, loopCounter, 0, 8), typeJ(0, 4*(start-len(p.code)-1)))
	}
}

// randomProgram returns all the words of the RAM.
func randomProgram(seed uint64) []uint32 {
	p := programmer{Rand: rand.New(rand.NewPCG(seed, 0))}
	for register := range uint32(dataPointer) {
		p.constant(register, p.value())
	}
	p.constant(dataPointer, computer.RAMBase+dataStart+dataBytes/2)
	for len(p.code) < 1200 {
		p.busy[p.IntN(len(p.busy))] = p.Uint32N(loopCounter)
		p.loop()
	}
	for register := range uint32(32) {
		p.emit(typeS(2, dataPointer, register, dataBytes/2-128+4*int(register)))
	}
	const a0, a1, a2, a7, write, exit = 10, 11, 12, 17, 64, 93
	p.constant(a0, 1)
	p.constant(a1, computer.RAMBase+dataStart)
	p.constant(a2, dataBytes)
	p.constant(a7, write)
	p.emit(ecall, typeI(opImmediate, a0, 0, 0, 0), typeI(opImmediate, a7, 0, 0, exit), ecall)

	p.emit(make([]uint32, dataStart/4-len(p.code))...)
	for range dataBytes / 4 {
		p.emit(p.Uint32())
	}
	return p.code
}

func onOurProcessor(t *testing.T, program []uint32) (data []byte) {
	b, _ := run(t, program)
	ram := memory(t, b, "ram")
	for address := dataStart; address < ramBytes; address += 4 {
		data = binary.LittleEndian.AppendUint32(data, uint32(ram.Get(address/4)))
	}
	return data
}

// qemuDigest is the digestOf qemu-riscv32, as a long test confirms.
const qemuDigest = "a54adb411bcdc7497f5d0643"

func digestOf(t *testing.T, processor func(*testing.T, []uint32) []byte) string {
	hash := sha256.New()
	for seed := range uint64(20) {
		hash.Write(processor(t, randomProgram(seed)))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

func TestRandomProgramsEndAsTheyDoInQEMU(t *testing.T) {
	if got := digestOf(t, onOurProcessor); got != qemuDigest {
		t.Errorf("the digest is %s; `just test-soc` shows the first program that differs", got)
	}
}
