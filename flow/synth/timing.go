package synth

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
)

// Path is a chain of cells from one clocked cell to another.
type Path struct {
	PS       int // yosys's arrival time, plus the setup time as far as it is known
	From, To string
	Cells    []string
}

var latestArrival = regexp.MustCompile(`Latest arrival time in '.*' is (\d+):`)

// time runs yosys's sta. The cell library is read again because synthesis drops the carry chains' delays.
func (r *Report) time(ctx context.Context, dir string, timing *fpga.CellTiming, job Job) error {
	commands := []string{
		"read_rtlil " + mapped, "read_verilog -lib -specify -overwrite " + timing.Read,
		"setattr -unset src", "hierarchy -top " + job.Timed, "flatten", "opt_clean",
	}
	if job.Timed != job.Top {
		commands = append(commands, timing.ClockBuffer) // so that the figure includes the clock buffer, as a top's does
	}
	commands = append(commands, "tee -q -o sta.txt sta", "json -o timed.json "+job.Timed)
	if err := yosys(ctx, dir, commands...); err != nil {
		return err
	}
	text, err := os.ReadFile(filepath.Join(dir, "sta.txt"))
	if err != nil {
		return err
	}
	match := latestArrival.FindSubmatch(text)
	if match == nil {
		return errors.New("yosys's sta found no path")
	}
	r.LongestPS, _ = strconv.Atoi(string(match[1])) // the pattern takes only digits
	n, err := readNetlist(filepath.Join(dir, "timed.json"))
	if err == nil {
		r.Paths = newTimedGraph(n.Modules[job.Timed], timing).worstPaths()
	}
	return err
}

// timedGraph is a flat module with the arrival time of each bit. sta itself prints only one path.
type timedGraph struct {
	*fpga.CellTiming
	cells    []cell
	arrivals map[bit]int
	names    map[bit]string
	drivers  map[bit]*cell
}

func newTimedGraph(m module, timing *fpga.CellTiming) timedGraph {
	g := timedGraph{CellTiming: timing, arrivals: map[bit]int{}, names: map[bit]string{}, drivers: map[bit]*cell{}}
	// A register's own name is the deepest of its aliases that is not a port's, and usually the shortest of those.
	better := func(a, b string) bool {
		return b == "" || cmp.Or(strings.Count(b, ".")-strings.Count(a, "."), len(a)-len(b), strings.Compare(a, b)) < 0
	}
	for name, net := range m.Netnames {
		for i, field := range strings.Fields(net.Attributes.Arrivals) {
			if ps, err := strconv.Atoi(field); err == nil && net.Bits[i] != 0 {
				g.arrivals[net.Bits[i]] = max(ps, g.arrivals[net.Bits[i]])
			}
		}
		for _, b := range net.Bits {
			if net.Hidden == 0 && better(name, g.names[b]) {
				g.names[b] = name
			}
		}
	}
	g.cells = make([]cell, 0, len(m.Cells))
	for _, name := range slices.Sorted(maps.Keys(m.Cells)) {
		g.cells = append(g.cells, m.Cells[name])
		c := &g.cells[len(g.cells)-1]
		for port, bits := range c.Connections {
			for _, b := range bits {
				if c.Directions[port] == "output" {
					g.drivers[b] = c
				}
			}
		}
		c.name = strings.NewReplacer("$flatten", "", `\`, "").Replace(name)
	}
	return g
}

var copyNumber = regexp.MustCompile(`\d+`)

// worstPaths returns the worst path into each clocked cell's name. Names that differ only in numbers count as one.
func (g timedGraph) worstPaths() []Path {
	worst := map[string]Path{}
	for i := range g.cells {
		c := &g.cells[i]
		if !g.IsClocked(c.Type) {
			continue
		}
		end, ps := bit(0), 0
		for port, bits := range c.Connections {
			for _, b := range bits {
				if at := g.arrivals[b] + g.SetupPS(c, port); c.Directions[port] == "input" && b != 0 && at > ps {
					end, ps = b, at
				}
			}
		}
		to := g.describe(c)
		if key := copyNumber.ReplaceAllString(to, ""); ps > worst[key].PS {
			from, cells := g.trace(end)
			worst[key] = Path{ps, from, to, append(cells, c.Type)}
		}
	}
	return slices.SortedFunc(maps.Values(worst), func(a, b Path) int { return cmp.Or(b.PS-a.PS, strings.Compare(a.To, b.To)) })
}

// trace follows the latest inputs back from a bit.
func (g timedGraph) trace(b bit) (from string, cells []string) {
	for {
		c := g.drivers[b]
		if c == nil {
			return g.names[b], cells
		}
		cells = slices.Insert(cells, 0, c.Type)
		var latest bit
		for port, bits := range c.Connections {
			for _, in := range bits {
				if at := g.arrivals[in]; g.PassesThrough(c.Type, port) && c.Directions[port] == "input" && at < g.arrivals[b] && at > g.arrivals[latest] {
					latest = in
				}
			}
		}
		if latest == 0 {
			return cmp.Or(g.names[b], c.name), cells
		}
		b = latest
	}
}

func (g timedGraph) describe(c *cell) string {
	for _, output := range []string{"Q", "P"} {
		if bits := c.Connections[output]; len(bits) > 0 && g.names[bits[0]] != "" {
			return g.names[bits[0]]
		}
	}
	return c.name
}
