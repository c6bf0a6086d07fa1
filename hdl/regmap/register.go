package regmap

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Register is one word of a [Map]. Its fields follow each other from bit 0, unless [Register.At] moves them on.
// An access takes effect at the end of the cycle in which the bus takes it, so the very next one sees the result.
type Register struct {
	regs   *Map
	layout RegisterLayout
	next   int // the lowest bit of the next field

	hit, isRead hdl.Signal
	written     hdl.Signal // a bit for each byte that is written in this cycle
}

// At puts the next field at the given bit.
func (r *Register) At(bit int) *Register {
	if bit < r.next {
		r.regs.m.Errorf("the next free bit of %s is %d, so no field can start at %d", r.layout.Name, r.next, bit)
	}
	r.next = max(r.next, bit)
	return r
}

// Constant adds a field that always reads as the value.
func (r *Register) Constant(name string, t hdl.Type, value int, doc string) {
	if f, ok := r.add(Constant, name, t, value, doc); ok {
		r.show(f, hdl.Const(t, value))
	}
}

// Status adds a field that shows a signal.
func (r *Register) Status(name string, value hdl.Signal, doc string) {
	if f, ok := r.add(Status, name, value.Type(), 0, doc); ok {
		r.show(f, value)
	}
}

// Setting adds a field that software reads and writes, and returns its register. The design may Set that too, and wins
// over a write in the same cycle.
func (r *Register) Setting(name string, t hdl.Type, reset int, doc string) hdl.Signal {
	f, ok := r.add(Setting, name, t, reset, doc)
	if !ok {
		return hdl.Const(t, 0)
	}
	m := r.regs.m
	value := m.RegInit(r.nameOf(f), t, reset)
	for lane := f.Low / 8; 8*lane < f.Low+f.Width; lane++ {
		low, end := max(8*lane, f.Low), min(8*lane+8, f.Low+f.Width)
		m.If(r.written.Bit(lane), func() { value.Slice(low-f.Low, end-low).Set(r.data().Slice(low, end-low)) })
	}
	r.show(f, value)
	return value
}

// Command adds a bit that reads as zero, and returns a pulse for each time that software writes a one to it.
func (r *Register) Command(name, doc string) hdl.Signal {
	f, ok := r.add(Command, name, hdl.Bit, 0, doc)
	if !ok {
		return hdl.False
	}
	return hdl.Name(r.regs.m, r.nameOf(f), r.getsOne(f))
}

// Event adds a bit that is set in each cycle in which happens is, and stays set until software writes a one to it.
// It returns that bit, as for an interrupt. An event in the cycle of the write is not lost.
func (r *Register) Event(name string, happens hdl.Signal, doc string) hdl.Signal {
	f, ok := r.add(Event, name, hdl.Bit, 0, doc)
	if !ok {
		return hdl.False
	}
	pending := parts.Sticky(r.regs.m, r.nameOf(f), happens, r.getsOne(f))
	r.show(f, pending)
	return pending
}

// Push adds a field that reads as zero, and returns each value that is written to it, as for a queue. A write to the
// register that finds room clear, or that leaves out a byte of the field, ends in an error and pushes nothing.
func (r *Register) Push(name string, t hdl.Type, room hdl.Signal, doc string) hdl.Flow[hdl.Signal] {
	f, ok := r.add(Push, name, t, 0, doc)
	if !ok {
		return parts.When(hdl.False, hdl.Const(t, 0))
	}
	m, lowest := r.regs.m, f.Low/8
	isWhole := r.written.Slice(lowest, (f.Low+f.Width-1)/8-lowest+1).All()
	pushes := hdl.Name(m, r.nameOf(f)+"_valid", isWhole.And(room))
	m.If(r.written.Any().AndNot(pushes), func() { r.regs.refused.Set(hdl.True) })
	return parts.When(pushes, hdl.Unpack(hdl.Shape(t), r.data().Slice(f.Low, f.Width)))
}

// Pop adds a field that shows the first item of a stream, or zero if there is none. Each read of the register takes
// that item. A Status of the stream's Valid in the same register tells the two apart.
func (r *Register) Pop(name string, items hdl.Stream[hdl.Signal], doc string) {
	items.Ready.Set(r.isRead)
	if f, ok := r.add(Pop, name, items.Data.Type(), 0, doc); ok {
		r.show(f, parts.Gate(items.Valid, items.Data))
	}
}

func (r *Register) add(kind Kind, name string, t hdl.Type, reset int, doc string) (FieldLayout, bool) {
	m := r.regs.m
	f := FieldLayout{Name: name, Doc: oneLine(doc), Low: r.next, Width: t.Width(), Kind: kind}
	r.regs.checkName(name)
	for _, suffix := range []string{"mask", "shift", "value"} {
		r.regs.claim(macro(r.nameOf(f), suffix))
	}
	if f.Width < 1 || f.Low+f.Width > wordBits {
		m.Errorf("%s, of %d bits from bit %d, does not fit in the register %s", name, f.Width, f.Low, r.layout.Name)
		return f, false
	}
	clashes := func(other FieldLayout) bool {
		return (kind == Push || other.Kind == Push) && kind.isWritten() && other.Kind.isWritten()
	}
	if i := slices.IndexFunc(r.layout.Fields, clashes); i >= 0 {
		m.Errorf("%s and %s cannot share a register, since each write to it pushes", r.layout.Fields[i].Name, name)
	}
	f.Reset = uint32(reset) & (f.Mask() >> f.Low)
	r.layout.Fields, r.next = append(r.layout.Fields, f), f.Low+f.Width
	return f, true
}

func (k Kind) isWritten() bool { return k != Constant && k != Status && k != Pop }

func (r *Register) nameOf(f FieldLayout) string { return r.layout.Name + "_" + f.Name }

func (r *Register) data() hdl.Signal { return r.regs.bus.Master.DatW }

func (r *Register) getsOne(f FieldLayout) hdl.Signal {
	return r.written.Bit(f.Low / 8).And(r.data().Bit(f.Low))
}

// show makes a read of the register give the value in the field's bits.
func (r *Register) show(f FieldLayout, value hdl.Signal) {
	r.regs.m.If(r.hit, func() { r.regs.word.Slice(f.Low, f.Width).Set(value.AsUnsigned()) })
}
