package sim

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// console writes what a design prints. Verilog leaves open the order of modules that print in the same instant, so it
// holds an instant's prints back, and sorts them by module.
type console struct {
	out     io.Writer
	instant Time
	held    []printed
}

type printed struct{ module, text string }

// number is a printed value.
type number struct{ *big.Int }

func (n number) Format(state fmt.State, verb rune) {
	if verb == 'c' {
		state.Write([]byte{byte(n.Uint64())})
	} else {
		n.Int.Format(state, verb)
	}
}

func (c *console) add(at Time, module, format string, values []*big.Int) {
	if at != c.instant {
		c.flush()
	}
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = number{value}
	}
	c.instant, c.held = at, append(c.held, printed{module, fmt.Sprintf(format, args...)})
}

func (c *console) flush() {
	slices.SortStableFunc(c.held, func(a, b printed) int { return cmp.Compare(a.module, b.module) })
	for _, p := range c.held {
		io.WriteString(c.out, p.text)
	}
	c.held = c.held[:0]
}

// printedLine matches a print of Design.SimulationVerilog under a harness: its time, module, format and values.
var printedLine = regexp.MustCompile(`=print= (\d+) \S*?` + harnessTop + `\.dut(\S*) =([0-9a-f]*)((?: -?\d+)*)$`)

// take reports whether a line from an outside simulator is a print.
func (c *console) take(line []byte) bool {
	if !bytes.Contains(line, []byte("=print=")) {
		return false
	}
	parts := printedLine.FindStringSubmatch(string(line))
	if parts == nil {
		return false
	}
	at, _ := strconv.ParseInt(parts[1], 10, 64)
	format, _ := hex.DecodeString(parts[3])
	var values []*big.Int
	for digits := range strings.FieldsSeq(parts[4]) {
		value, _ := new(big.Int).SetString(digits, 10)
		values = append(values, value)
	}
	c.add(Time(at), parts[2], string(format), values)
	return true
}

// placedPrint is a print of the Go simulator.
type placedPrint struct {
	netlist.Print
	module string
	edge   int
}

func printsOf(top *netlist.Module) (prints []placedPrint) {
	for path, m := range top.All() {
		for _, p := range m.Prints {
			prints = append(prints, placedPrint{p, pathOf(top, path), slices.Index(top.Edges(), netlist.EdgeOf(m.Clock))})
		}
	}
	return prints
}

// print makes the prints of the edges that are about to fire.
func (e *native) print(at Time, edges ...int) {
	for _, p := range e.prints {
		if !slices.Contains(edges, p.edge) || e.machine.Get(e.signals[p.When], 0) == 0 {
			continue
		}
		var values []*big.Int
		for _, piece := range p.Pieces {
			if piece.Value != nil {
				bits := fromWords(e.machine.Append(nil, e.signals[piece.Value]))
				values = append(values, numberOf(bits, piece.Value.Width, piece.Signed))
			}
		}
		e.console.add(at, p.module, p.Format(), values)
	}
}
