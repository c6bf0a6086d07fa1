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

// keptStep is a step as the stage for its length remembers it.
type keptStep struct {
	Step  step
	Pivot hdl.Signal
}

// trace finds where a city would be if a chain's steps had been made, at a stage for each step. Each stage keeps the
// steps of one length, and must be told of a step at least a cycle before the first probe that needs it arrives.
func trace(outer *hdl.Pipeline, steps hdl.Flow[lastStep], in traceIn) traced {
	m := outer.Module().Child("trace", "chain_trace")
	in = hdl.Align(outer, in)
	p := m.Pipeline("")
	t := buildTrace(p, hdl.In(m, "step", steps), hdl.In(m, "in", in))
	return hdl.Out(m, "out", hdl.Leave(p, t)).After(outer, in.Place)
}

func buildTrace(p *hdl.Pipeline, steps hdl.Flow[lastStep], in traceIn) traced {
	m := p.Module()
	m.Section("Number the city from the first loose end")
	index := p.Stage("index", hdl.Mux(in.Side, in.Origin, in.Place).Add(hdl.Mux(in.Side, in.Place, in.Origin).Not()))
	t := traced{Index: index, FarSide: in.Side, IsCut: [sides]hdl.Signal{hdl.False, hdl.False}}
	t.cut(p, "first", p.Stage("is_first_end", index.Is(0)), hdl.False, in.Side)
	isOutside := hdl.False // of the loop, while there is one

	for length := 1; length < chainrule.Depth; length++ {
		m.Section(fmt.Sprint("Step ", length))
		name := fmt.Sprint("step_", length)
		s, isMade := recallStep(p, name, p.Latency(t.Index), length, steps, in)

		// Each sum is a difference less one, which mirrors the index. Inverting it mirrors it back.
		fromCut := hdl.Name(m, name+"_from_cut", s.Step.Cut.AddWide(t.Index.Not()))
		fromPivot := s.Pivot.Add(t.Index.Not())
		isBelow, mirrored := fromCut.MSB(), fromCut.Low(index.Width())
		isReached := isBelow.Or(s.Step.ClosesLoop.AndNot(isOutside))
		moves := hdl.Name(m, name+"_moves", isMade.AndNot(s.Step.leavesLoop()).And(isReached))
		moved := hdl.Mux(isBelow.Xor(s.Step.IsFar), mirrored, fromPivot).Xor(s.Step.IsFar.Repeat(index.Width()))

		isAfterCut := p.Stage(name+"_is_after_cut", isMade.And(t.Index.Eq(s.Step.Cut)))
		isBeforeCut := p.Stage(name+"_is_before_cut", isMade.And(mirrored.Is(0)))
		t.cut(p, name, isAfterCut, isBeforeCut, t.FarSide)
		t.Index = p.Stage(name+"_index", hdl.Mux(moves, moved, t.Index))
		t.FarSide = p.Stage(name+"_far_side", t.FarSide.Xor(moves.AndNot(s.Step.IsFar)))
		isOutside = p.Stage(name+"_is_outside", hdl.Mux(isMade, s.Step.leavesLoop().AndNot(isBelow), isOutside))
	}

	m.Section("A loop can only be opened from inside")
	for side, isCut := range t.IsCut {
		t.IsCut[side] = isCut.Or(isOutside)
	}
	return t
}

// recallStep keeps the steps of one length. At the given stage, it returns the chain's, and whether it has one.
func recallStep(
	p *hdl.Pipeline, name string, stage, length int, steps hdl.Flow[lastStep], in traceIn,
) (s keptStep, isMade hdl.Signal) {
	told := steps.Data
	word := keptStep{Step: told.Step, Pivot: told.Pivot}
	ram := parts.NewRAM(p.Module(), name+"_by_slot", word, searches*beamSlots, hdl.LUTRAM)
	ram.Write(storing(steps.Valid.And(told.Length.Is(length)), hdl.Cat(told.Search, told.Slot), word))

	type key struct{ Search, Slot, Length hdl.Signal }
	asked := key{Search: in.Search, Slot: in.Lineage[length-1], Length: in.Length}
	found := hdl.ReadyBy(p, stage, asked, func(p *hdl.Pipeline, k key) hdl.Flow[keptStep] {
		stored := ram.PeekIn(p, name+"_stored", hdl.Cat(k.Search, k.Slot))
		return hdl.Stage(p, name, parts.When(k.Length.AtLeast(length), stored))
	})
	return found.Data, found.Valid
}

// cut notes that the city has lost its edge towards the loose end, or the other.
func (t *traced) cut(p *hdl.Pipeline, name string, losesNear, losesFar, farSide hdl.Signal) {
	for side, isCut := range t.IsCut {
		t.IsCut[side] = p.Stage(name+"_is_cut", isCut).Or(hdl.Mux(farSide.Is(side), losesFar, losesNear))
	}
}
