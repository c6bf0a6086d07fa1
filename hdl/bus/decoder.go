package bus

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Region is the addresses of one slave.
type Region struct {
	Name       string
	Base, Size uint64 // in bytes
}

func (r Region) String() string { return fmt.Sprintf("%s (%#x to %#x)", r.Name, r.Base, r.last()) }

func (r Region) last() uint64 { return r.Base + r.Size - 1 }

// Decoder leads each request to the slave that has its address, and answers all others with Err.
//
// It adds no latency. One slave can have several requests in hand; a request for another waits until those are
// answered, which keeps the answers in order.
type Decoder struct {
	m       *hdl.Module
	master  Wishbone
	regions []Region

	isBusy, isBlocked hdl.Signal
	// These are wires. Each region sets them for its own addresses.
	isMapped, isAsLast, stall hdl.Signal
}

// mostPendingBits sizes the decoder's count of the answers that are due.
const mostPendingBits = 4

// NewDecoder takes the bus of a master. [Decoder.Add] gives it slaves.
func NewDecoder(parent *hdl.Module, name string, master Wishbone) *Decoder {
	m := parent.Child(name, "wishbone_decoder")
	w := In(m, "master", master)
	d := &Decoder{m: m, master: w, isMapped: parts.Pulse(m, "is_mapped"), stall: parts.Pulse(m, "slave_stall")}
	d.isAsLast = m.Wire("is_as_last", hdl.Bit)
	d.isAsLast.Set(hdl.Hold(m, "was_unmapped", Taken(w), d.isMapped.Not()))

	pending := countPending(m, "pending", w, mostPendingBits)
	d.isBusy = hdl.Name(m, "is_busy", pending.Any())
	d.isBlocked = hdl.Name(m, "is_blocked", pending.All().Or(d.isBusy.AndNot(d.isAsLast)))
	w.Slave.Stall.Set(d.isBlocked.Or(d.stall))

	refusal := hdl.Zero(w.Slave.Answer)
	refusal.Err = m.Flag("refused", Taken(w).AndNot(d.isMapped)).And(w.Master.Cyc)
	hdl.Set(w.Slave.Answer, refusal)
	return d
}

// Add returns the bus of a slave, whose addresses count from the base. The size must be a power of two, and the base a
// multiple of it.
func (d *Decoder) Add(name string, base, size uint64) Wishbone {
	m, w, region := d.m, d.master, Region{name, base, size}
	offsetBits := bits.Len64(size - 1)
	hit := hdl.False
	if err := d.check(region); err != nil {
		m.Errorf("%v", err)
	} else {
		d.regions = append(d.regions, region)
		hit = w.Master.Adr.Shr(offsetBits).Eq(hdl.Const(w.Master.Adr.Type(), base>>offsetBits))
	}
	hit = hdl.Name(m, name+"_hit", hit)
	wasLast := hdl.Hold(m, name+"_was_last", Taken(w), hit)
	selected := hdl.Name(m, name+"_selected", hdl.Mux(w.Master.Stb.AndNot(d.isBusy), hit, wasLast))

	slave := Wishbone{Master: w.Master, Slave: hdl.WireLike(m, name, w.Slave)}
	slave.Master.Cyc = w.Master.Cyc.And(selected)
	slave.Master.Stb = w.Master.Stb.And(hit).AndNot(d.isBlocked)
	slave.Master.Adr = w.Master.Adr.Resize(max(offsetBits, 1))
	m.If(hit, func() {
		d.isMapped.Set(hdl.True)
		d.isAsLast.Set(wasLast)
		d.stall.Set(slave.Slave.Stall)
	})
	m.If(selected, func() { hdl.Set(w.Slave.Answer, slave.Slave.Answer) })
	return Out(m, name, slave)
}

// Regions returns the slaves' addresses, in the order of Add.
func (d *Decoder) Regions() []Region { return slices.Clone(d.regions) }

func (d *Decoder) check(r Region) error {
	wordBytes, addressBits := uint64(d.master.Master.Sel.Width()), d.master.Master.Adr.Width()
	switch {
	case bits.OnesCount64(r.Size) != 1 || r.Size < wordBytes:
		return fmt.Errorf("the size of %s must be a power of two, and at least %d, not %d", r.Name, wordBytes, r.Size)
	case r.Base%r.Size != 0:
		return fmt.Errorf("the base of %v must be a multiple of its size", r)
	case bits.Len64(r.last()) > addressBits:
		return fmt.Errorf("%v lies beyond an address of %d bits", r, addressBits)
	}
	for _, other := range d.regions {
		if r.Name == other.Name {
			return fmt.Errorf("there is already a region named %s", r.Name)
		}
		if r.Base <= other.last() && other.Base <= r.last() {
			return fmt.Errorf("%v overlaps %v", r, other)
		}
	}
	return nil
}

// countPending returns the number of earlier requests whose answers are due.
func countPending(m *hdl.Module, name string, w Wishbone, width int) hdl.Signal {
	pending := m.RegInit(name, hdl.U(width), 0)
	pending.Set(parts.Gate(w.Master.Cyc, pending.Add(Taken(w).Extend(width)).Sub(w.Slave.Comes().Extend(width))))
	return pending
}
