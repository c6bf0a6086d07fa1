// Package nested reads lists of lists of numbers: as programs print them, and within OSRM's table.
package nested

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// MaxBytes bounds a file.
const MaxBytes = 1 << 30

var (
	// What may stand before the brackets: titles, comments, a variable's name and the call that makes an array.
	opening = regexp.MustCompile(`^(?:[^\[\]{}<"\n]*\n){0,8}?[ \t]*(?:[\w ]+=\s*)?(?:[\w.]*(?:array|tensor|matrix)\(\s*)?` +
		`(\[\s*(?:\[|\([^()\n]*\)\s*,\s*\())[\s\[]*(?i:[-+.\d]|null|none|nan|inf)`)
	closing = regexp.MustCompile("^[\\s;)`]*(,\\s*dtype\\s*=\\s*[\\w.]+\\s*\\))?\\s*$")
)

// IsBrackets reports whether a file starts with rows of numbers in brackets.
func IsBrackets(file *lines.File) bool {
	match := opening.FindStringSubmatchIndex(file.Start())
	isRow := func(line string) bool { return strings.ContainsAny(line, ",;\t") && !strings.HasPrefix(line, "#") }
	// A table may have such a cell, but then it has a header or other rows.
	return match != nil && !slices.ContainsFunc(strings.Split(file.Start()[:match[2]], "\n"), func(line string) bool {
		return isRow(strings.TrimRight(line, ",;\t"))
	})
}

// ReadBrackets reads rows of two coordinates, or a square of distances.
func ReadBrackets(file *lines.File, options reading.Options) (*instance.Instance, error) {
	text, err := surveyed(file, options)
	if err != nil {
		return nil, err
	}
	in, err := skipTo('[', text, options.Notice)
	var m matrix
	for c := byte(0); err == nil && c != ']'; {
		if c, err = in.ReadByte(); c == '[' || c == '(' {
			err = m.readRow(in)
		} else if err == nil && c != ']' && !isSeparator(c) {
			rest, _ := in.Peek(8)
			err = fmt.Errorf("after row %d: %w", m.rows, notANumber(strings.TrimSpace(string(c)+string(rest)), "is not a row"))
		}
	}
	if err != nil {
		return nil, brokeOff(err)
	}
	if err := checkEnd(in); err != nil {
		return nil, err
	}
	return m.instance(options)
}

// skipTo reads past the first bracket.
func skipTo(bracket byte, text io.Reader, notice func(string)) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(text, 64<<10)
	before, err := in.ReadString(bracket)
	if title, _, isTitle := strings.Cut(strings.TrimSpace(before), "\n"); isTitle {
		notice(fmt.Sprintf("%s is taken as a title", lines.Quote(strings.TrimSpace(title))))
	}
	return in, err
}

// checkEnd allows after the last bracket only what ends a statement or a block of Markdown.
func checkEnd(text io.Reader) error {
	const most = 1 << 16
	rest, err := io.ReadAll(io.LimitReader(text, most))
	if err == nil && (!closing.Match(rest) || len(rest) == most) {
		return fmt.Errorf("the file goes on after its last bracket: %s", lines.Quote(strings.TrimSpace(string(rest))))
	}
	return err
}

func surveyed(file *lines.File, options reading.Options) (io.Reader, error) {
	if err := file.Survey(lines.Limits{Bytes: MaxBytes}); err != nil {
		return nil, err
	}
	return file.Text(options.Notice)
}

func brokeOff(err error) error {
	if err == io.EOF {
		return errors.New("the file breaks off before its last bracket")
	}
	return err
}

func (m *matrix) instance(options reading.Options) (*instance.Instance, error) {
	switch {
	case m.width == 2 && !options.Matrix:
		return reading.FromCoordinates(m.values)
	case m.rows != m.width:
		return nil, fmt.Errorf("there are %d rows of %d numbers: expected rows of x and y, or a square of distances", m.rows, m.width)
	case !options.Matrix && !m.hasIdleDiagonal():
		return nil, errors.New("the rows are a square, but its diagonal is not that of distances: give --matrix if they are")
	}
	return reading.FromDistances(m.rows, m.values, options)
}
