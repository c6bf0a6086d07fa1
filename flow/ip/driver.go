package ip

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// This file gives the driver its numbers, so that it has no copy of any that could fall behind.

type status struct {
	Name  string
	Value uint8
	Text  string
}

func (folder) Statuses() []status {
	statuses := []status{{"SOLVED", uint8(packet.Solved), "all is well"}}
	for _, s := range []named[packet.Status]{
		{"OVER_CAPACITY", packet.OverCapacity}, {"NO_REFINEMENT", packet.NoRefinement}, {"TRUNCATED", packet.Truncated},
		{"WRONG_VERSION", packet.WrongVersion}, {"OFF_GRID", packet.OffGrid}, {"NO_PATHS", packet.NoPaths},
		{"PATH_TOO_LONG", packet.PathTooLong},
	} {
		statuses = append(statuses, status{s.Name, uint8(s.Value), s.Value.Err().Error()})
	}
	return append(statuses, status{"ABORTED", shell.AbortedWord, "the request was aborted"})
}

func (folder) Format() []named[int] {
	return []named[int]{
		{"VERSION", packet.BatchVersion}, {"PAPER_FLAG", 1 << packet.PaperBit}, {"ANCHORS_FLAG", 1 << packet.AnchorsBit},
		{"COUNTER_WORDS", packet.BatchCounters}, {"DIRECTORY_WORDS", packet.DirectoryWords},
		{"ENTRY_WORDS", packet.EntryWords}, {"LONGEST_ENTRY_WORDS", packet.LongestEntryWords},
		{"CHAIN_REFINER", int(golden.Chain)},
	}
}

// effortRow says what an effort means for a range of jobs, which begins after that of the last row that suits the core.
type effortRow struct {
	Refiner    uint8
	Effort     string
	MostCities uint32
	Work       uint32 // passes and rounds, as in a request
	Windows    int    // the sum of those that it holds for
}

// Efforts tabulates golden's settings for every core of this one's revision.
func (f folder) Efforts() (rows []effortRow) {
	const leastWindow = 16
	for _, refiner := range []golden.Refiner{golden.Anneal, golden.Chain} {
		for _, effort := range []golden.Effort{golden.Good, golden.Best} {
			windows := map[effortRow]int{}
			for window := leastWindow; window <= chainrule.MaxWindow; window *= 2 {
				config := golden.Config{Refiner: refiner, Window: window, Revision: f.core.Revision()}
				for _, row := range effortRanges(config, effort) {
					windows[row] |= window
				}
			}
			first := len(rows)
			for row, sum := range windows {
				row.Windows = sum
				rows = append(rows, row)
			}
			slices.SortFunc(rows[first:], func(a, b effortRow) int {
				return cmp.Or(cmp.Compare(a.MostCities, b.MostCities), cmp.Compare(a.Windows, b.Windows))
			})
		}
	}
	return rows
}

// settledCities is a size of job beyond which no effort's settings change.
const settledCities = 2 * chainrule.MaxWindow

func effortRanges(config golden.Config, effort golden.Effort) (rows []effortRow) {
	for cities := 1; cities <= settledCities; cities++ {
		s := config.Settings(effort, cities)
		row := effortRow{Refiner: uint8(config.Refiner), Effort: strings.ToUpper(string(effort))}
		if row.Work = uint32(s.Passes)<<16 | uint32(s.Rounds); len(rows) == 0 || rows[len(rows)-1].Work != row.Work {
			rows = append(rows, row)
		}
		rows[len(rows)-1].MostCities = uint32(cities)
	}
	rows[len(rows)-1].MostCities = 1<<32 - 1
	return rows
}
