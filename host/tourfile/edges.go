package tourfile

import (
	"errors"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// isEdgeList recognises what linkern writes: the counts of cities and edges, and then a line for each edge, with its
// two places from 0 and its length.
func isEdgeList(file *lines.File) bool {
	if len(file.Head) < 2 {
		return false
	}
	counts := strings.Fields(file.Head[0].Text)
	if len(counts) != 2 || len(strings.Fields(file.Head[1].Text)) != 3 {
		return false
	}
	cities, citiesErr := strconv.Atoi(counts[0])
	edges, edgesErr := strconv.Atoi(counts[1])
	// A list of cities with its count in front may start in the same way, but has just a word for each city.
	return citiesErr == nil && edgesErr == nil && (edges == cities || edges == cities-1) && file.Size.Words > cities+1
}

// readEdges takes edges that each start where the one before ended.
func (l *stopList) readEdges(text *lines.Reader) error {
	l.byPlace = true
	counts, _ := text.Next()
	stated := strings.Fields(counts.Text)
	if stated[0] != strconv.Itoa(l.cities) {
		return counts.Errorf("the tour is of %s cities, but the instance has %d", stated[0], l.cities)
	}
	at := ""
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		edge := strings.Fields(line.Text[:min(len(line.Text), 256)])
		if len(edge) != 3 {
			return line.Errorf("expected an edge as two cities and a length, not %s", lines.Quote(line.Text))
		}
		if at == "" {
			if err := l.add(line, edge[0]); err != nil {
				return err
			}
		} else if edge[0] != at {
			return line.Errorf("the edge starts at %s, but the one before ended at %s", lines.Quote(edge[0]), at)
		}
		if err := l.add(line, edge[1]); err != nil {
			return err
		}
		at = edge[1]
	}
	if last := len(l.stops) - 1; last == l.cities && l.stops[last].number != l.stops[0].number {
		return errors.New("the last edge does not return to the first city")
	}
	return nil
}
