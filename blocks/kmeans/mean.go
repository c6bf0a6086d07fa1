package kmeans

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Quotient is the mean of a cluster's cities, if it has any.
type Quotient struct {
	Point  grid.Point
	Exists hdl.Signal
}

// Mean divides a sum by its count, a bit in each cycle.
func Mean(parent *hdl.Module, name string, in hdl.Flow[Sum]) hdl.Flow[Quotient] {
	return parts.Block(parent, name, "mean", in, func(m *hdl.Module, in hdl.Flow[Sum]) hdl.Flow[Quotient] {
		countBits := in.Data.Count.Width()
		coordBits := in.Data.X.Width() - countBits
		count := hdl.Hold(m, "count", in.Valid, in.Data.Count)
		steps := parts.NewCountdown(m, "steps", parts.Count(coordBits))
		m.If(in.Valid, func() { steps.Load(hdl.Const(parts.Count(coordBits), coordBits)) }).ElseIf(steps.Running(), steps.Step)

		// The quotient shifts in at the bottom as the dividend shifts out into the remainder at the top.
		divide := func(name string, dividend hdl.Signal) hdl.Signal {
			work := m.Reg(name, dividend.Type())
			lowered := work.High(countBits + 1)
			reduced := hdl.Name(m, name+"_reduced", lowered.SubWide(count))
			fits := reduced.MSB().Not()
			m.If(in.Valid, func() { work.Set(dividend) }).ElseIf(steps.Running(), func() {
				work.Set(hdl.Cat(hdl.Mux(fits, reduced.Low(countBits), lowered.Low(countBits)), work.Low(coordBits-1), fits))
			})
			return work.Low(coordBits)
		}
		done := m.Flag("was_dividing", steps.Running()).And(steps.Empty())
		return parts.When(done, Quotient{grid.Point{X: divide("x", in.Data.X), Y: divide("y", in.Data.Y)}, count.Any()})
	})
}
