package lines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
)

// A batch is not surveyed, but read as a stream of any length. That is a pipe's last reading, so nothing more is kept.

// IsPipe reports whether the file can be streamed only once.
func (f *File) IsPipe() bool { return f.source.file == nil }

// StreamBytes returns the unzipped data.
func (f *File) StreamBytes() (io.Reader, error) {
	data, _, err := unzip(f.source.forLastTime())
	return data, err
}

// ErrLongLine is the fault of one line of a stream, which goes on after it.
var ErrLongLine = errors.New("the line is past the limit")

// StreamLines yields the lines that are not blank, whatever bytes they hold.
func (f *File) StreamLines(mostBytes int) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		text, err := decode(f.source.forLastTime(), f.encoding)
		if err != nil {
			yield(Line{}, err)
			return
		}
		in := bufio.NewReaderSize(&withLineFeeds{Reader: text}, 64<<10)
		var whole []byte
		for number := 1; err != io.EOF; number++ {
			line, size := Line{Number: number}, 0
			for whole, err = whole[:0], bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
				var part []byte
				if part, err = in.ReadSlice('\n'); len(whole) <= mostBytes {
					whole = append(whole, part...)
				}
				if size += len(part); size > MaxLineBytes { // it may never end
					err = fmt.Errorf("line %d is past the limit of %d MiB", number, mostBytes>>20)
				}
			}
			if err != nil && err != io.EOF {
				yield(line, err)
				return
			} else if len(whole) > mostBytes {
				if !yield(line, line.Errorf("%w", fmt.Errorf("%w of %d MiB", ErrLongLine, mostBytes>>20))) {
					return
				}
				continue
			}
			line.Text = strings.Trim(string(whole), " \n\ufeff\x1a")
			if strings.TrimSpace(line.Text) != "" && !yield(line, nil) {
				return
			}
		}
	}
}

// withLineFeeds turns CR into LF, and the LF of a CRLF into a blank at the start of the next line.
type withLineFeeds struct {
	io.Reader
	afterCR bool
}

func (r *withLineFeeds) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for rest := p[:n]; len(rest) > 0; {
		if r.afterCR && rest[0] == '\n' {
			rest[0] = ' '
		}
		i := bytes.IndexByte(rest, '\r')
		if r.afterCR = i >= 0; i < 0 {
			break
		}
		rest[i], rest = '\n', rest[i+1:]
	}
	return n, err
}
