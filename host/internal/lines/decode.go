package lines

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode undoes gzip, and the encoding that the file marks or else the one named.
func decode(r io.Reader, encodingName string) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	head, err := peek(buffered)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(buffered); err != nil {
			return nil, fmt.Errorf("the gzip data is damaged: %w", err)
		}
		buffered = bufio.NewReader(gzipErrors{unzipped})
		head, err = peek(buffered)
	}
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return nil, errors.New("this is a zip archive or a workbook, not text: unpack it, or save it as CSV")
	}

	found := markedEncoding(head)
	if found == nil && encodingName != "" {
		if found, err = namedEncoding(encodingName); err != nil {
			return nil, err
		}
	}
	if found == nil {
		return buffered, nil
	}
	return found.NewDecoder().Reader(buffered), nil
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(64)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

// markedEncoding recognises a byte-order mark, and unmarked UTF-16 by its zero bytes.
func markedEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return encoding.Nop
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xff\xfe"), zeros[0] == 0 && zeros[1] > len(head)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), zeros[1] == 0 && zeros[0] > len(head)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func namedEncoding(name string) (encoding.Encoding, error) {
	if found, err := htmlindex.Get(name); err == nil {
		return found, nil
	}
	if found, _ := ianaindex.IANA.Encoding(name); found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("unknown encoding %q: use a name such as windows-1250, cp850 or shift_jis", name)
}

// gzipErrors says where a read error comes from, since "unexpected EOF" alone does not.
type gzipErrors struct{ io.Reader }

func (g gzipErrors) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = fmt.Errorf("the gzip data is damaged: %w", err)
	}
	return n, err
}
