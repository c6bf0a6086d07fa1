package chain

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/nearest"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// blockBits is the number of low bits that tell the cities of a block apart.
var blockBits = parts.Index(chainrule.BlockCities).Width()

func blockOf(city hdl.Signal) hdl.Signal { return city.High(city.Width() - blockBits) }

// box bounds a block of cities.
type box struct{ Least, Most grid.Point }

type boxesIn struct {
	City      hdl.Flow[grid.Tagged] // every city of the window, in order
	Find      hdl.Signal            // a pulse, at least two cycles after the last city
	Own, Last hdl.Signal            // blocks; they hold still until Done
}

type boxesOut struct {
	Near [chainrule.NearBlocks]hdl.Signal // nearest first, from Done until the next Find
	Done hdl.Signal
}

// newBoxes adds the block that bounds each block of cities, and finds the blocks that are nearest to any one.
func newBoxes(parent *hdl.Module, in boxesIn) boxesOut {
	return parts.Block(parent, "boxes", "chain_boxes", in, buildBoxes)
}

func buildBoxes(m *hdl.Module, in boxesIn) (out boxesOut) {
	m.Section("Grow a box round each block")
	city, blocks := in.City.Data, 1<<in.Own.Width()
	grown := hdl.RegLike(m, "grown", box{Least: city.Point, Most: city.Point})
	isFirst := city.Index.Low(blockBits).Is(0)
	for _, axis := range axes {
		least, most, at := axis(grown.Least), axis(grown.Most), axis(city.Point)
		m.If(isFirst.Or(at.Lt(least)), func() { least.Set(at) })
		m.If(isFirst.Or(at.Gt(most)), func() { most.Set(at) })
	}
	boxes := parts.NewRAM(m, "boxes", grown, blocks, hdl.BlockRAM).Unguarded()
	block := parts.Register(m, "grown_block", parts.When(in.City.Valid, blockOf(city.Index)))
	boxes.Write(storing(block.Valid, block.Data, grown))

	m.Section("Visit the blocks in the order of their difference from our own in bits, so that our own comes first")
	p := m.Pipeline("")
	all := hdl.Const(parts.Count(blocks), blocks)
	scan := parts.Scan{Start: in.Find, From: in.Own.Like(0), Count: all, Stride: hdl.True, Tick: hdl.True}
	turn, scanned := scan.Run(m, "turn")
	other := p.Stage("other", turn.Data.Xor(in.Own))
	isOwn := p.Stage("is_own", turn.Valid.And(turn.Data.Is(0)))
	theirs := hdl.Stage(p, "theirs", boxes.ReadIn(p, "box", other))
	ours := hdl.Static(p, hdl.Hold(m, "ours", hdl.With(p, theirs, isOwn), theirs))

	m.Section("Sort them by the larger of the gaps along the two axes")
	var gaps [len(axes)]hdl.Signal
	for i, axis := range axes {
		before := p.Stage("before", axis(ours.Least).SubWide(axis(theirs.Most)))
		after := p.Stage("after", axis(theirs.Least).SubWide(axis(ours.Most)))
		ifApart := func(gap hdl.Signal) hdl.Signal { return parts.Gate(gap.MSB().Or(isOwn).Not(), gap) }
		gaps[i] = p.Stage("gap", ifApart(before).Or(ifApart(after)).AsUnsigned())
	}
	exists := p.Stage("exists", p.Valid(turn.Valid).And(other.Le(p.Static(in.Last))))
	larger := hdl.Mux(gaps[0].Gt(gaps[1]), gaps[0], gaps[1])
	gap := p.Stage("larger_gap", hdl.Mux(exists, larger, hdl.Ones(larger.Type())))
	offer := hdl.Align(p, nearest.Candidate{City: other, Distance: gap})
	for i, ranked := range nearest.Sort(m, len(out.Near), in.Find, offer) {
		out.Near[i] = ranked.City
	}
	out.Done = hdl.With(p, offer, p.Valid(scanned))

	isFinding := parts.Sticky(m, "finding", in.Find, out.Done)
	given := []hdl.Signal{in.Own, in.Last}
	m.Assert(parts.HoldsStill(m, "blocks", isFinding, given), "the blocks hold still until Done")
	return out
}

var axes = [...]func(grid.Point) hdl.Signal{
	func(p grid.Point) hdl.Signal { return p.X },
	func(p grid.Point) hdl.Signal { return p.Y },
}
