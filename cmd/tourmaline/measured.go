package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// measured is a tour's length. It is all that the length command prints.
type measured struct {
	Version int             `json:"version"`
	Name    string          `json:"name"`
	Cities  int             `json:"cities"`
	Length  *float64        `json:"length"` // null after a mismatch
	Metric  instance.Metric `json:"metric"`
	Unit    string          `json:"unit,omitempty"`
	Open    bool            `json:"open"`
	Travel  *travel         `json:"drill,omitempty"`

	route string // the ends of an open path
}

// travel compares the order of a drill file's holes with the one that it came with.
type travel struct {
	LengthBefore float64 `json:"length_before"`
	Travel       float64 `json:"travel"` // the length with the moves between paths
	TravelBefore float64 `json:"travel_before"`
}

func measure(in *instance.Instance, tour instance.Tour) measured {
	m := measured{
		Version: resultVersion, Name: in.Name, Cities: len(in.Cities), Metric: in.Metric, Unit: in.Unit, Open: in.IsOpen(),
	}
	if tour != nil {
		length := in.Length(tour)
		m.Length, m.route = &length, describeRoute(in, tour)
	}
	if tour != nil && in.Program != nil {
		given := in.GivenTour()
		m.Travel = &travel{LengthBefore: in.Length(given), Travel: in.Travel(tour), TravelBefore: in.Travel(given)}
	}
	return m
}

func describeRoute(in *instance.Instance, tour instance.Tour) string {
	city := func(city int) string {
		if label := in.Label(city); label != strconv.Itoa(in.Number(city)) {
			return fmt.Sprintf("%d %q", in.Number(city), label)
		}
		return in.Label(city)
	}
	switch {
	case len(in.Batches) > 1:
		return field("paths", "%d, one for each tool in each block; the moves between them are not counted", len(in.Batches))
	case in.IsOpen():
		return field("path", "open, from city %s to city %s", city(tour[0]), city(tour[len(tour)-1]))
	}
	return ""
}

// warnOfRounding speaks up when TSPLIB's whole numbers are too coarse for a file's coordinates.
func warnOfRounding(env cli.Env, in *instance.Instance, tour instance.Tour) {
	if in.Metric == instance.Explicit {
		return
	}
	var rounded, exact float64
	vanished := 0
	for from, to := range in.Edges(tour) {
		edge, exactEdge := in.Distance(from, to), in.Metric.Unrounded(in.Cities[from], in.Cities[to])
		if rounded, exact = rounded+edge, exact+exactEdge; edge == 0 && exactEdge > 0 {
			vanished++
		}
	}
	if 100*vanished >= len(tour) {
		env.Log.Warn(fmt.Sprintf("%d edges round to 0 under %s; unrounded, the length is %.6g", vanished, in.Metric, exact))
	} else if math.Abs(rounded-exact) > exact/10 {
		env.Log.Warn(fmt.Sprintf("%s rounds each edge to a whole number; unrounded, the length is %.6g", in.Metric, exact))
	}
}

func (m measured) String() string {
	name := strconv.Quote(m.Name) // so that no name can drive the terminal
	withUnit := func(length float64) string { return strings.TrimSpace(instance.Brief(length) + " " + m.Unit) }
	text := field("instance", "%s", name[1:len(name)-1]) + field("cities", "%d", m.Cities) +
		field("length", "%s (%s)", withUnit(*m.Length), m.Metric) + m.route
	if t := m.Travel; t != nil {
		text += field("before", "%s, in the order that the file came with", withUnit(t.LengthBefore)) +
			field("travel", "%s with every move, and %s before", withUnit(t.Travel), withUnit(t.TravelBefore))
	}
	return text
}

func field(name, format string, args ...any) string {
	return fmt.Sprintf("%-9s %s\n", name, fmt.Sprintf(format, args...))
}
