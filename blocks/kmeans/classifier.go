package kmeans

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/distance"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Centroid is one of a split's centres. Only those InUse attract cities.
type Centroid struct {
	Point grid.Point
	InUse hdl.Signal
}

// Assignment is a city with its nearest centroid.
type Assignment struct {
	City     grid.Point
	Home     [golden.Ways]hdl.Signal // one is set: that of the nearest centroid, the first of equals
	Distance hdl.Signal              // squared
}

// ClassifierIn feeds a classifier.
type ClassifierIn struct {
	Centroids [golden.Ways]Centroid // must hold still while cities pass
	City      hdl.Flow[grid.Point]  // at most one in Config.Beats cycles
}

// rival is a centroid in the contest for a city. One that is not in use has the top bit of Distance set.
type rival struct {
	Distance hdl.Signal
	Home     [golden.Ways]hdl.Signal
}

func nearer(first, second rival) rival {
	return hdl.Mux(second.Distance.Lt(first.Distance), second, first)
}

// Classify finds each city's nearest centroid, and also returns how many cycles that takes.
func Classify(parent *hdl.Module, name string, c Config, in ClassifierIn) (hdl.Flow[Assignment], int) {
	latency := 0
	out := parts.Block(parent, name, "classifier", in, func(m *hdl.Module, in ClassifierIn) hdl.Flow[Assignment] {
		p := m.Pipeline("")
		centroids := hdl.Static(p, in.Centroids)

		// With fewer lanes than centroids, a city stays for several beats and meets the next few centroids in each.
		city, beats := in.City.Data, []hdl.Signal{p.Valid(in.City.Valid)}
		if c.Beats() > 1 {
			city = hdl.Enter(p, 1, hdl.Hold(m, "city", in.City.Valid, city))
		}
		for beat := 1; beat < c.Beats(); beat++ {
			beats = append(beats, p.Valid(m.Flag(fmt.Sprint("beat_", beat), beats[beat-1])))
		}
		m.Assert(parts.AtMostOne(beats...), "a city comes only when the last has had its beats")
		rivals := make([]rival, c.Lanes)
		for lane := range rivals {
			rivals[lane] = c.lane(p, lane, centroids, city, beats)
		}

		for len(rivals) > 1 {
			var winners []rival
			for ; len(rivals) > 1; rivals = rivals[2:] {
				winners = append(winners, hdl.Stage(p, "nearer", nearer(rivals[0], rivals[1])))
			}
			rivals = append(winners, rivals...)
		}
		best, stage := rivals[0], hdl.Latency(p, rivals[0])
		if c.Beats() > 1 {
			soFar := hdl.RegLike(m, "nearest", best)
			best = hdl.At(p, stage, best)
			m.If(hdl.At(p, stage, beats[0]).Or(best.Distance.Lt(soFar.Distance)), func() { hdl.Set(soFar, best) })
			stage++
			best = hdl.Enter(p, stage, soFar)
		}

		// A register keeps the city until the next comes, so one serves for as many stages as there are beats.
		latency = c.Beats() - 1 + stage
		for lasts := hdl.Latency(p, city) * c.Beats(); lasts < latency; lasts += c.Beats() {
			city = hdl.Hold(m, "waiting_city", hdl.At(p, lasts, beats[0]), city)
		}
		passing := hdl.False
		for s := 1; s < stage; s++ {
			passing = passing.Or(hdl.At(p, s, beats[0]))
		}
		m.Assert(parts.HoldsStill(m, "centroids", passing, in.Centroids), "the centroids hold still while cities pass")
		best = hdl.At(p, stage, best)
		return parts.When(hdl.At(p, latency, beats[0]), Assignment{city, best.Home, best.Distance.Low(best.Distance.Width() - 1)})
	})
	return out, latency
}

// lane measures from the city to centroid number lane in the first beat, to that Lanes further in the second, and so on.
func (c Config) lane(p *hdl.Pipeline, lane int, centroids [golden.Ways]Centroid, city grid.Point, beats []hdl.Signal) rival {
	var r rival
	var met []Centroid
	for i, centroid := range centroids {
		r.Home[i] = hdl.False
		if i%c.Lanes == lane {
			r.Home[i], met = beats[i/c.Lanes], append(met, centroid)
		}
	}
	centroid := met[0]
	if len(beats) == 1 {
		r.Home[lane] = hdl.True
	} else {
		centroid = hdl.Stage(p, fmt.Sprint("centroid_", lane), hdl.OneHot(beats[:len(met)], met))
	}
	squared := distance.Unit{Metric: golden.SquaredEuclidean, NoDSP: c.NoDSP}
	r.Distance = hdl.Cat(centroid.InUse.Not(), squared.Between(p, fmt.Sprint("lane_", lane), centroid.Point, city))
	return r
}
