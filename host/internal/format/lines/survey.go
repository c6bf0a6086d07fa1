package lines

import (
	"cmp"
	"fmt"
)

// Limits on any text after unzipping. They leave room for the most cities that an instance may have.
const (
	MaxBytes     = 2 << 30
	MaxLines     = 64_000_000
	MaxLineBytes = 256 << 20 // a whole tour may be on one line
)

// RoomFor returns the limit on a line that may hold so many numbers: 32 bytes for each, in whole MiB.
func RoomFor(numbers int) int { return min(numbers>>15+1, MaxLineBytes>>20) << 20 }

// Limits are a format's own, which are tighter than those on any text. Zero sets none.
type Limits struct {
	Bytes     int64
	LineBytes int
	Check     func(soFar Size) error
}

// Size is how much a file holds.
type Size struct {
	Bytes       int64
	LongestLine int // in bytes
	Lines       int // that are not blank
	Rows        int // lines that hold a digit
	Words       int // runs of anything but ASCII space
}

// surveyor counts the text that is written to it.
type surveyor struct {
	Size
	limits  Limits
	hasCRLF bool

	line, lineBytes   int // the number of the unfinished line, and its length so far
	hasWord, hasDigit bool
	last              byte
}

func (s *surveyor) Write(text []byte) (int, error) {
	mostBytes, mostLineBytes := cmp.Or(s.limits.Bytes, MaxBytes), cmp.Or(s.limits.LineBytes, MaxLineBytes)
	for _, c := range text {
		switch {
		case c == '\n' || c == '\r':
			s.endLine(c)
		case c < '\t':
			return 0, errBinary(s.line, c)
		case s.lineBytes == mostLineBytes:
			return 0, fmt.Errorf("line %d is past the limit of %d MiB", s.line, mostLineBytes>>20)
		default:
			s.lineBytes++
			s.hasDigit = s.hasDigit || c-'0' < 10
			if c > ' ' && s.last <= ' ' {
				s.Words++
				s.hasWord = true
			}
		}
		s.last = c
	}
	// The survey itself adds a last line ending.
	switch s.Bytes += int64(len(text)); {
	case s.Bytes > mostBytes+1:
		return 0, fmt.Errorf("the file is past the limit of %d MiB of text", mostBytes>>20)
	case s.line > MaxLines+2:
		return 0, fmt.Errorf("the file is past the limit of %d lines", MaxLines)
	case s.limits.Check != nil:
		return len(text), s.limits.Check(s.Size)
	}
	return len(text), nil
}

func (s *surveyor) endLine(c byte) {
	if c == '\r' || s.last != '\r' {
		s.line++
	} else {
		s.hasCRLF = true
	}
	if s.hasWord {
		s.Lines++
	}
	if s.hasDigit {
		s.Rows++
	}
	s.LongestLine = max(s.LongestLine, s.lineBytes)
	s.lineBytes, s.hasWord, s.hasDigit = 0, false, false
}

func errBinary(line int, c byte) error {
	return fmt.Errorf("line %d: this is a binary file, not text (byte 0x%02x)", line, c)
}
