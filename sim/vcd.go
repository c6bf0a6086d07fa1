package sim

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/draft"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/event"
)

// vcd writes the Go simulator's value change dump.
type vcd struct {
	file   *draft.File
	out    *bufio.Writer
	engine *native
	traces []trace
	codes  map[*netlist.Node]string // one for all the names of a net
	traced map[*netlist.Memory]bool
	unit   Time
}

type trace struct {
	signal event.Signal
	width  int
	code   string
	last   []uint64
}

func newVCD(o options, e *native, clocks []Clock) (*vcd, error) {
	traced := map[*netlist.Memory]bool{}
	for _, path := range o.traced {
		mem, err := e.findMemory(path)
		if err != nil {
			return nil, err
		}
		traced[mem] = true
	}
	file, err := draft.New(o.vcd)
	if err != nil {
		return nil, err
	}
	v := &vcd{file: file, out: bufio.NewWriterSize(file, 1<<16), engine: e, codes: map[*netlist.Node]string{}}
	v.traced = traced
	unit := "ns"
	if v.unit = Nanosecond; slices.ContainsFunc(clocks, func(c Clock) bool { return c.Period%(2*v.unit) != 0 || c.Phase%v.unit != 0 }) {
		v.unit, unit = Picosecond, "ps"
	}
	fmt.Fprintf(v.out, "$version Tourmaline $end\n$timescale 1%s $end\n", unit)
	v.declare(e.top.Name, e.top)
	v.out.WriteString("$enddefinitions $end\n")
	return v, nil
}

func (v *vcd) declare(name string, m *netlist.Module) {
	fmt.Fprintf(v.out, "$scope module %s $end\n", name)
	for _, n := range m.Named() {
		origin := n.Origin()
		if v.codes[origin] == "" {
			v.codes[origin] = v.follow(v.engine.signals[n], n.Width)
		}
		fmt.Fprintf(v.out, "$var wire %d %s %s $end\n", n.Width, v.codes[origin], n.Name)
	}
	for _, mem := range m.Memories {
		for address := 0; v.traced[mem] && address < mem.Depth(); address++ {
			code := v.follow(v.engine.machine.Word(mem, address), mem.Width)
			fmt.Fprintf(v.out, "$var wire %d %s \\%s[%d] $end\n", mem.Width, code, mem.Name, address)
		}
	}
	for _, instance := range m.Instances {
		if instance.Module != nil {
			v.declare(instance.Name, instance.Module)
		}
	}
	v.out.WriteString("$upscope $end\n")
}

// follow starts a trace, and returns its code.
func (v *vcd) follow(signal event.Signal, width int) string {
	code := vcdCode(len(v.traces))
	v.traces = append(v.traces, trace{signal, width, code, make([]uint64, signal.Words())})
	return code
}

// vcdCode writes a number in the 94 printable characters.
func vcdCode(n int) string {
	code := string(rune('!' + n%94))
	if n >= 94 {
		code += vcdCode(n / 94)
	}
	return code
}

// dump writes the values with which an instant ends. Nothing changes between units, where a listener may stop.
func (v *vcd) dump(now Time) error {
	if now%v.unit != 0 {
		return nil
	}
	_, err := fmt.Fprintf(v.out, "#%d\n", now/v.unit)
	for _, t := range v.traces {
		changed := now == 0
		for i := range t.last {
			word := v.engine.machine.Get(t.signal, i)
			changed, t.last[i] = changed || word != t.last[i], word
		}
		if changed {
			v.out.Write(t.appendChange(v.out.AvailableBuffer()))
		}
	}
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

func (v *vcd) close(now Time) error {
	v.dump(now)
	return v.file.Finish(v.out.Flush())
}
