package lines

import (
	"errors"
	"io"
	"strings"
)

// File is text that is read in three steps: its Head tells the format, Survey holds it to that format's limits, and
// only then do Lines or Text hand it to a parser. So nothing is built from a file that is too large.
type File struct {
	Head []Line // the first lines, of which the last may be cut short
	Size Size   // set by Survey

	source   *replay
	encoding string
	hasCRLF  bool
}

// The most that Head holds.
const (
	HeadLines = 1000
	headBytes = 128 << 10
)

// Open reads the head of r. With no mark in the file and no encoding named, text that is not UTF-8 is read as
// Windows-1252.
func Open(r io.Reader, encoding string) (*File, error) {
	f := &File{source: newReplay(r), encoding: encoding}
	text, err := f.decoded()
	if err == nil {
		head := newReader(io.LimitReader(text, headBytes), headBytes, func(string) {})
		for line, ok := head.Next(); ok && len(f.Head) < HeadLines; line, ok = head.Next() {
			f.Head = append(f.Head, line)
		}
		err = head.Err()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close frees what was kept of a pipe. It leaves the reader that Open was given as it is.
func (f *File) Close() { f.source.close() }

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
