// Package lines reads text files as people save them: zipped or not, in any encoding, with any line ending.
package lines

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Line is a line of text that is not blank.
type Line struct {
	Number int
	Text   string // UTF-8, without the line ending
}

// Errorf returns an error that names the line.
func (l Line) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.Number, fmt.Errorf(format, args...))
}

// Reader yields the lines of a file that are not blank.
type Reader struct {
	scanner  *bufio.Scanner
	notice   func(string)
	number   int
	searched int // bytes of the unfinished line that hold no line ending
	guessed  bool
	err      error
}

func newReader(text io.Reader, longestLine int, notice func(string)) *Reader {
	r := &Reader{scanner: bufio.NewScanner(text), notice: notice}
	room := max(longestLine+len("\r\n"), 64<<10) // taken at once, since doubling would need twice as much
	r.scanner.Buffer(make([]byte, room), room)
	r.scanner.Split(r.split)
	return r
}

// Err returns what stopped the reading short, if anything has.
func (r *Reader) Err() error { return r.err }

// Next returns the next line, or false at the end of the file or after an error.
func (r *Reader) Next() (Line, bool) {
	for r.err == nil && r.scanner.Scan() {
		r.number++
		if text := r.text(r.scanner.Bytes()); strings.TrimSpace(text) != "" {
			return Line{r.number, text}, true
		}
	}
	if r.err == nil {
		r.err = r.scanner.Err()
	}
	return Line{}, false
}

func (r *Reader) text(line []byte) string {
	// Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
	line = bytes.TrimSuffix(bytes.TrimPrefix(line, []byte("\ufeff")), []byte("\x1a"))
	if utf8.Valid(line) {
		return string(line)
	}
	if !r.guessed {
		r.guessed = true
		r.notice(fmt.Sprintf("line %d %s", r.number, guessedEncoding))
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(line) // every byte has a meaning
	return string(decoded)
}

// split ends a line at LF, CRLF or CR, and refuses the control characters that only binary files hold.
func (r *Reader) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for i := r.searched; i < len(data); i++ {
		switch c := data[i]; {
		case c > '\r':
		case c < '\t':
			return 0, nil, errBinary(r.number+1, c)
		case c == '\r' && i+1 == len(data) && !atEOF:
			r.searched = i
			return 0, nil, nil
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			r.searched = 0
			return i + 2, data[:i], nil
		case c == '\r' || c == '\n':
			r.searched = 0
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		r.searched = 0
		return len(data), data, nil
	}
	r.searched = len(data)
	return 0, nil, nil
}

// Keyword splits a TSPLIB header line into its upper-case keyword and its value, whatever the spacing.
// The keyword is empty if the line does not start with a letter.
func (l Line) Keyword() (keyword, value string) {
	text := strings.TrimSpace(l.Text)
	if c := text[0] | ' '; c < 'a' || c > 'z' {
		return "", text
	}
	end := strings.IndexFunc(text, func(c rune) bool { return c == ':' || c == '=' || unicode.IsSpace(c) })
	if end < 0 {
		end = len(text)
	}
	const longestKeyword = 64
	return strings.ToUpper(text[:min(end, longestKeyword)]), strings.TrimSpace(strings.TrimLeft(strings.TrimSpace(text[end:]), ":="))
}

// Quote shortens a user's text and quotes it for a message.
func Quote(text string) string {
	const most = 40
	if len(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}

// OneLine turns the control characters of a user's text to blanks, so that it stays on its line.
func OneLine(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
}
