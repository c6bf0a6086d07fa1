package sim

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Waveform records ports and draws them as text, a column for each cycle:
//
//	cycle  0  1  2  3
//	valid  ___‾‾‾‾‾‾___
//	data   0  17 18
//
// A wider signal shows its value, in decimal, when it changes.
type Waveform struct {
	sim  Simulator
	rows []waveRow // the first holds the cycle numbers
}

type waveRow struct {
	port   Port
	values []string
}

// NewWaveform starts a waveform of the named ports.
func NewWaveform(s Simulator, names ...string) (*Waveform, error) {
	w := &Waveform{sim: s, rows: make([]waveRow, 1)}
	w.rows[0].port.Name = "cycle"
	for _, name := range names {
		p, err := s.Port(name)
		if err != nil {
			return nil, err
		}
		w.rows = append(w.rows, waveRow{port: p})
	}
	return w, nil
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
	w.rows[0].values = append(w.rows[0].values, strconv.FormatUint(w.sim.Cycle(), 10))
	for i := 1; i < len(w.rows); i++ {
		row := &w.rows[i]
		value, t := w.sim.GetBig(row.port), row.port.Type
		if t.Signed() && t.Width() > 1 && value.Bit(t.Width()-1) == 1 {
			value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(t.Width())))
		}
		row.values = append(row.values, value.String())
	}
}

// String draws the cycles recorded so far.
func (w *Waveform) String() string {
	margin, column := 0, 0
	for _, row := range w.rows {
		margin = max(margin, len(row.port.Name)+2)
		for _, value := range row.values {
			column = max(column, len(value)+1)
		}
	}
	var out strings.Builder
	for _, row := range w.rows {
		var line strings.Builder
		fmt.Fprintf(&line, "%-*s", margin, row.port.Name)
		for i, value := range row.values {
			switch isBit := row.port.Type.Width() == 1; {
			case isBit && value == "0":
				value = strings.Repeat("_", column)
			case isBit:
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
