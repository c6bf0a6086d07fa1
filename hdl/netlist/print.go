package netlist

import (
	"fmt"
	"strings"
)

// Print writes text in a simulation, at each edge of the module's clock at which the bit When is set.
type Print struct {
	When   *Node
	Pieces []Piece
}

// Piece is some text, and then a value unless Value is nil.
type Piece struct {
	Text   string
	Value  *Node
	Verb   rune // d, x, b or c
	Signed bool // whether d reads two's complement
}

// Format returns the print as a format for package fmt.
func (p Print) Format() string {
	var format strings.Builder
	for _, piece := range p.Pieces {
		format.WriteString(strings.ReplaceAll(piece.Text, "%", "%%"))
		switch piece.Verb {
		case 'x':
			fmt.Fprintf(&format, "%%0%dx", (piece.Value.Width+3)/4)
		case 'b':
			fmt.Fprintf(&format, "%%0%db", piece.Value.Width)
		case 'd', 'c':
			format.WriteString("%" + string(piece.Verb))
		}
	}
	return format.String()
}

// Operands returns When and the values.
func (p Print) Operands() []*Node {
	nodes := []*Node{p.When}
	for _, piece := range p.Pieces {
		if piece.Value != nil {
			nodes = append(nodes, piece.Value)
		}
	}
	return nodes
}
