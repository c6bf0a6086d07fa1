package lines

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/foreign"
)

// unzip undoes any gzip, and also returns the first bytes.
func unzip(r io.Reader) (data io.Reader, head []byte, err error) {
	buffered := bufio.NewReader(r)
	if head, err = peek(buffered); bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(buffered); err != nil {
			return nil, nil, fmt.Errorf("the gzip data is damaged: %w", err)
		}
		buffered = bufio.NewReader(gzipErrors{unzipped})
		head, err = peek(buffered)
	}
	return buffered, head, err
}

// decode undoes gzip, and the encoding that the file marks or else the one named.
func decode(r io.Reader, encodingName string) (io.Reader, error) {
	buffered, head, err := unzip(r)
	if err != nil {
		return nil, err
	}

	found := markedEncoding(head[:min(len(head), 64)])
	if found == nil {
		if err := foreign.Check(head); err != nil {
			return nil, err
		}
	}
	if found == nil && encodingName != "" {
		if found, err = namedEncoding(encodingName); err != nil {
			return nil, err
		}
	}
	if found == nil {
		found = declaredEncoding(head)
	}
	if found == nil {
		return buffered, nil
	}
	return found.NewDecoder().Reader(buffered), nil
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(r.Size())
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

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// declaredEncoding returns the code page that XML names, if any. Editors save a file in another encoding and leave the
// declaration as it was, so it is not believed of Unicode, nor against letters that are sound UTF-8.
func declaredEncoding(head []byte) encoding.Encoding {
	match := xmlDeclaration.FindSubmatch(head)
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) || utf8.Valid(head) && utf8.RuneCount(head) < len(head) {
		return nil
	}
	found, _ := namedEncoding(string(match[1])) // an unknown one is guessed at, with a notice
	return found
}

const guessedEncoding = "is not UTF-8 and is read as Windows-1252; --encoding names another code page"

// mended returns the text with each byte that is not UTF-8 read as Windows-1252, and without the marks at its ends.
func mended(text io.Reader, notice func(string)) io.Reader {
	return transform.NewReader(text, &mender{notice: notice})
}

type mender struct {
	transform.NopResetter
	notice           func(string)
	started, guessed bool
}

func (m *mender) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	defer func() { m.started = m.started || read > 0 }()
	for read < len(src) {
		if b := src[read]; b < utf8.RuneSelf && b != '\x1a' && written < len(dst) { // nearly all
			dst[written], written, read = b, written+1, read+1
			continue
		}
		c, size := utf8.DecodeRune(src[read:])
		switch {
		case len(dst)-written < utf8.UTFMax:
			return written, read, transform.ErrShortDst
		case c == '\ufeff' && !m.started && read == 0, c == '\x1a':
			c = ' '
		case c != utf8.RuneError || size > 1:
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			if c = charmap.Windows1252.DecodeByte(src[read]); !m.guessed {
				m.guessed = true
				m.notice("the file " + guessedEncoding)
			}
		}
		written, read = written+utf8.EncodeRune(dst[written:], c), read+size
	}
	return written, read, nil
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
