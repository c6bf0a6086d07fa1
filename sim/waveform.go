package sim

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Waveform records ports and draws them as text, a column for each cycle:
//
//	cycle  0    1    2    3
//	valid  _____‾‾‾‾‾‾‾‾‾‾_____
//	data   0    17   18
//	state  idle busy
//
// A wider signal shows its value when it changes.
type Waveform struct {
	sim  Simulator
	rows []waveRow // the first holds the cycle numbers
}

type waveRow struct {
	name   string
	isBit  bool
	read   func() string
	values []string
}

// NewWaveform starts a waveform of the named ports. Values are decimal, or hexadecimal for a name that ends in ":x".
// In the Go simulator, the path of a state machine shows the name of its state.
func NewWaveform(s Simulator, names ...string) (*Waveform, error) {
	w := &Waveform{sim: s, rows: []waveRow{{name: "cycle", read: func() string { return fmt.Sprint(s.Cycle()) }}}}
	for _, name := range names {
		name, isHex := strings.CutSuffix(name, ":x")
		row := waveRow{name: name}
		if p, err := s.Port(name); err == nil {
			row.isBit, row.read = p.Type.Width() == 1, func() string { return numeral(s.GetBig(p), p.Type, isHex) }
		} else if row.read = stateReader(s, name); row.read == nil {
			return nil, err
		}
		w.rows = append(w.rows, row)
	}
	return w, nil
}

func numeral(bits *big.Int, t hdl.Type, isHex bool) string {
	if isHex {
		return fmt.Sprintf("%0*x", (t.Width()+3)/4, bits)
	}
	return numberOf(bits, t.Width(), t.Signed() && t.Width() > 1).String()
}

// stateReader returns a function that names the state of the machine at a path, or nil if there is no machine.
func stateReader(s Simulator, path string) func() string {
	e := nativeOf(s)
	if e == nil {
		return nil
	}
	m, name := e.inside(path)
	if m == nil {
		return nil
	}
	i := slices.IndexFunc(m.Machines, func(machine netlist.StateMachine) bool { return machine.Name == name })
	if i < 0 {
		return nil
	}
	return func() string {
		var active, swept []string
		s.Err() // lets a reset take effect
		for _, state := range m.Machines[i].States {
			if signal, ok := e.signals[state.Active]; !ok {
				swept = append(swept, state.Name)
			} else if e.machine.Get(signal, 0) != 0 {
				active = append(active, state.Name)
			}
		}
		return cmp.Or(strings.Join(active, "+"), strings.Join(swept, "|"), "none")
	}
}

// Simulator returns the simulator, changed so that each of its steps is recorded.
func (w *Waveform) Simulator() Simulator { return recorder{w.sim, w} }

type recorder struct {
	Simulator
	waveform *Waveform
}

func (r recorder) Step() error {
	r.waveform.sample()
	return r.Simulator.Step()
}

func (r recorder) RunUntil(maxCycles uint64, until ...Condition) (steps uint64, err error) {
	start := make([]*big.Int, len(until))
	for i, c := range until {
		if start[i] = r.GetBig(c.port); c.high {
			start[i].SetInt64(0)
		}
	}
	for ; steps < maxCycles && r.Err() == nil; steps++ {
		for i, c := range until {
			if r.GetBig(c.port).Cmp(start[i]) != 0 {
				return steps, r.Err()
			}
		}
		r.Step()
	}
	return steps, r.Err()
}

func (w *Waveform) sample() {
	for i, row := range w.rows {
		w.rows[i].values = append(row.values, row.read())
	}
}

// String draws the cycles recorded so far.
func (w *Waveform) String() string {
	margin, column := 0, 0
	for _, row := range w.rows {
		margin = max(margin, len(row.name)+2)
		for _, value := range row.values {
			column = max(column, len(value)+1)
		}
	}
	var out strings.Builder
	for _, row := range w.rows {
		var line strings.Builder
		fmt.Fprintf(&line, "%-*s", margin, row.name)
		for i, value := range row.values {
			switch {
			case row.isBit && value == "0":
				value = strings.Repeat("_", column)
			case row.isBit:
				value = strings.Repeat("‾", column)
			case i > 0 && value == row.values[i-1]:
				value = ""
			}
			fmt.Fprintf(&line, "%-*s", column, value)
		}
		out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return out.String()
}
