// Package drill reads Excellon drill files, and writes them again with each tool's holes in another order.
//
// All but the holes stays where it was. Each hole leaves a vacancy, which another hole of the same tool and block
// fills. Blocks are parted by walls: the lines that may change how the holes after them are made.
package drill

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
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

// Is reports whether a file has Excellon's header, or else a hole and another of its commands.
func Is(file *lines.File) bool {
	has := func(matches func(code string) bool) bool {
		return slices.ContainsFunc(file.Head, func(line lines.Line) bool { return matches(codeOf(line.Text)) })
	}
	tool := has(toolDefinition.MatchString)
	header := has(func(code string) bool { return code == "M48" })
	if has(func(code string) bool { return code == "%" || code == "G90" || code == "M30" }) && has(holeCommand.MatchString) {
		return true
	}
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
	holes   []hole  // of each city
	batches [][]int // the cities of each tool in each block, in the file's order
	format  string  // as the user gave it
	unit    string
	newline string
}

// programLine is text to keep, or a vacancy.
type programLine struct {
	text    string
	vacancy bool
	blanks  int32 // lines before it
}

type hole struct {
	site
	command string
}

// site is all that must stay true of a hole.
type site struct {
	instance.Point
	batch
}

// batch is what holes must share to change places.
type batch struct {
	tool, block int
	size        float64
}

func (s site) String() string {
	return fmt.Sprintf("(%v, %v) with tool T%d in block %d", s.X, s.Y, s.tool, s.block+1)
}
