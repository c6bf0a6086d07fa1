// Package hexfile reads the text that Verilog's $readmemh takes.
package hexfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// longestToken is the longest word or comment.
const longestToken = 1 << 20

// Read returns the words up to the last that the text gives. They must fit a memory of the given width and depth.
func Read(r io.Reader, width, depth int) ([]*big.Int, error) {
	t := tokens{line: 1}
	scanner := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	scanner.Buffer(nil, longestToken)
	scanner.Split(t.split)
	var words []*big.Int
	for address := 0; scanner.Scan(); {
		digits, isAddress := strings.CutPrefix(scanner.Text(), "@")
		digits = strings.ReplaceAll(digits, "_", "")
		number, ok := new(big.Int).SetString(digits, 16)
		switch {
		case !ok || strings.ContainsAny(digits, "+-"):
			return nil, fmt.Errorf("line %d: %.20q is no hexadecimal number", t.line, scanner.Text())
		case isAddress && number.Cmp(big.NewInt(int64(depth))) >= 0, !isAddress && address >= depth:
			return nil, fmt.Errorf("line %d: this lies past the last of %d words", t.line, depth)
		case isAddress:
			address = int(number.Int64())
		case number.BitLen() > width:
			return nil, fmt.Errorf("line %d: %.20s does not fit in %d bits", t.line, digits, width)
		case address < len(words) && words[address] != nil:
			return nil, fmt.Errorf("line %d: the word at @%x is given twice", t.line, address)
		default:
			words = append(words, make([]*big.Int, max(address+1-len(words), 0))...)
			words[address] = number
			address++
		}
	}
	if err := scanner.Err(); err != nil {
		return nil, fmt.Errorf("line %d: %w", t.line, err)
	}
	zero := new(big.Int)
	for i := range words {
		if words[i] == nil {
			words[i] = zero
		}
	}
	return words, nil
}

const blanks = " \t\r\n\f"

// tokens splits text into words, and counts lines.
type tokens struct{ line int }

func (t *tokens) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for advance < len(data) {
		rest := data[advance:]
		length, isWord := lengthOfFirst(rest)
		switch {
		case length >= 0:
		case !atEOF:
			return advance, nil, nil
		case bytes.HasPrefix(rest, []byte("/*")):
			return 0, nil, errors.New("a comment is not closed")
		default:
			length = len(rest)
		}
		if advance += length; isWord {
			return advance, rest[:length], nil
		}
		t.line += bytes.Count(rest[:length], []byte("\n"))
	}
	return advance, nil, nil
}

// lengthOfFirst measures the blank, comment or word with which text starts. It is negative if that has no end yet.
func lengthOfFirst(text []byte) (length int, isWord bool) {
	switch {
	case strings.IndexByte(blanks, text[0]) >= 0:
		return 1, false
	case bytes.HasPrefix(text, []byte("//")):
		return bytes.IndexAny(text, "\r\n"), false
	case bytes.HasPrefix(text, []byte("/*")):
		if inner := bytes.Index(text[2:], []byte("*/")); inner >= 0 {
			return inner + 4, false
		}
		return -1, false
	}
	if rest := bytes.IndexAny(text[1:], blanks+"/"); rest >= 0 {
		return rest + 1, true
	}
	return -1, true
}
