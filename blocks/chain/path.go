package chain

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// The sides of a place, as indices and as values of a bit.
const (
	ahead = iota
	behind
	sides
)

// entry is what the path holds of a city.
type entry struct {
	Index hdl.Signal // at which it was loaded
	Point grid.Point
	Marks Marks
}

func (e entry) tagged() grid.Tagged { return grid.Tagged{Index: e.Index, Point: e.Point} }

// stretch is the city at a place of the path, and those on either side.
type stretch struct {
	Here   entry
	Beside [sides]entry
}

// placing puts a city at a place of the path.
type placing = hdl.Flow[parts.Store[entry]]

type pathIn struct {
	Read  hdl.Signal // a place
	Write [2]placing // an odd place and an even one, in either order; the first is valid whenever the second is
}

// pathBanks is enough for three consecutive places to lie in different banks.
const pathBanks = 4

// newPath adds the memory that lists the cities in order, each with its point, so that one read answers a whole step.
// A read finds what was written in any earlier cycle.
func newPath(parent *hdl.Module, in pathIn) hdl.Timed[stretch] {
	return parts.Answering(parent, "path", "chain_path", in, buildPath)
}

func buildPath(p *hdl.Pipeline, in pathIn) stretch {
	m := p.Module()
	rowOf := func(place hdl.Signal) hdl.Signal { return place.High(place.Width() - 2) }

	m.Section("Only the outer banks can hold a neighbour from another row")
	row := p.Stage("row", rowOf(in.Read))
	rowAhead := p.Stage("row_ahead", rowOf(in.Read.Plus(1)))
	rowBehind := p.Stage("row_behind", rowOf(in.Read.Minus(1)))
	rows := [pathBanks]hdl.Signal{rowAhead, row, row, rowBehind}

	m.Section("Each write goes to the even banks or to the odd")
	first, second := in.Write[0], in.Write[1]
	isSwapped := first.Data.Address.Bit(0)
	areApart := first.Valid.And(isSwapped.Ne(second.Data.Address.Bit(0)))
	m.Assert(parts.Implies(second.Valid, areApart), "two writes go to an odd place and an even one")
	byParity := [2]placing{
		parts.Register(m, "even", hdl.Mux(isSwapped, second, first)),
		parts.Register(m, "odd", hdl.Mux(isSwapped, first, second)),
	}

	m.Section("The banks")
	var words [pathBanks]entry
	for bank := range words {
		w := byParity[bank%2]
		ram := parts.NewRAM(m, "cities", w.Data.Word, 1<<row.Width(), hdl.BlockRAM).Unguarded()
		ram.Write(storing(w.Valid.And(w.Data.Address.Bit(1).Is(bank/2)), rowOf(w.Data.Address), w.Data.Word))
		words[bank] = hdl.Stage(p, "city", ram.ReadIn(p, "word", rows[bank]))
	}

	m.Section("Turn the banks' words into the order of the path")
	at := func(offset int) entry {
		var turned [pathBanks]entry
		for bank := range turned {
			turned[bank] = words[(bank+offset+pathBanks)%pathBanks]
		}
		return hdl.Select(in.Read.Low(2), turned[:]...)
	}
	return hdl.Stage(p, "stretch", stretch{Here: at(0), Beside: [sides]entry{ahead: at(1), behind: at(-1)}})
}

// fixedEdges tells, for each side of a stretch, whether the edge there may not be cut. Such an edge joins two cities
// that were loaded one after the other, so the later one's mark names it through every flip.
func fixedEdges(m *hdl.Module, answer hdl.Timed[stretch]) hdl.Timed[[sides]hdl.Signal] {
	p, at := m.Pipeline("fixed"), answer.Value
	var isFixed [sides]hdl.Signal
	for side, other := range at.Beside {
		apart := p.Stage("apart", other.Index.Sub(at.Here.Index))
		isNext, isPrevious := apart.Is(1).And(other.Marks.IsFixed), apart.All().And(at.Here.Marks.IsFixed)
		isFixed[side] = p.Stage("edge", isNext.Or(isPrevious))
	}
	fixed := hdl.Leave(p, isFixed)
	fixed.Latency += answer.Latency
	return fixed
}
