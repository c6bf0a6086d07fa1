// Package regmap declares a device's registers once, and gives their logic, a C header and a Markdown table.
//
// Registers have 32 bits and answer a [bus.Wishbone] in the next cycle; [bus.FromAXILite] puts them on AXI4-Lite.
// A write changes only the bytes that it selects. Bits without a field read as zero, and a write to those or to a field
// that is only read does nothing. An access to an address without a register ends in an error.
package regmap

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

const wordBits = 8 * WordBytes

// Map is a device's registers under construction.
type Map struct {
	m         *hdl.Module
	name      string
	bus       bus.Wishbone
	registers []*Register
	macros    map[string]bool
	next      int // the offset of the next register

	word, refused hdl.Signal // wires, which each register sets for its own address
}

// New starts a map in m, which answers the given bus. Like those of registers and fields, its name is in lower case.
func New(m *hdl.Module, name string, w bus.Wishbone) *Map {
	regs := &Map{m: m, name: name, bus: w, macros: map[string]bool{}}
	regs.checkName(name)
	if width := w.Master.DatW.Width(); width != wordBits {
		m.Errorf("the register map %s needs a bus of %d bits, not %d", name, wordBits, width)
		regs.bus = bus.Wishbone{Master: hdl.Zero(bus.WishboneShape(wordBits, wordBits).Master)}
		regs.bus.Slave = hdl.WireLike(m, name, bus.WishboneShape(wordBits, wordBits).Slave)
		hdl.Set(w.Slave, hdl.Zero(w.Slave))
	}
	regs.word, regs.refused = m.Wire(name+"_word", hdl.U(wordBits)), m.Wire(name+"_refuses", hdl.Bit)
	regs.word.SetTo(0)
	regs.refused.Set(hdl.True)
	bus.AnswerNext(m, name, regs.bus, regs.refused, hdl.Next(m, name+"_answer", regs.word))
	return regs
}

// Register adds a register in the word after the last one.
func (regs *Map) Register(name, doc string) *Register { return regs.RegisterAt(regs.next, name, doc) }

// RegisterAt adds a register at an offset in bytes.
func (regs *Map) RegisterAt(offset int, name, doc string) *Register {
	m, request := regs.m, regs.bus.Master.Request
	regs.checkName(name)
	regs.claim(macro(name))
	hit := hdl.False
	switch i := slices.IndexFunc(regs.registers, func(r *Register) bool { return r.layout.Offset == offset }); {
	case offset < 0 || offset%WordBytes != 0:
		m.Errorf("the offset of %s must be a multiple of %d, not %d", name, WordBytes, offset)
	case hdl.BitsFor(offset) > request.Adr.Width():
		m.Errorf("%s, at %#x, lies beyond an address of %d bits", name, offset, request.Adr.Width())
	case i >= 0:
		m.Errorf("%s and %s are both at %#x", regs.registers[i].layout.Name, name, offset)
	default:
		hit = request.WordAddress(request.Adr.Width()).Is(offset / WordBytes)
	}
	r := &Register{regs: regs, layout: RegisterLayout{Name: name, Doc: oneLine(doc), Offset: offset}}
	r.hit = hdl.Name(m, name+"_hit", hit)
	r.isRead = hdl.Name(m, name+"_is_read", r.hit.And(bus.Taken(regs.bus)).AndNot(request.We))
	r.written = hdl.Name(m, name+"_written", parts.Gate(r.hit.And(bus.Taken(regs.bus), request.We), request.Sel))
	m.If(r.hit, func() { regs.refused.Set(hdl.False) })
	regs.registers, regs.next = append(regs.registers, r), offset+WordBytes
	return r
}

// Layout describes the registers that have been added.
func (regs *Map) Layout() Layout {
	l := Layout{Name: regs.name}
	for _, r := range regs.registers {
		described := r.layout
		described.Fields = slices.Clone(described.Fields)
		l.Registers = append(l.Registers, described)
	}
	slices.SortFunc(l.Registers, func(a, b RegisterLayout) int { return cmp.Compare(a.Offset, b.Offset) })
	return l
}

var namePattern = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)

func (regs *Map) checkName(name string) {
	if !namePattern.MatchString(name) {
		regs.m.Errorf("%q is no name for a register map: use small letters, digits and single underscores", name)
	}
}

// claim refuses names that would give the same macro in C.
func (regs *Map) claim(name string) {
	if regs.macros[name] {
		regs.m.Errorf("the register map would define %s twice", macro(regs.name, name))
	}
	regs.macros[name] = true
}
