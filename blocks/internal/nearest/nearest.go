// Package nearest picks the nearest of the cities that stream past, for the surveys of both refiners.
package nearest

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Octants is the number of directions that a survey tells apart.
const Octants = 8

// Candidate is a city and any measure of its distance.
type Candidate struct{ City, Distance hdl.Signal }

// OctantsIn drives ByOctant.
type OctantsIn struct {
	Clear  hdl.Signal
	Seen   hdl.Flow[Candidate]
	Octant hdl.Signal // of what is seen, or to look up while nothing is
}

// OctantLatency is the cycles from an octant to its answer.
const OctantLatency = 1

// ByOctant keeps the first of the nearest cities seen in each octant. It returns that of Octant.
func ByOctant(parent *hdl.Module, name string, in OctantsIn) hdl.Flow[Candidate] {
	return parts.Block(parent, name, "nearest_by_octant", in, func(m *hdl.Module, in OctantsIn) hdl.Flow[Candidate] {
		seen, octant := parts.Register(m, "seen", in.Seen), hdl.Next(m, "octant", in.Octant)
		filled := m.Reg("filled", hdl.U(Octants))
		held := hdl.RegLike(m, "held", in.Seen)
		wins := hdl.Name(m, "wins", seen.Valid.And(held.Valid.Not().Or(seen.Data.Distance.Lt(held.Data.Distance))))

		nearest := parts.NewRAM(m, "nearest", seen.Data, Octants, hdl.LUTRAM)
		nearest.Write(parts.When(wins, parts.Store[Candidate]{Address: octant, Word: seen.Data}))
		m.If(in.Clear, func() { filled.SetTo(0) }).ElseIf(seen.Valid, func() { filled.Set(filled.Or(filled.Like(1).ShlBy(octant))) })

		// The city that is being judged has not reached the memory yet.
		isSameOctant := seen.Valid.And(octant.Eq(in.Octant))
		stored := nearest.Peek("stored", in.Octant)
		held.Valid.Set(isSameOctant.Or(hdl.Select(in.Octant, filled.Bits()...)))
		hdl.Set(held.Data, Candidate{stored.City, hdl.Mux(isSameOctant.And(wins), seen.Data.Distance, stored.Distance)})
		return held
	})
}

// Sort takes an offer in each cycle, and keeps the nearest since the last clear, nearest first. Of equals, the earlier
// comes first. A distance of all ones marks a vacant rank, so an offer of that distance changes nothing.
func Sort(m *hdl.Module, keep int, clear hdl.Signal, offer Candidate) []Candidate {
	ranks := make([]Candidate, keep)
	// displaced is what comes to a rank that the offer beats: the offer itself, or the candidate from the rank above.
	displaced := offer
	for r := range ranks {
		ranks[r] = hdl.RegLike(m, fmt.Sprint("rank_", r), offer)
		isBeaten := hdl.Name(m, fmt.Sprint("beats_", r), offer.Distance.Lt(ranks[r].Distance))
		m.If(isBeaten, func() { hdl.Set(ranks[r], displaced) })
		m.If(clear, func() { ranks[r].Distance.Set(hdl.Ones(offer.Distance.Type())) })
		displaced = hdl.Mux(isBeaten, ranks[r], offer)
	}
	return ranks
}
