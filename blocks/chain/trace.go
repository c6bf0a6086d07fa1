package chain

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// step cuts the edge that arrives at an index, counted from the loose end; see golden's chain_search.go.
type step struct {
	Cut        hdl.Signal
	IsFar      hdl.Signal
	ClosesLoop hdl.Signal // the step before it left a loop
}

func (s step) leavesLoop() hdl.Signal { return s.IsFar.AndNot(s.ClosesLoop) }

// lineage names a chain's steps: for each length from one up, the slot in which the chain was kept at that length.
type lineage [chainrule.Depth]hdl.Signal

// lastStep is the step that made the chain in a slot. It is announced by the chain's probes.
type lastStep struct {
	Search, Length, Slot hdl.Signal
	Step                 step
	Pivot                hdl.Signal // if it closes a loop: the cut plus the loop's size, or less that size if it is far
}

// traceIn is a city, and a chain to take it through.
type traceIn struct {
	Place, Origin  hdl.Signal // of the city, and of t1
	Side           hdl.Signal // of t1, on which the chain's first edge was cut
	Search, Length hdl.Signal
	Lineage        lineage
}

// traced is where a chain's steps have taken a city.
type traced struct {
	Index   hdl.Signal
	FarSide hdl.Signal        // the side that now faces away from the loose end
	IsCut   [sides]hdl.Signal // that edge is gone, or may not be cut
}

// trace finds where a city would be if a chain's steps had been made, at a stage for each step. Each stage keeps the
// steps of one length, and must be told of a step at least a cycle before the first probe that needs it arrives.
func trace(outer *hdl.Pipeline, steps hdl.Flow[lastStep], in traceIn) traced {
	entry, latency := hdl.Latency(outer, in), 0
	m := outer.Module().Child("trace", "chain_trace")
	steps, in = hdl.In(m, "step", steps), hdl.In(m, "in", hdl.At(outer, entry, in))
	p := m.Pipeline("")

	m.Section("Number the city from the first loose end")
	index := p.Stage("index", hdl.Mux(in.Side, in.Origin, in.Place).Add(hdl.Mux(in.Side, in.Place, in.Origin).Not()))
	t := traced{Index: index, FarSide: in.Side, IsCut: [sides]hdl.Signal{hdl.False, hdl.False}}
	t.cut(p, "first", p.Stage("is_first_end", index.Is(0)), hdl.False, in.Side)
	isOutside := hdl.False // of the loop, while there is one

	for length := 1; length < chainrule.Depth; length++ {
		m.Section(fmt.Sprint("Step ", length))
		name := fmt.Sprint("step_", length)
		type kept struct {
			Step  step
			Pivot hdl.Signal
		}
		ram := parts.NewRAM(m, name+"_by_slot", kept{steps.Data.Step, steps.Data.Pivot}, searches*beamSlots, hdl.LUTRAM)
		ram.Write(parts.When(steps.Valid.And(steps.Data.Length.Is(length)),
			parts.Store[kept]{Address: hdl.Cat(steps.Data.Search, steps.Data.Slot), Word: kept{steps.Data.Step, steps.Data.Pivot}}))
		s := hdl.Stage(p, name, hdl.Enter(p, length-1, ram.Peek(name+"_stored", hdl.At(p, length-1, hdl.Cat(in.Search, in.Lineage[length-1])))))
		isMade := p.Stage(name+"_is_made", hdl.At(p, length-1, in.Length).AtLeast(length))

		// Each sum is a difference less one, which mirrors the index. Inverting it mirrors it back.
		fromCut, fromPivot := hdl.Name(m, name+"_from_cut", s.Step.Cut.AddWide(t.Index.Not())), s.Pivot.Add(t.Index.Not())
		isBelow, mirrored := fromCut.MSB(), fromCut.Low(index.Width())
		moves := hdl.Name(m, name+"_moves", isMade.AndNot(s.Step.leavesLoop()).And(isBelow.Or(s.Step.ClosesLoop.AndNot(isOutside))))
		moved := hdl.Mux(isBelow.Xor(s.Step.IsFar), mirrored, fromPivot).Xor(s.Step.IsFar.Repeat(index.Width()))

		t.cut(p, name, p.Stage(name+"_is_after_cut", isMade.And(t.Index.Eq(s.Step.Cut))), p.Stage(name+"_is_before_cut", isMade.And(mirrored.Is(0))), t.FarSide)
		t.Index = p.Stage(name+"_index", hdl.Mux(moves, moved, t.Index))
		t.FarSide = p.Stage(name+"_far_side", t.FarSide.Xor(moves.AndNot(s.Step.IsFar)))
		isOutside = p.Stage(name+"_is_outside", hdl.Mux(isMade, s.Step.leavesLoop().AndNot(isBelow), isOutside))
	}

	m.Section("A loop can only be opened from inside")
	for side, isCut := range t.IsCut {
		t.IsCut[side] = isCut.Or(isOutside)
	}
	latency = hdl.Latency(p, t)
	return hdl.Enter(outer, entry+latency, hdl.Out(m, "out", hdl.At(p, latency, t)))
}

// cut notes that the city has lost its edge towards the loose end, or the other.
func (t *traced) cut(p *hdl.Pipeline, name string, losesNear, losesFar, farSide hdl.Signal) {
	for side, isCut := range t.IsCut {
		t.IsCut[side] = p.Stage(name+"_is_cut", isCut).Or(hdl.Mux(farSide.Is(side), losesFar, losesNear))
	}
}
