package kmeans

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// SeederIn feeds a seeder.
type SeederIn struct {
	Clear      hdl.Signal // a pulse before each pass over the cities
	First      hdl.Signal // there are no seeds yet
	ByChance   hdl.Signal // score every city that is not a seed by chance, and not by its distance from the seeds
	Assignment hdl.Flow[Assignment]
	Random     hdl.Signal
}

// SeederOut is the state of a seeder.
type SeederOut struct {
	Seed       grid.Point // the city with the highest score, from three cycles after it came
	UsesRandom hdl.Signal
}

// Seeder picks the next seed in one pass over the cities.
func Seeder(parent *hdl.Module, name string, in SeederIn) SeederOut {
	type scored struct {
		City  grid.Point
		Score hdl.Signal
	}
	return parts.Block(parent, name, "seeder", in, func(m *hdl.Module, in SeederIn) SeederOut {
		p := m.Pipeline("")
		city, distance, valid := in.Assignment.Data.City, in.Assignment.Data.Distance, p.Valid(in.Assignment.Valid)
		byChance := p.Stage("by_chance", in.First.Or(in.ByChance.And(distance.Any())))
		chance := hdl.Enter(p, 1, in.Random.Low(16).Extend(distance.Width()))
		next := hdl.Stage(p, "next", parts.When(valid, scored{city, hdl.Mux(byChance, chance, distance)}))

		best := hdl.RegLike(m, "best", next.Data)
		none := parts.Sticky(m, "none", in.Clear, next.Valid)
		m.If(next.Valid.And(none.Or(next.Data.Score.Gt(best.Score))), func() { hdl.Set(best, next.Data) })
		return SeederOut{best.City, hdl.At(p, 1, valid)}
	})
}
