package main

import "slices"

// solver finds the places at which springs are at rest: one for each wire, and one from each atom to its place with
// room. A spring is the softer the longer it was, so that its force hardly depends on its length.
type solver struct {
	p                           *placer
	at                          []point
	springs                     []link
	stiffness                   []float32 // the sum of each atom's springs, or 0 if it is fixed
	residual, direction, effect []point
}

func newSolver(p *placer) *solver {
	n := len(p.atoms)
	return &solver{
		p: p, at: slices.Clone(p.at), springs: slices.Clone(p.links), stiffness: make([]float32, n),
		residual: make([]point, n), direction: make([]point, n), effect: make([]point, n),
	}
}

const (
	shortestSpring = 3
	solverSteps    = 40
)

func (s *solver) springsOf(id int) []link { return s.springs[s.p.first[id]:s.p.first[id+1]] }

// stretch sets the springs, and the force that is left on each atom.
func (s *solver) stretch(pull float32) {
	for id := range s.at {
		a, here, home := &s.p.atoms[id], s.at[id], s.p.at[id]
		if a.role == fixed {
			continue
		}
		sum := pull * a.area() / max(here.distance(home), shortestSpring)
		if a.kind != slice {
			sum *= 10 // it has that many more wires
		}
		force, springs := point{sum * (home.x - here.x), sum * (home.y - here.y)}, s.springsOf(id)
		for i, l := range s.p.linksOf(atomID(id)) {
			there := s.at[l.to]
			k := l.weight / max(here.distance(there), shortestSpring)
			springs[i].weight, sum = k, sum+k
			force = point{force.x + k*(there.x-here.x), force.y + k*(there.y-here.y)}
		}
		s.stiffness[id], s.residual[id] = sum, force
	}
}

// solve is the method of conjugate gradients, scaled by the stiffness, for both axes at once.
func (s *solver) solve(pull float32) {
	s.stretch(pull)
	var last products
	for range solverSteps {
		var size, curvature products
		for id, k := range s.stiffness {
			if r := s.residual[id]; k > 0 {
				size.add(r, point{r.x / k, r.y / k})
			}
		}
		kept := size.over(last)
		for id, k := range s.stiffness {
			if r, d := s.residual[id], s.direction[id]; k > 0 {
				s.direction[id] = point{r.x/k + kept.x*d.x, r.y/k + kept.y*d.y}
			}
		}
		for id, k := range s.stiffness {
			d := s.direction[id]
			effect := point{k * d.x, k * d.y}
			for _, l := range s.springsOf(id) {
				other := s.direction[l.to]
				effect = point{effect.x - l.weight*other.x, effect.y - l.weight*other.y}
			}
			s.effect[id] = effect
			curvature.add(d, effect)
		}
		step := size.over(curvature)
		for id, d := range s.direction {
			s.at[id] = point{s.at[id].x + step.x*d.x, s.at[id].y + step.y*d.y}
			s.residual[id] = point{s.residual[id].x - step.x*s.effect[id].x, s.residual[id].y - step.y*s.effect[id].y}
		}
		last = size
	}
}

// products is a dot product for each axis.
type products struct{ x, y float64 }

func (p *products) add(a, b point) { p.x, p.y = p.x+float64(a.x*b.x), p.y+float64(a.y*b.y) }

// over divides, and gives 0 where there is nothing to divide by.
func (p products) over(q products) (ratio point) {
	const tiny = 1e-12
	if q.x > tiny {
		ratio.x = float32(p.x / q.x)
	}
	if q.y > tiny {
		ratio.y = float32(p.y / q.y)
	}
	return ratio
}
