package lines

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// File is text that is read in three steps: its Head tells the format, Survey holds it to that format's limits, and
// only then do Lines or Text hand it to a parser. So nothing is built from a file that is too large.
type File struct {
	Head []Line // the first lines, of which the last may be cut short
	Size Size   // set by Survey

	source    *replay
	encoding  string
	hasCRLF   bool
	headIsAll bool
}

// The most that Head holds.
const (
	HeadLines = 1000
	headBytes = 128 << 10
)

// New reads nothing yet. With no mark in the file and no encoding named, text that is not UTF-8 is read as
// Windows-1252.
func New(r io.Reader, encoding string) *File { return &File{source: newReplay(r), encoding: encoding} }

// Open is New and ReadHead.
func Open(r io.Reader, encoding string) (*File, error) {
	f := New(r, encoding)
	if err := f.ReadHead(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// StartsWith looks at the unzipped bytes. It leaves any error for ReadHead to find.
func (f *File) StartsWith(magic string) bool {
	_, head, _ := unzip(f.source.fromStart())
	return bytes.HasPrefix(head, []byte(magic))
}

// ReadHead sets Head, and refuses a file that is not text.
func (f *File) ReadHead() error {
	text, err := f.decoded()
	if err != nil {
		return err
	}
	start := &io.LimitedReader{R: text, N: headBytes}
	head := newReader(start, headBytes, func(string) {})
	for line, ok := head.Next(); ok && len(f.Head) < HeadLines; line, ok = head.Next() {
		f.Head = append(f.Head, line)
	}
	f.headIsAll = start.N > 0 && len(f.Head) < HeadLines
	return head.Err()
}

// HeadIsAll reports whether the file ends within its head.
func (f *File) HeadIsAll() bool { return f.headIsAll }

// HeadLines returns the lines of the head again, but for one that may be cut short.
func (f *File) HeadLines() *Reader {
	whole := f.Head
	if !f.headIsAll && len(whole) > 1 {
		whole = whole[:len(whole)-1]
	}
	var text strings.Builder
	for _, line := range whole {
		text.WriteString(line.Text + "\n")
	}
	return newReader(strings.NewReader(text.String()), text.Len(), func(string) {})
}

// Close frees what was kept of a pipe. It leaves the reader that Open was given as it is.
func (f *File) Close() { f.source.kept.Close() }

// Start returns the head as one text, without any leading space.
func (f *File) Start() string {
	var start strings.Builder
	for _, line := range f.Head {
		start.WriteString(line.Text + "\n")
	}
	return strings.TrimSpace(start.String())
}

// Survey reads the file through without keeping it, and stops at the first limit that it is past.
func (f *File) Survey(limits Limits) error {
	text, err := f.decoded()
	if err != nil {
		return err
	}
	s := surveyor{limits: limits, line: 1}
	if _, err := io.Copy(&s, io.MultiReader(text, strings.NewReader("\n"))); err != nil {
		return err
	}
	if f.Size, f.hasCRLF = s.Size, s.hasCRLF; f.Size.Lines == 0 || len(f.Head) == 0 && f.Size.Bytes < headBytes {
		return errors.New("the file is empty")
	}
	return nil
}

// Newline returns the line ending with which to write a surveyed file again.
func (f *File) Newline() string {
	if f.hasCRLF {
		return "\r\n"
	}
	return "\n"
}

// Lines returns the lines of a surveyed file. notice hears if their encoding had to be guessed.
func (f *File) Lines(notice func(string)) *Reader {
	text, err := f.decoded()
	if err != nil {
		return &Reader{err: err}
	}
	return newReader(text, f.Size.LongestLine, notice)
}

// Text returns a surveyed file as UTF-8, for a format that does not go by lines.
func (f *File) Text(notice func(string)) (io.Reader, error) {
	text, err := f.decoded()
	return mended(text, notice), err
}

func (f *File) decoded() (io.Reader, error) { return decode(f.source.fromStart(), f.encoding) }
