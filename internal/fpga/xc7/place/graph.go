package main

import (
	"math"
	"slices"
	"strings"
)

// graph is the wires between atoms, each from a driver to one user, and the paths through them.
type graph struct {
	wires []wire
	links []link  // both ends of every wire, by atom
	first []int32 // each atom's first link
	arcs  []arc   // each after all that lead to it

	periodNS      float32
	before, after []float32 // the longest delay up to each cell's output, and from there on
}

type wire struct {
	ends    [2]atomID
	links   [2]int32
	share   float32 // of its net's length
	urgency float32 // more weight, for having been on slow paths
	pathNS  float32 // the slowest through it
}

type link struct {
	to     atomID
	weight float32
	reach  float32 // the length at which its path would become slow
}

// cost is the weighted length, and far more for what is beyond reach.
func (l link) cost(length float32) float32 {
	const beyondReach = 6
	excess := length - l.reach
	return l.weight*length + beyondReach*(excess+abs(excess))/2
}

func (g *graph) linksOf(a atomID) []link { return g.links[g.first[a]:g.first[a+1]] }

// arc leads from one cell's output through a wire, if any, and another cell.
type arc struct {
	from, to, wire int32
	cellNS         float32
	isEnd          bool // at a register
}

// chainWeight holds the sites of a block together until they are seated.
const chainWeight = 8

func (p *placer) connect(periodNS float32) {
	p.periodNS = periodNS
	fanOut := make([][]arc, len(p.cells))
	ids := make([]netID, 0, len(p.nets))
	for id := range p.nets {
		ids = append(ids, id)
	}
	slices.Sort(ids)
	for _, id := range ids {
		if n := p.nets[id]; n.driver.cell != nil && n.driver.Type != groundType && n.driver.Type != supplyType {
			fanOut[n.driver.index] = append(fanOut[n.driver.index], p.addNet(n)...)
		}
	}
	for _, block := range p.blocks {
		for i := 1; i < len(block); i++ {
			p.wires = append(p.wires, wire{ends: [2]atomID{block[i-1], block[i]}, share: chainWeight})
		}
	}
	p.index()
	p.order(fanOut)
}

func (p *placer) addNet(n *net) (arcs []arc) {
	from, start := n.driver.atom, len(p.wires)
	wireTo := map[atomID]int32{from: none}
	for _, user := range n.users {
		if user.port == "CK" || strings.HasPrefix(user.port, "CLK") {
			continue
		}
		if user.port == "CIN" || strings.HasPrefix(user.port, "PCIN") {
			wireTo[user.atom] = none
		}
		if _, known := wireTo[user.atom]; !known {
			wireTo[user.atom] = int32(len(p.wires))
			p.wires = append(p.wires, wire{ends: [2]atomID{from, user.atom}})
		}
		if p.atoms[from].role != fixed && p.atoms[user.atom].role != fixed { // no path to or from a pin is timed
			ns, isEnd := inputDelay(user)
			arcs = append(arcs, arc{n.driver.index, user.index, wireTo[user.atom], outputDelay(n.driver) + ns, isEnd})
		}
	}
	// The users of a net share its route, whose length grows with the root of their number.
	for i := start; i < len(p.wires); i++ {
		p.wires[i].share = float32(1 / math.Sqrt(float64(len(p.wires)-start)))
	}
	return arcs
}

func (p *placer) index() {
	p.first = make([]int32, len(p.atoms)+1)
	for _, w := range p.wires {
		p.first[w.ends[0]+1]++
		p.first[w.ends[1]+1]++
	}
	for i := range p.atoms {
		p.first[i+1] += p.first[i]
	}
	p.links = make([]link, 2*len(p.wires))
	next := slices.Clone(p.first)
	for i := range p.wires {
		w := &p.wires[i]
		for side, a := range w.ends {
			w.links[side], p.links[next[a]] = next[a], link{to: w.ends[1-side], weight: w.share}
			next[a]++
		}
	}
}

// order sorts the arcs. Those on a loop through a carry, which is no loop bit by bit, stay untimed.
func (p *placer) order(fanOut [][]arc) {
	waiting := make([]int32, len(fanOut))
	for _, arcs := range fanOut {
		for _, a := range arcs {
			if !a.isEnd {
				waiting[a.to]++
			}
		}
	}
	for c, arcs := range fanOut {
		if waiting[c] == 0 {
			p.arcs = append(p.arcs, arcs...)
		}
	}
	for i := 0; i < len(p.arcs); i++ {
		if a := p.arcs[i]; !a.isEnd {
			if waiting[a.to]--; waiting[a.to] == 0 {
				p.arcs = append(p.arcs, fanOut[a.to]...)
			}
		}
	}
	p.before, p.after = make([]float32, len(fanOut)), make([]float32, len(fanOut))
}

func (p *placer) length(w *wire) float32 { return p.at[w.ends[0]].distance(p.at[w.ends[1]]) }

func (p *placer) wireLength() (sum float64) {
	for i := range p.wires {
		sum += float64(p.wires[i].share * p.length(&p.wires[i]))
	}
	return sum
}
