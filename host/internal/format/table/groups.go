package table

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// groups sorts a table's rows into instances by one column. The rows of a group may be anywhere, so all are spooled
// first. Each run of rows of one group is a chunk, which starts with where the group's chunk before it lies.
type groups struct {
	column int
	list   []group
	index  map[string]int32

	spool   lines.Spool
	out     *bufio.Writer
	written int64
	chunk   []byte // the run so far
	current int32  // its group
}

type group struct {
	name  string
	last  extent
	fault error // the first in its rows
}

type extent struct{ offset, length int64 }

const (
	maxGroups     = 2_000_000
	extentBytes   = 16
	maxChunkBytes = 1 << 20
)

var errTooManyGroups = fmt.Errorf("the table is past the limit of %d groups", maxGroups)

// OpenGroups reads a table in which each value of one column is an instance.
func OpenGroups(file *lines.File, options reading.Options) (reading.Batch, error) {
	g := &groups{index: make(map[string]int32), spool: lines.Spool{InMemory: 1 << 20}}
	g.out = bufio.NewWriterSize(&g.spool, 64<<10)
	t := &table{options: options, groups: g}
	if options.Matrix {
		return reading.Batch{}, errors.New("--group needs a table of coordinates, not one of distances")
	}
	_, err := t.readFile(file)
	g.endChunk()
	if err = cmp.Or(err, g.out.Flush()); err != nil {
		g.spool.Close()
		return reading.Batch{}, err
	}
	g.index = nil
	return reading.Batch{Count: len(g.list), Close: g.spool.Close, All: func(yield func(*instance.Instance, error) bool) {
		for _, group := range g.list {
			if !yield(g.instance(t, group)) {
				return
			}
		}
	}}, nil
}

// find makes a row's group the current one.
func (g *groups) find(r row) (*group, error) {
	name := r.field(g.column)
	if len(g.list) > 0 && g.list[g.current].name == name && len(g.chunk) < maxChunkBytes {
		return &g.list[g.current], nil
	}
	g.endChunk()
	place, known := g.index[name]
	if !known && len(g.list) == maxGroups {
		return nil, r.Errorf("%w", errTooManyGroups)
	} else if !known {
		place, name = int32(len(g.list)), strings.Clone(name)
		g.index[name], g.list = place, append(g.list, group{name: name})
	}
	g.current = place
	return &g.list[place], nil
}

// fail blames a row's group, and no other.
func (g *groups) fail(r row, fault error) error {
	group, err := g.find(r)
	if err == nil && group.fault == nil {
		group.fault = fault
	}
	return err
}

func (g *groups) add(r row, c city) error {
	group, err := g.find(r)
	if err != nil {
		return err
	}
	word := binary.LittleEndian.AppendUint64
	if len(g.chunk) == 0 {
		g.chunk = word(word(g.chunk, uint64(group.last.offset)), uint64(group.last.length))
	}
	g.chunk = word(word(g.chunk, math.Float64bits(c.X)), math.Float64bits(c.Y))
	g.chunk = binary.AppendUvarint(g.chunk, uint64(c.line))
	for _, text := range [...]string{c.name, c.id, c.text} {
		g.chunk = append(binary.AppendUvarint(g.chunk, uint64(len(text))), text...)
	}
	return nil
}

func (g *groups) endChunk() {
	if len(g.chunk) > 0 {
		g.out.Write(g.chunk) // the writer keeps its first error for the end
		g.list[g.current].last = extent{g.written, int64(len(g.chunk))}
		g.written, g.chunk = g.written+int64(len(g.chunk)), g.chunk[:0]
	}
}

func (g *groups) instance(t *table, group group) (*instance.Instance, error) {
	name := cmp.Or(group.name, "(blank)")
	if group.fault != nil {
		return nil, &reading.Fault{Name: name, Err: group.fault}
	}
	var chunks [][]byte
	word := binary.LittleEndian.Uint64
	for at := group.last; at.length > 0; {
		chunk := make([]byte, at.length)
		if _, err := g.spool.ReadAt(chunk, at.offset); err != nil {
			return nil, err
		}
		chunks, at = append(chunks, chunk[extentBytes:]), extent{int64(word(chunk)), int64(word(chunk[8:]))}
	}
	cities := t.newGathering()
	for _, chunk := range slices.Backward(chunks) {
		number := func() int {
			value, size := binary.Uvarint(chunk)
			chunk = chunk[size:]
			return int(value)
		}
		for len(chunk) > 0 {
			c := city{Point: instance.Point{X: math.Float64frombits(word(chunk)), Y: math.Float64frombits(word(chunk[8:]))}}
			chunk = chunk[16:]
			c.line = number()
			for _, text := range [...]*string{&c.name, &c.id, &c.text} {
				length := number()
				*text, chunk = string(chunk[:length]), chunk[length:]
			}
			if err := cities.add(c); err != nil {
				return nil, &reading.Fault{Name: name, Err: err}
			}
		}
	}
	in := cities.instance(t, func(string) {})
	in.Name = name
	return in, nil
}
