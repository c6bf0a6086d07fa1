package verilog

import (
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// prints writes plain text in a user's own test bench. Package sim defines a macro to get a line of numbers for each
// print instead, which it can tell from other output and put in a fixed order.
func (p *printer) prints() {
	if len(p.module.Prints) == 0 || p.purpose != Simulation {
		return
	}
	var out section
	p.always(&out, p.module.Clock)
	for _, statement := range p.module.Prints {
		p.user = "print"
		plain, numbers, values := "", fmt.Sprintf("=print= %%0t %%m =%x", statement.Format()), ""
		for _, piece := range statement.Pieces {
			if plain += strings.ReplaceAll(piece.Text, "%", "%%"); piece.Value != nil {
				plain += map[rune]string{'d': "%0d", 'x': "%h", 'b': "%b", 'c': "%c"}[piece.Verb]
				numbers += " %0d"
				values += ", " + p.printed(piece)
			}
		}
		out.line(2, "%sbegin", p.guard("print", statement.When))
		out.line(0, "`ifdef TOURMALINE_HARNESS")
		out.line(3, "$display(%s, $time%s);", ident.Quote(numbers), values)
		out.line(0, "`else")
		out.line(3, "$write(%s%s);", ident.Quote(plain), values)
		out.line(0, "`endif")
		out.line(2, "end")
	}
	out.line(1, "end")
	p.processes.paragraph(&out)
}

func (p *printer) printed(piece netlist.Piece) string {
	if piece.Signed {
		return "$signed(" + p.whole(piece.Value) + ")"
	}
	return p.whole(piece.Value)
}
