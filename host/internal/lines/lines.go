// Package lines reads text files as people save them: zipped or not, in any encoding, with any line ending.
package lines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Limits on the text after unzipping. They leave room for the most cities that an instance may have.
const (
	MaxBytes     = 2 << 30
	MaxLines     = 64_000_000
	MaxLineBytes = 256 << 20 // a whole tour may be on one line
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
	ahead    []Line
	number   int
	bytes    int64
	searched int // bytes of the unfinished line that hold no line ending
	guessed  bool
	err      error
}

// NewReader starts to read r. With no mark in the file and no encoding named, text that is not UTF-8 is read as
// Windows-1252, and notice hears of it.
func NewReader(r io.Reader, encoding string, notice func(string)) (*Reader, error) {
	text, err := decode(r, encoding)
	if err != nil {
		return nil, err
	}
	reader := &Reader{scanner: bufio.NewScanner(text), notice: notice}
	reader.scanner.Buffer(make([]byte, 64<<10), MaxLineBytes)
	reader.scanner.Split(reader.split)
	if len(reader.Peek(1)) == 0 && reader.err == nil {
		return nil, errors.New("the file is empty")
	}
	return reader, reader.err
}

// Next returns the next line, or false at the end of the file or after an error.
func (r *Reader) Next() (Line, bool) {
	if len(r.ahead) == 0 {
		return r.scan()
	}
	line := r.ahead[0]
	r.ahead = r.ahead[1:]
	return line, true
}

// Peek returns the lines to come, n or more of them if the file has so many, without taking them.
func (r *Reader) Peek(n int) []Line {
	for len(r.ahead) < n {
		line, ok := r.scan()
		if !ok {
			break
		}
		r.ahead = append(r.ahead, line)
	}
	return r.ahead
}

// Err returns what stopped the reading short, if anything has.
func (r *Reader) Err() error { return r.err }

// Skip passes over up to n lines without decoding them, and returns how many there were.
func (r *Reader) Skip(n int) (skipped int) {
	skipped = min(n, len(r.ahead))
	for r.ahead = r.ahead[skipped:]; skipped < n && r.advance(); {
		if len(bytes.TrimSpace(r.scanner.Bytes())) > 0 {
			skipped++
		}
	}
	return skipped
}

func (r *Reader) scan() (Line, bool) {
	for r.advance() {
		if text := r.text(r.scanner.Bytes()); strings.TrimSpace(text) != "" {
			return Line{r.number, text}, true
		}
	}
	return Line{}, false
}

// advance moves the scanner to the next line, blank or not, within the limits.
func (r *Reader) advance() bool {
	if r.err != nil {
		return false
	}
	if !r.scanner.Scan() {
		if r.err = r.scanner.Err(); errors.Is(r.err, bufio.ErrTooLong) {
			r.err = fmt.Errorf("line %d is past the limit of %d MiB", r.number+1, MaxLineBytes>>20)
		}
		return false
	}
	r.number++
	r.bytes += int64(len(r.scanner.Bytes()))
	if r.number > MaxLines {
		r.err = fmt.Errorf("the file is past the limit of %d lines", MaxLines)
	} else if r.bytes > MaxBytes {
		r.err = fmt.Errorf("the file is past the limit of %d GiB of text", MaxBytes>>30)
	}
	return r.err == nil
}

func (r *Reader) text(line []byte) string {
	// Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
	line = bytes.TrimSuffix(bytes.TrimPrefix(line, []byte("\ufeff")), []byte("\x1a"))
	if utf8.Valid(line) {
		return string(line)
	}
	if !r.guessed {
		r.guessed = true
		r.notice(fmt.Sprintf("line %d is not UTF-8 and is read as Windows-1252; --encoding names another code page", r.number))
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
			return 0, nil, fmt.Errorf("line %d: this is a binary file, not text (byte 0x%02x)", r.number+1, c)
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
	return strings.ToUpper(text[:end]), strings.TrimSpace(strings.TrimLeft(strings.TrimSpace(text[end:]), ":="))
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
