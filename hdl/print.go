package hdl

import (
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// printing is a call of Print.
type printing struct {
	when   *node
	pieces []netlist.Piece // without their values
	values []*node
}

// Print writes text in a simulation, at each edge of the module's clock at which the open Ifs apply and the reset is
// clear. Like an assertion, it is not in [Design.Verilog]. It adds no newline.
//
// The format takes a value for each %d, which is decimal with any sign; %x and %b, which show every digit; and %c,
// which is a byte. %% is a percent sign.
func (m *Module) Print(format string, values ...Signal) {
	if _, bad := meet(m, values...); bad.Exists() || !m.obeysIfs("this Print is made") {
		return
	}
	p, text := printing{when: m.enabled().AndNot(m.Reset()).n}, ""
	for rest := format; rest != ""; {
		before, after, found := strings.Cut(rest, "%")
		if text += before; !found {
			break
		}
		switch next := len(p.values); {
		case after == "" || !strings.Contains("dxbc%", after[:1]):
			m.Errorf("the format %q has a verb other than %%d, %%x, %%b, %%c and %%%%", format)
			return
		case after[0] == '%':
			text += "%"
		case next == len(values):
			m.Errorf("the format %q needs more than %d values", format, len(values))
			return
		case after[0] == 'c' && values[next].Width() != 8:
			m.Errorf("%%c needs 8 bits, not %v", values[next].Type())
			return
		default:
			signed := after[0] == 'd' && values[next].Type().signed
			p.pieces = append(p.pieces, netlist.Piece{Text: text, Verb: rune(after[0]), Signed: signed})
			p.values, text = append(p.values, values[next].n), ""
		}
		rest = after[1:]
	}
	if len(p.values) < len(values) {
		m.Errorf("the format %q takes %d values, not %d", format, len(p.values), len(values))
	}
	p.pieces = append(p.pieces, netlist.Piece{Text: text})
	m.prints = append(m.prints, p)
}

func (l *lowering) lowerPrint(from printing) {
	p := netlist.Print{When: l.node(from.when), Pieces: append([]netlist.Piece{}, from.pieces...)}
	for i, value := range from.values {
		p.Pieces[i].Value = l.node(value)
	}
	l.to.Prints = append(l.to.Prints, p)
}
