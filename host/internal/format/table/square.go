package table

import (
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// square is the layout of a table of distances: a row and a column for each city. Either triangle may be empty.
type square struct {
	above  []row    // titles, and last the header if there is one
	names  []string // from the header; nil without one
	body   []row    // as far as the sample goes
	labels int      // columns before the distances: 0 or 1
	cities int
}

// findSquare looks for a layout under which the rows are distances. With Options.Matrix it takes the best there is.
func findSquare(top []row, rows *rowReader, options reading.Options) (best square, found bool) {
	if !options.Matrix && (options.PicksColumns() || rows.pairs != nil) {
		return best, false
	}
	top = slices.DeleteFunc(slices.Clone(top), isNoRow)
	const mostAbove = 8
	bestFit, isSure := -1, false
	for start := range min(len(top), mostAbove) {
		for labels := range 2 {
			s := newSquare(top[:start], top[start:], labels, rows.separator)
			if fit, sure := s.fit(rows.ended); sure && !isSure || sure == isSure && (sure || options.Matrix) && fit > bestFit {
				best, bestFit, found, isSure = s, fit, true, sure
			}
		}
		// Distances that start 0, 1, 2 would also pass for a header, so the first sure layout stands.
		r := top[start]
		if isSure || len(r.fields) < 4 && namesCoordinates(r.fields) && !options.Matrix || start > 0 && countNumbers(top[start-1].fields) > 1 {
			break
		}
	}
	return best, found
}

func isNoRow(r row) bool {
	return isComment(r.Text) && countNumbers(r.fields[1:]) < max(len(r.fields)-1, 1) || isEOF(r)
}

func newSquare(above, body []row, labels int, s separator) square {
	sq := square{above: above, labels: labels}
	for _, r := range body {
		r = sq.joined(r, s)
		sq.body, sq.cities = append(sq.body, r), max(sq.cities, len(r.fields)-labels)
	}
	if labels == 1 && len(body[0].fields) == 1 && len(body) == sq.cities+1 { // a lower triangle without its diagonal
		sq.cities++
	}
	if len(above) == 0 {
		return sq
	}
	// The header may have a corner, and is a column wider than a lower triangle without its diagonal.
	header := above[len(above)-1].fields
	if labels == 1 && (header[0] == "" || len(header) > sq.cities && header[0] != body[0].fields[0]) {
		header = header[1:]
	}
	if len(header) > 1 && (len(header) == sq.cities || len(header) == sq.cities+1) {
		sq.names, sq.cities = header, len(header)
	}
	return sq
}

// joined makes one label of words that blanks have split.
func (s *square) joined(r row, between separator) row {
	end := slices.IndexFunc(r.fields, func(field string) bool { return isNumber(field) || noDistance.MatchString(field) })
	if between == blanks && s.labels == 1 && end > 1 {
		r.fields = slices.Concat([]string{strings.Join(r.fields[:end], " ")}, r.fields[end:])
	}
	return r
}

func (s *square) cell(i, j int) string { return s.body[i].field(s.labels + j) }

// evidence is what the rows of the sample have in common with distances.
type evidence struct {
	rows            int
	zeros, blanks   int // on the diagonal
	alike           int // cells of the diagonal that equal its first
	labelled        int // rows with their column's name
	pairs, mirrored int // of cells across the diagonal
}

func (s *square) weigh() evidence {
	const mostColumns = 8
	e := evidence{rows: min(len(s.body), s.cities)}
	for i := range e.rows {
		diagonal := s.cell(i, i)
		if reading.HasDigit(diagonal) && strings.Trim(diagonal, "-+0.,eE") == "" {
			e.zeros++
		} else if noDistance.MatchString(diagonal) {
			e.blanks++
		}
		if diagonal == s.cell(0, 0) {
			e.alike++
		}
		if s.labels == 1 && s.names != nil && s.names[i] == s.body[i].fields[0] {
			e.labelled++
		}
		for j := range min(i, mostColumns) {
			if e.pairs++; s.cell(i, j) == s.cell(j, i) && isBareNumber(s.cell(i, j)) {
				e.mirrored++
			}
		}
	}
	return e
}

// fit scores the layout, and reports whether the table can hardly be anything else. whole says that the sample is all.
func (s *square) fit(whole bool) (score int, sure bool) {
	e := s.weigh()
	all := func(count int) bool { return count == e.rows }
	if s.cities == 0 || !all(e.labelled) && s.misplacesHeader() {
		return -1, false
	}
	isSquare := len(s.body) == s.cities || !whole && len(s.body) < s.cities
	isSymmetric := e.mirrored == e.pairs
	if score = max(e.zeros, e.blanks) + e.labelled + min(e.mirrored, e.rows); isSquare {
		score += e.rows + 1
	}
	switch {
	case e.rows > 1 && all(e.labelled) && countNumbers(s.names) == 0:
		return score, true
	case e.rows < 3, s.cities == 3 && !isSymmetric && s.labels == 0 && countsRows(s.body, 0): // an id, x and y
		return score, false
	case isSymmetric:
		return score, all(e.zeros) || isSquare && (all(e.alike) || all(e.blanks))
	}
	// Tables for asymmetric problems often bar the diagonal with one large number.
	return score, isSquare && (all(e.zeros) || all(e.blanks) || all(e.alike) && e.rows > 3)
}

// misplacesHeader reports whether the layout takes a header for distances, or distances for a header.
func (s *square) misplacesHeader() bool {
	first := s.body[0].fields[s.labels:]
	if countNumbers(first) == 0 && reading.CountIf(first, noDistance.MatchString) < len(first) {
		return true
	} else if len(s.above) == 0 {
		return false
	}
	header := s.above[len(s.above)-1].fields
	numbers := countNumbers(header)
	return numbers > 1 && (s.names != nil || numbers == len(header)) && !countsFrom(0, s.names) && !countsFrom(1, s.names)
}
