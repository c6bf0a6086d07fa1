package sim

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// halfPeriod is in nanoseconds. Inputs change as the clock falls.
const halfPeriod = 5

// vcd writes the Go simulator's value change dump.
type vcd struct {
	file   *draft
	out    *bufio.Writer
	engine *native
	clock  *netlist.Node
	traces []trace
	codes  map[*netlist.Node]string // one for all the names of a net
	time   uint64
}

type trace struct {
	signal event.Signal
	width  int
	code   string
	last   []uint64
}

func newVCD(path string, e *native, clock *netlist.Node) (*vcd, error) {
	file, err := newDraft(path)
	if err != nil {
		return nil, err
	}
	v := &vcd{file: file, out: bufio.NewWriterSize(file, 1<<16), engine: e, clock: clock, codes: map[*netlist.Node]string{}}
	v.out.WriteString("$version Tourmaline $end\n$timescale 1ns $end\n")
	v.declare(e.top.Name, e.top)
	v.out.WriteString("$enddefinitions $end\n")
	return v, nil
}

func (v *vcd) declare(name string, m *netlist.Module) {
	fmt.Fprintf(v.out, "$scope module %s $end\n", name)
	for _, n := range m.Named() {
		origin := n.Origin()
		if v.codes[origin] == "" {
			v.codes[origin] = vcdCode(len(v.codes))
			if signal := v.engine.signals[n]; origin != v.clock {
				v.traces = append(v.traces, trace{signal, n.Width, v.codes[origin], make([]uint64, signal.Words())})
			}
		}
		fmt.Fprintf(v.out, "$var wire %d %s %s $end\n", n.Width, v.codes[origin], n.Name)
	}
	for _, instance := range m.Instances {
		v.declare(instance.Name, instance.Module)
	}
	v.out.WriteString("$upscope $end\n")
}

// vcdCode writes a number in the 94 printable characters.
func vcdCode(n int) string {
	code := string(rune('!' + n%94))
	if n >= 94 {
		code += vcdCode(n / 94)
	}
	return code
}

func (v *vcd) step() error {
	v.dump(0)
	v.engine.machine.Step()
	return v.dump(1)
}

func (v *vcd) dump(clockLevel int) error {
	_, err := fmt.Fprintf(v.out, "#%d\n", v.time)
	if v.clock != nil {
		fmt.Fprintf(v.out, "%d%s\n", clockLevel, v.codes[v.clock])
	}
	for _, t := range v.traces {
		changed := v.time == 0
		for i := range t.last {
			word := v.engine.machine.Get(t.signal, i)
			changed, t.last[i] = changed || word != t.last[i], word
		}
		if changed {
			v.out.Write(t.appendChange(v.out.AvailableBuffer()))
		}
	}
	v.time += halfPeriod
	return err
}

func (t trace) appendChange(line []byte) []byte {
	if t.width > 1 {
		line = append(line, 'b')
	}
	for i, word := range slices.Backward(t.last) {
		if i == len(t.last)-1 {
			line = strconv.AppendUint(line, word, 2)
		} else {
			line = fmt.Appendf(line, "%064b", word)
		}
	}
	if t.width > 1 {
		line = append(line, ' ')
	}
	return append(append(line, t.code...), '\n')
}

func (v *vcd) close() error {
	v.dump(0)
	return v.file.finish(v.out.Flush())
}
