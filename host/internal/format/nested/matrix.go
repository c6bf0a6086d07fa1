package nested

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// matrix gathers rows of one width. A missing number is NaN.
type matrix struct {
	values      []float64
	rows, width int
}

func isSeparator(c byte) bool { return c <= ' ' || c == ',' || c == ';' }

// readRow reads from after a row's opening bracket to its closing one.
func (m *matrix) readRow(in io.ByteReader) error {
	const longestNumber = 400
	first, afterComma := len(m.values), true
	var word []byte
	m.rows++
	for c := byte(0); c != ']' && c != ')'; {
		var err error
		switch c, err = in.ReadByte(); {
		case err != nil:
			return err
		case c == '[' || c == '(':
			return errors.New("the brackets are nested deeper than rows of numbers: save a batch as a NumPy array, .npy")
		case !isSeparator(c) && c != ']' && c != ')' && len(word) < longestNumber:
			word = append(word, c)
			continue
		case len(word) > 0:
			err, word, afterComma = m.add(string(word), len(m.values)-first), word[:0], false
		case c == ',' && afterComma:
			err = errors.New("a number is missing between commas: write null for no road")
		}
		if afterComma = afterComma || c == ','; err != nil {
			return fmt.Errorf("row %d: %w", m.rows, err)
		}
	}
	width := len(m.values) - first
	if m.width = cmp.Or(m.width, width); width == 0 || width != m.width {
		return fmt.Errorf("row %d has %d numbers where %d are expected", m.rows, width, max(m.width, 2))
	}
	return nil
}

func (m *matrix) add(word string, column int) error {
	value, err := reading.Coordinate(word)
	if err != nil {
		switch strings.ToLower(word) {
		case "null", "none", "nan":
			value = math.NaN()
		case "inf", "infinity":
			value = reading.NoRoad
		default:
			return notANumber(word, err.Error())
		}
	}
	switch {
	case column >= reading.MaxSquare || m.width > 2 && m.rows > reading.MaxSquare:
		return reading.ErrTooManyDistances
	case m.rows > instance.MaxCities:
		return reading.ErrTooManyCities
	}
	m.values = append(m.values, value)
	return nil
}

func notANumber(word, fault string) error {
	if strings.HasPrefix(word, "...") {
		return errors.New(`"..." stands for numbers that the print left out: save the whole array, as with numpy.save`)
	}
	return fmt.Errorf("%s %s", lines.Quote(word), fault)
}

// hasIdleDiagonal reports whether every city is as far from itself as the first is.
func (m *matrix) hasIdleDiagonal() bool {
	for i := range m.rows {
		if cmp.Compare(m.values[i*(m.width+1)], m.values[0]) != 0 {
			return false
		}
	}
	return true
}
