package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// resultVersion numbers the layout of the JSON results. Adding a field does not change it.
const resultVersion = 1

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
	Finish   *finished     `json:"finish,omitempty"`
	*Hardware

	TilePasses    int     `json:"tile_passes"` // as --tile-passes counts them
	AllTilePasses int     `json:"all_tile_passes"`
	CutShort      bool    `json:"cut_short"`
	Runs          *spread `json:"runs,omitempty"`
	Tour          []int   `json:"tour"` // city numbers; null after a mismatch

	estimate  string
	isLimited bool
}

// spread is a solver.Spread.
type spread struct {
	Runs      int     `json:"count"`
	Shortest  float64 `json:"shortest"`
	Mean      float64 `json:"mean"`
	Longest   float64 `json:"longest"`
	Deviation float64 `json:"deviation"`
}

// hostBackend stands for the back end in the result of a bare matrix, which none can take.
const hostBackend = "host"

// finished is what the host's finishing search did.
type finished struct {
	Before  float64 `json:"length_before"`
	Gain    float64 `json:"gain"`
	Seconds float64 `json:"seconds"`
}

// Hardware is the part of a result that the golden back end lacks.
type Hardware struct {
	Cycles        uint64            `json:"cycles"`
	Phases        map[string]uint64 `json:"phase_cycles"`
	SimSeconds    float64           `json:"sim_seconds"`
	LinkSeconds   float64           `json:"link_seconds,omitempty"` // of SimSeconds, on a board
	LinkShare     float64           `json:"link_share,omitempty"`
	RefinersBusy  float64           `json:"refiners_busy,omitempty"` // the share of their time
	MatchesGolden bool              `json:"matches_golden"`
	Unchecked     bool              `json:"unchecked,omitempty"`
}

func (run *solving) result(s solver.Solution) result {
	in, b := s.Instance, run.backend
	r := result{
		measured: measure(in, s.Tour), Backend: b.name, Effort: s.Effort, Seed: s.Seed,
		Jobs: s.Jobs, Split: s.Split, Rescaled: s.Rescaled, Seconds: s.Took.Seconds(),
		TilePasses: s.TilePasses, AllTilePasses: s.AllTilePasses, CutShort: s.CutShort, Runs: (*spread)(s.Spread),
		isLimited: run.options.TimeLimit > 0,
	}
	if run.json {
		r.Tour = slices.Clone(s.Tour)
		for stop, city := range r.Tour {
			r.Tour[stop] = in.Number(city)
		}
	}
	if f := s.Finish; f != nil {
		r.Finish = &finished{Before: f.Before, Gain: f.Gain(), Seconds: f.Elapsed.Seconds()}
	}
	if in.Unplaced {
		r.Backend = hostBackend
	}
	if r.Backend == goldenBackend || r.Backend == hostBackend {
		return r
	}
	r.Hardware = &Hardware{
		Cycles: s.Cycles, Phases: make(map[string]uint64), SimSeconds: s.Elapsed.Seconds(), RefinersBusy: s.BusyShare(),
		MatchesGolden: s.Tour != nil && !b.noCheck, Unchecked: b.noCheck,
	}
	for phase := range packet.PhaseCount {
		r.Phases[phase.String()] = s.Phases[phase]
	}
	if b.isSimulator() {
		r.estimate = estimate(b.design.Board, s)
	} else if s.Elapsed > 0 {
		r.LinkSeconds, r.LinkShare = s.OnLink.Seconds(), s.OnLink.Seconds()/s.Elapsed.Seconds()
	}
	return r
}

// estimate says how long a board would take.
func estimate(board boards.Board, s solver.Solution) string {
	core := fmt.Sprintf("%.3f ms at %g MHz", float64(s.Cycles)/board.CoreMHz/1000, board.CoreMHz)
	if board.Transport != boards.Ethernet {
		return fmt.Sprintf("%s, and %.0f ms on the serial link", core, 1000*link.TransferTime(s.Sent, board.Baud).Seconds())
	}
	const hostDelay = 100 * time.Microsecond
	jobs, megabits := max(s.Jobs, 1), board.PHY.Interface.Megabits()
	onLink := time.Duration(jobs) * udp.TransferTime(s.Sent/jobs, megabits, hostDelay)
	return fmt.Sprintf("%s, and %.1f ms on Ethernet at %d Mbit/s", core, 1000*onLink.Seconds(), megabits)
}

func (r result) print(w io.Writer) error {
	var text strings.Builder
	text.WriteString(r.measured.String())
	text.WriteString(field("solved", "by %s at effort %s, seed %d, in %.2f s", r.Backend, r.Effort, r.Seed, r.Seconds))
	if s := r.Runs; s != nil {
		text.WriteString(field("runs", "the best of %d: their mean is %s, the longest %s, and the standard deviation %s",
			s.Runs, instance.Brief(s.Mean), instance.Brief(s.Longest), instance.Brief(s.Deviation)))
	}
	switch {
	case r.CutShort && r.AllTilePasses == 0:
		text.WriteString(field("cut short", "with the best tour so far"))
	case r.CutShort:
		text.WriteString(field("cut short", "after %d passes, with the best tour so far", r.AllTilePasses))
	case r.isLimited:
		text.WriteString(field("passes", "%d in the time; --effort %s --seed %d --tile-passes %d gives this tour again",
			r.AllTilePasses, r.Effort, r.Seed, r.TilePasses))
	case r.AllTilePasses > 0:
		text.WriteString(field("passes", "%d", r.AllTilePasses))
	}
	if r.Backend == hostBackend {
		text.WriteString(field("hardware", "none took part: the core needs coordinates, and the file has only distances"))
	}
	if f := r.Finish; f != nil {
		text.WriteString(field("finished", "by a search on the host, in %.2f s: %.2f%% shorter than %.10g", f.Seconds, 100*f.Gain, f.Before))
	}
	if r.Split {
		text.WriteString(field("split", "into pieces, since the device cannot take the cities at once; %d jobs in all", r.Jobs))
	}
	if r.Rescaled {
		text.WriteString(field("rescaled", "dense groups of cities, each to its own grid; %d jobs in all", r.Jobs))
	}
	if r.Hardware != nil {
		text.WriteString(field("cycles", "%d, or %.1f a city", r.Cycles, float64(r.Cycles)/float64(r.Cities)))
		if r.RefinersBusy > 0 {
			text.WriteString(field("refiners", "at work for %.0f%% of their time", 100*r.RefinersBusy))
		}
		if r.estimate != "" {
			text.WriteString(field("estimate", "%s", r.estimate))
		}
		if r.LinkShare > 0 {
			text.WriteString(field("link", "%.3f ms, or %.0f%% of the %.3f ms that the jobs took", 1000*r.LinkSeconds, 100*r.LinkShare, 1000*r.SimSeconds))
		}
		switch {
		case r.Unchecked:
			text.WriteString(field("checked", "no: the hardware was taken on trust"))
		case r.Finish != nil:
			text.WriteString(field("checked", "the core's tour matches golden"))
		default:
			text.WriteString(field("checked", "the tour matches golden"))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}
