// Package drill reads Excellon drill files, and writes them again with each tool's holes in another order.
//
// All but the holes stays where it was. Each hole leaves a vacancy, which another hole of the same tool fills.
package drill

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// Limits on a file.
const (
	MaxBytes = 64 << 20
	MaxLines = 2_000_000 // with each repeated hole as one
	MaxTools = 999
)

var (
	toolDefinition = regexp.MustCompile(`^T\d+([BCFHSZ][\d.]+)*$`)
	holeCommand    = regexp.MustCompile(`^X[-+\d.]+Y[-+\d.]+$`)
)

// Is reports whether a file has Excellon's header, or else a tool and a hole.
func Is(file *lines.File) bool {
	has := func(matches func(code string) bool) bool {
		return slices.ContainsFunc(file.Head, func(line lines.Line) bool { return matches(codeOf(line.Text)) })
	}
	tool := has(toolDefinition.MatchString)
	header := has(func(code string) bool { return code == "M48" })
	return header && (tool || has(func(code string) bool { return code == "M30" })) || (header || tool) && has(holeCommand.MatchString)
}

// codeOf returns a line's command, in capitals and without spaces or a comment.
func codeOf(text string) string {
	text, _, _ = strings.Cut(text, ";")
	return strings.ToUpper(strings.Join(strings.Fields(text), ""))
}

// program is a drill file with its holes lifted out.
type program struct {
	lines   []programLine
	holes   []string // the command that drills each city
	tools   [][]int  // the cities of each tool, in the file's order
	newline string
}

// programLine is text to keep, or a vacancy.
type programLine struct {
	text    string
	vacancy bool
	blanks  int32 // lines before it
}

// Reorder writes the file again. The tour must take one tool's holes after another's.
func (p *program) Reorder(w io.Writer, tour instance.Tour) error {
	in := instance.Instance{Cities: make([]instance.Point, len(p.holes)), Batches: p.tools}
	if err := in.Check(tour); err != nil {
		return err
	}
	fillers := make([]int, len(tour))
	for i, vacancy := range slices.Concat(p.tools...) {
		fillers[vacancy] = tour[i]
	}
	out := bufio.NewWriter(w)
	for _, line := range p.lines {
		if line.vacancy {
			line.text, fillers = p.holes[fillers[0]], fillers[1:]
		}
		out.WriteString(strings.Repeat(p.newline, int(line.blanks)) + line.text + p.newline)
	}
	return out.Flush()
}
