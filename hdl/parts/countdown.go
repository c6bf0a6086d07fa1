package parts

import "github.com/tourmaline-hdl/tourmaline/hdl"

// Countdown counts things that are left to do. It holds one less than their number,
// so that whether any are left is its sign bit, and no comparison lies in the loop.
type Countdown struct{ left hdl.Signal }

// NewCountdown declares an empty countdown for counts of the given type.
func NewCountdown(m *hdl.Module, name string, count hdl.Type) Countdown {
	return Countdown{m.RegInit(name, hdl.S(count.Width()+1), -1)}
}

// Load sets the number left.
func (c Countdown) Load(count hdl.Signal) { c.left.Set(c.signed(count).Minus(1)) }

// LoadLast sets the number left to last + 1.
func (c Countdown) LoadLast(last hdl.Signal) { c.left.Set(c.signed(last)) }

// Clear leaves nothing to do.
func (c Countdown) Clear() { c.left.SetTo(-1) }

// Step takes one off.
func (c Countdown) Step() { c.left.Set(c.left.Minus(1)) }

// StepBy takes n off.
func (c Countdown) StepBy(n hdl.Signal) { c.left.Set(c.left.Sub(c.signed(n))) }

// Empty returns whether nothing is left.
func (c Countdown) Empty() hdl.Signal { return c.left.MSB() }

// Running returns whether anything is left.
func (c Countdown) Running() hdl.Signal { return c.Empty().Not() }

func (c Countdown) signed(n hdl.Signal) hdl.Signal { return n.Resize(c.left.Width()).AsSigned() }

// Scan says which addresses to visit: From, From + Stride and so on, within Count of From.
type Scan struct {
	Start               hdl.Signal // a pulse
	From, Count, Stride hdl.Signal // Stride must hold still during the scan
	Tick                hdl.Signal // an address leaves only while this is set
}

// Run returns the addresses, and a pulse two cycles after the last. Count must not be zero.
func (s Scan) Run(m *hdl.Module, name string) (addresses hdl.Flow[hdl.Signal], done hdl.Signal) {
	address := m.Reg(name+"_address", s.From.Type())
	left := NewCountdown(m, name+"_left", s.Count.Type())
	step := hdl.Name(m, name+"_step", left.Running().And(s.Tick))
	m.If(s.Start, func() {
		address.Set(s.From)
		left.Load(s.Count)
	}).ElseIf(step, func() {
		address.Set(address.Add(s.Stride.Resize(address.Width())))
		left.StepBy(s.Stride)
	})
	m.Assert(s.Count.Any().Or(s.Start.Not()), "a scan is not empty")
	m.Assert(HoldsStill(m, name+"_stride", left.Running().AndNot(m.Flag(name+"_started", s.Start)), s.Stride), "the stride holds still during a scan")
	return When(step, address), m.Flag(name+"_done", m.Flag(name+"_stepped", step).And(left.Empty()))
}
