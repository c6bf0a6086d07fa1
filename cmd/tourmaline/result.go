package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// resultVersion numbers the layout of the JSON results. Adding a field does not change it.
const resultVersion = 1

// measured is a tour's length. It is all that the length command prints.
type measured struct {
	Version int             `json:"version"`
	Name    string          `json:"name"`
	Cities  int             `json:"cities"`
	Length  *float64        `json:"length"` // null after a mismatch
	Metric  instance.Metric `json:"metric"`
}

func measure(in *instance.Instance, tour instance.Tour) measured {
	m := measured{Version: resultVersion, Name: in.Name, Cities: len(in.Cities), Metric: in.Metric}
	if tour != nil {
		length := in.Length(tour)
		m.Length = &length
	}
	return m
}

func (m measured) String() string {
	name := strconv.Quote(m.Name) // so that no name can drive the terminal
	return field("instance", "%s", name[1:len(name)-1]) + field("cities", "%d", m.Cities) +
		field("length", "%s (%s)", instance.Format(*m.Length), m.Metric)
}

func field(name, format string, args ...any) string {
	return fmt.Sprintf("%-9s %s\n", name, fmt.Sprintf(format, args...))
}

// result is what solve prints.
type result struct {
	measured
	Backend  string        `json:"backend"`
	Effort   golden.Effort `json:"effort"`
	Seed     uint32        `json:"seed"`
	Jobs     int           `json:"jobs"`
	Split    bool          `json:"split"`
	Rescaled bool          `json:"rescaled"`
	Seconds  float64       `json:"seconds"`
	*Hardware

	estimate string
}

// Hardware is the part of a result that the golden back end lacks.
type Hardware struct {
	Cycles        uint64            `json:"cycles"`
	Phases        map[string]uint64 `json:"phase_cycles"`
	SimSeconds    float64           `json:"sim_seconds"`
	MatchesGolden bool              `json:"matches_golden"`
}

func newResult(in *instance.Instance, b *backend, options solver.Options, s solver.Solution, took time.Duration) result {
	r := result{
		measured: measure(in, s.Tour), Backend: b.name, Effort: options.Effort, Seed: options.Seed,
		Jobs: s.Jobs, Split: s.Split, Rescaled: s.Rescaled, Seconds: took.Seconds(),
	}
	if b.name == goldenBackend {
		return r
	}
	r.Hardware = &Hardware{Cycles: s.Cycles, Phases: make(map[string]uint64), SimSeconds: s.Elapsed.Seconds(), MatchesGolden: s.Tour != nil}
	for phase := range packet.PhaseCount {
		r.Phases[phase.String()] = s.Phases[phase]
	}
	if board := b.design.Board; b.isSimulator() {
		r.estimate = fmt.Sprintf("%.3f ms at %g MHz, and %.0f ms on the serial link", float64(s.Cycles)/board.CoreMHz/1000,
			board.CoreMHz, 1000*link.TransferTime(len(in.Cities), board.Baud).Seconds())
	}
	return r
}

func (r result) print(w io.Writer) error {
	var text strings.Builder
	text.WriteString(r.measured.String())
	text.WriteString(field("solved", "by %s at effort %s, seed %d, in %.2f s", r.Backend, r.Effort, r.Seed, r.Seconds))
	if r.Split {
		text.WriteString(field("split", "into %d jobs, since the device cannot take the cities at once", r.Jobs))
	}
	if r.Rescaled {
		text.WriteString(field("rescaled", "dense groups of cities, each to its own grid; %d jobs in all", r.Jobs))
	}
	if r.Hardware != nil {
		text.WriteString(field("cycles", "%d, or %.1f a city", r.Cycles, float64(r.Cycles)/float64(r.Cities)))
		if r.estimate != "" {
			text.WriteString(field("estimate", "%s", r.estimate))
		}
		text.WriteString(field("checked", "the tour matches golden"))
	}
	_, err := io.WriteString(w, text.String())
	return err
}
