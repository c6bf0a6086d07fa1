package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// point is a place on the die, in rows of slices.
type point struct{ x, y float32 }

// columnPitch is the rows that cost as much to cross as one column.
const columnPitch = 1.5

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

func (a point) distance(b point) float32 { return abs(a.x-b.x) + abs(a.y-b.y) }

type siteKind uint8

const (
	slice siteKind = iota
	blockRAM
	multiplier
)

type siteID int32

// none is no site, or no atom.
const none = -1

// site is a slice, a block RAM of 36 kbit or a DSP.
type site struct {
	point
	kind     siteKind
	holdsRAM bool   // its LUTs can be memory
	above    siteID // where its carry or its cascade goes
	contents
}

// contents is what is on a site. A slice has four LUTs, each with a flip-flop behind it, and four inputs that pass the
// LUTs by and so serve a flip-flop on its own. All its flip-flops share their clock, enable and reset.
type contents struct {
	seats    [2][4]atomID // by role
	controls controlSet
	sharers  int8 // the atoms that need those controls
}

var vacant = contents{seats: [2][4]atomID{{none, none, none, none}, {none, none, none, none}}}

type die struct {
	sites         []site
	names         []string // the start of the names of each site's parts
	columns, rows int
	grid          [][2]siteID // by column and row
	tileColumns   map[int]int // nextpnr numbers the tiles otherwise than their names do
	tileRows      map[int]int
}

type tile struct {
	X          int `json:"grid_x"`
	Y          int `json:"grid_y"`
	Type       string
	Sites      map[string]string
	Prohibited []string `json:"prohibited_sites"`
}

// mostColumns and mostRows are well beyond the largest part of the family.
const mostColumns, mostRows = 1000, 1000

func readDie(path string) (*die, error) {
	var tiles map[string]tile
	if err := readJSON(path, &tiles); err != nil {
		return nil, err
	}
	d := &die{tileColumns: map[int]int{}, tileRows: map[int]int{}}
	for _, name := range slices.Sorted(maps.Keys(tiles)) {
		t := tiles[name]
		kind, _, _ := strings.Cut(t.Type, "_")
		if !slices.Contains([]string{"CLBLL", "CLBLM", "BRAM", "DSP"}, kind) || len(t.Sites) == 0 || len(t.Prohibited) > 0 {
			continue
		}
		var column, row uint16
		if _, err := fmt.Sscanf(strings.TrimPrefix(name, t.Type), "_X%dY%d", &column, &row); err != nil ||
			column >= mostColumns || row >= mostRows {
			return nil, fmt.Errorf("%s: the tile %s has no place in its name", path, name)
		}
		d.addTile(kind, t, int(column), int(row))
	}
	if len(d.sites) == 0 {
		return nil, fmt.Errorf("%s has no slices", path)
	}
	d.link()
	return d, nil
}

func (d *die) addTile(kind string, t tile, column, row int) {
	add := func(name string, kind siteKind, rowsUp int, holdsRAM bool) {
		at := point{float32(column) * columnPitch, float32(row + rowsUp)}
		d.sites = append(d.sites, site{point: at, kind: kind, holdsRAM: holdsRAM, above: none, contents: vacant})
		d.names = append(d.names, fmt.Sprintf("X%dY%d/%s", t.X, t.Y, name))
		d.columns, d.rows = max(d.columns, column+1), max(d.rows, row+rowsUp+1)
	}
	switch d.tileColumns[t.X], d.tileRows[t.Y] = column, row; kind {
	case "BRAM":
		add("", blockRAM, 2, false)
	case "DSP":
		add("DSP48_X0Y0.", multiplier, 1, false)
		add("DSP48_X0Y1.", multiplier, 3, false)
	default:
		add("SLICE_X0Y0.", slice, 0, kind == "CLBLM")
		add("SLICE_X1Y0.", slice, 0, false)
	}
}

func (d *die) link() {
	d.grid = slices.Repeat([][2]siteID{{none, none}}, d.columns*d.rows)
	for id, s := range d.sites {
		column, row := s.cell()
		pair := &d.grid[column*d.rows+row]
		pair[slices.Index(pair[:], none)&1] = siteID(id)
	}
	for id := range d.sites {
		s := &d.sites[id]
		column, row := s.cell()
		side := slices.Index(d.grid[column*d.rows+row][:], siteID(id)) & 1
		reach := map[siteKind]int{slice: 1, multiplier: 3}[s.kind]
		for up := reach; up > 0; up-- {
			if next := d.sitesAt(column, row+up)[side]; next != none && d.sites[next].kind == s.kind {
				s.above = next
			}
		}
	}
}

// cell returns the nearest column and row.
func (a point) cell() (column, row int) { return int(a.x/columnPitch + 0.5), int(a.y + 0.5) }

func (d *die) sitesAt(column, row int) [2]siteID {
	if column < 0 || column >= d.columns || row < 0 || row >= d.rows {
		return [2]siteID{none, none}
	}
	return d.grid[column*d.rows+row]
}

// near returns about where one of nextpnr's tiles is, given a name such as X3Y7/SITE.
func (d *die) near(name string) (point, error) {
	var x, y int
	if _, err := fmt.Sscanf(name, "X%dY%d/", &x, &y); err != nil {
		return point{}, fmt.Errorf("%q is no place on the die", name)
	}
	nearest := func(known map[int]int, to int) float32 {
		byDistance := func(a, b int) int { return cmp.Or(max(a-to, to-a)-max(b-to, to-b), a-b) }
		return float32(known[slices.MinFunc(slices.Collect(maps.Keys(known)), byDistance)])
	}
	return point{nearest(d.tileColumns, x) * columnPitch, nearest(d.tileRows, y)}, nil
}
