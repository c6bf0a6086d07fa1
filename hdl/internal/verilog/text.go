package verilog

import (
	"fmt"
	"math/big"
	"strings"
	"unicode"
)

const (
	indent    = "  "
	lineWidth = 120
)

// section is a run of lines.
type section struct {
	strings.Builder
	title string // of the last heading
}

// heading adds a comment, unless the lines above are already under it.
// The dashes keep a title such as "synthesis translate_off" from being a directive.
func (s *section) heading(depth int, title string) {
	if title == "" || title == s.title {
		return
	}
	if s.Len() > 0 && !strings.HasSuffix(s.String(), "begin\n") {
		s.WriteByte('\n')
	}
	s.title = title
	for line := range strings.Lines(title) {
		words := strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
		s.WriteString(strings.Repeat(indent, depth) + strings.Join(append([]string{"// --"}, words...), " ") + "\n")
	}
}

// line adds a line, folded if it is too long.
func (s *section) line(depth int, format string, args ...any) {
	text, margin := fmt.Sprintf(format, args...), strings.Repeat(indent, depth)
	for continued := margin + indent + indent; ; margin = continued {
		at := foldPoint(text, max(lineWidth-len(margin), lineWidth/2))
		s.WriteString(margin + text[:at] + "\n")
		if at == len(text) {
			return
		}
		text = text[at+1:]
	}
}

// foldPoint returns the blank at which to end a line of at most room bytes: the last of the least nested ones that
// come after a comma or before an operator.
func foldPoint(text string, room int) int {
	if len(text) <= room || strings.Contains(text[:room], `"`) {
		return len(text)
	}
	best, bestDepth, depth := len(text), len(text), 0
	for i := 1; i < len(text)-1 && (i <= room || best == len(text)); i++ {
		switch text[i] {
		case '(', '{', '[':
			depth++
		case ')', '}', ']':
			depth--
		case ' ':
			fits := text[i-1] == ',' || strings.IndexByte(":&|^+-", text[i+1]) >= 0
			if fits && i > room/3 && depth <= bestDepth {
				best, bestDepth = i, depth
			}
		}
	}
	return best
}

// paragraph adds other after a blank line.
func (s *section) paragraph(other *section) {
	if s.Len() > 0 && other.Len() > 0 {
		s.WriteByte('\n')
	}
	s.WriteString(other.String())
}

func span(width int) string {
	if width == 1 {
		return ""
	}
	return fmt.Sprintf("[%d:0] ", width-1)
}

func literal(width int, value *big.Int) string {
	switch {
	case width == 1:
		return "1'b" + value.String()
	case value.BitLen() <= 12:
		return fmt.Sprintf("%d'd%d", width, value)
	}
	return fmt.Sprintf("%d'h%x", width, value)
}
