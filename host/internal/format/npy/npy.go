// Package npy reads NumPy's files of one array, a slice of its first axis at a time.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Magic starts every file.
const Magic = "\x93NUMPY"

const (
	maxHeaderBytes = 1 << 16
	maxValues      = 1 << 50 // so that no size overflows
	blockValues    = 1 << 18 // read at once
)

// errShort is the end of a file before that of its array.
var errShort = errors.New("the file breaks off before the end of its array")

// array is a file whose header has been read.
type array struct {
	shape []int

	data      io.Reader
	size      int // of a value, in bytes
	decode    func([]byte) float64
	isFortran bool // the first axis varies fastest
	raw       []byte

	spool *lines.Spool // all the data of an array in Fortran's order
	block []float64    // slices from there that are still to be returned
	taken int          // slices so far
}

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

// openArray reads the header.
func openArray(r io.Reader) (*array, error) {
	header, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	kind, order, shape := typeField.FindStringSubmatch(header), orderField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return nil, fmt.Errorf("the NumPy header is damaged: %s", lines.Quote(header))
	}
	a := &array{data: r, isFortran: order[1] == "True"}
	if kind != nil {
		a.size, a.decode = decoder(kind[2], kind[1] == ">")
	}
	if a.decode == nil {
		return nil, errors.New("the array does not hold plain real numbers: save array.astype(float)")
	}
	values := 1
	for field := range strings.FieldsFuncSeq(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		length, err := strconv.Atoi(field)
		if err != nil || length > maxValues/values {
			return nil, fmt.Errorf("the shape %s is past any limit", lines.Quote(shape[1]))
		} else if length == 0 {
			return nil, errors.New("the array is empty")
		}
		a.shape, values = append(a.shape, length), values*length
	}
	return a, nil
}

func readHeader(r io.Reader) (string, error) {
	var start [len(Magic) + 2]byte
	var length [4]byte
	if _, err := io.ReadFull(r, start[:]); err != nil {
		return "", short(err)
	}
	lengthBytes := 4
	if version := start[len(Magic)]; version == 1 {
		lengthBytes = 2
	} else if version != 2 && version != 3 {
		return "", fmt.Errorf("version %d of NumPy's format is not known", version)
	}
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil {
		return "", short(err)
	} else if binary.LittleEndian.Uint32(length[:]) > maxHeaderBytes {
		return "", fmt.Errorf("the NumPy header is past the limit of %d bytes", maxHeaderBytes)
	}
	header := make([]byte, binary.LittleEndian.Uint32(length[:]))
	_, err := io.ReadFull(r, header)
	return string(header), short(err)
}

func short(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errShort
	}
	return err
}

func decoder(kind string, bigEndian bool) (size int, decode func([]byte) float64) {
	var order binary.ByteOrder = binary.LittleEndian
	if bigEndian {
		order = binary.BigEndian
	}
	size, _ = strconv.Atoi(kind[1:])
	return size, map[string]func([]byte) float64{
		"f8": func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) },
		"f4": func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) },
		"f2": func(b []byte) float64 { return half(order.Uint16(b)) },
		"i8": func(b []byte) float64 { return float64(int64(order.Uint64(b))) },
		"i4": func(b []byte) float64 { return float64(int32(order.Uint32(b))) },
		"i2": func(b []byte) float64 { return float64(int16(order.Uint16(b))) },
		"i1": func(b []byte) float64 { return float64(int8(b[0])) },
		"u8": func(b []byte) float64 { return float64(order.Uint64(b)) },
		"u4": func(b []byte) float64 { return float64(order.Uint32(b)) },
		"u2": func(b []byte) float64 { return float64(order.Uint16(b)) },
		"u1": func(b []byte) float64 { return float64(b[0]) },
	}[kind]
}

// half decodes a 16-bit float.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// next returns the next slice of an array of three axes, row by row, in the space given. Memory follows the data that
// are there, not the shape.
func (a *array) next(space []float64) ([]float64, error) {
	values, count := space[:0], a.shape[1]*a.shape[2]
	if a.isFortran {
		if len(a.block) == 0 {
			if err := a.gather(); err != nil {
				return nil, err
			}
		}
		values, a.block = append(values, a.block[:count]...), a.block[count:]
		return values, nil
	}
	for len(values) < count {
		raw := a.buffer(min(count-len(values), blockValues))
		if _, err := io.ReadFull(a.data, raw); err != nil {
			return nil, short(err)
		}
		for ; len(raw) > 0; raw = raw[a.size:] {
			values = append(values, a.decode(raw))
		}
	}
	return values, nil
}

func (a *array) buffer(values int) []byte {
	if cap(a.raw) < values*a.size {
		a.raw = make([]byte, values*a.size)
	}
	return a.raw[:values*a.size]
}

// gather collects a block of slices in Fortran's order, where each is spread over the whole file.
func (a *array) gather() error {
	slices, rows, columns := a.shape[0], a.shape[1], a.shape[2]
	if a.spool == nil {
		a.spool = &lines.Spool{InMemory: 1 << 20}
		if _, err := io.CopyN(a.spool, a.data, int64(slices*rows*columns*a.size)); err != nil {
			return short(err)
		}
	}
	count := min(max(blockValues/(rows*columns), 1), slices-a.taken)
	a.block = make([]float64, count*rows*columns)
	// One read takes in several runs of values if the stretches between them are short.
	for cell, runs := 0, max(4096/slices, 1); cell < rows*columns; cell += runs {
		runs = min(runs, rows*columns-cell)
		raw := a.buffer((runs-1)*slices + count)
		if _, err := a.spool.ReadAt(raw, int64((cell*slices+a.taken)*a.size)); err != nil {
			return err
		}
		for run := range runs {
			row, column := (cell+run)%rows, (cell+run)/rows
			for i := range count {
				a.block[(i*rows+row)*columns+column] = a.decode(raw[(run*slices+i)*a.size:])
			}
		}
	}
	a.taken += count
	return nil
}

// hasMore reports whether anything follows the array, once that has been read. It also brings out a failed checksum.
func (a *array) hasMore() (bool, error) {
	n, err := io.ReadFull(a.data, make([]byte, 1))
	if err == io.EOF {
		err = nil
	}
	return n > 0, err
}

// close frees any temporary file.
func (a *array) close() {
	if a.spool != nil {
		a.spool.Close()
	}
}
