package nested

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

var (
	roadTableKey = regexp.MustCompile(`"(durations|distances|sources|destinations)"\s*:\s*\[|"code"\s*:\s*"`)
	// Under a title, a comment or Markdown's fence.
	laterTable = regexp.MustCompile(`(?m)^[ \t]*(?:[\w ]+=\s*)?\{(?s:.*)"(durations|distances)"\s*:\s*\[`)
	geoJSONKey = regexp.MustCompile(`"(features|geometry|geometries|coordinates)"\s*:|"Feature`)
)

// IsRoadTable reports whether a file is an answer of OSRM's table service, or of one that copies its form.
func IsRoadTable(file *lines.File) bool {
	start := file.Start()
	isTable := strings.HasPrefix(start, "{") && roadTableKey.MatchString(start) || laterTable.MatchString(start)
	return isTable && !geoJSONKey.MatchString(start)
}

// roadTable is what has been read of an answer.
type roadTable struct {
	*tokens.JSON
	code, message         string
	matrices              map[string]*matrix
	sources, destinations []waypoint
}

type waypoint struct {
	Name     string
	Location [2]float64
}

// ReadRoadTable reads the durations of a table, or else its distances.
func ReadRoadTable(file *lines.File, options reading.Options) (*instance.Instance, error) {
	text, err := surveyed(file, options)
	if err != nil {
		return nil, err
	}
	rest, err := skipTo('{', text, options.Notice)
	if err != nil {
		return nil, err
	}
	t := &roadTable{JSON: tokens.NewJSON(io.MultiReader(strings.NewReader("{"), rest)), matrices: make(map[string]*matrix)}
	first, err := t.Next()
	if err != nil {
		return nil, err
	} else if err := t.Members(first, t.member); err != nil {
		return nil, err
	} else if err := checkEnd(io.MultiReader(t.Unread(), rest)); err != nil {
		return nil, err
	}
	return t.instance(options)
}

func (t *roadTable) member(key string, value json.Token) (err error) {
	switch key {
	case "code":
		t.code, err = t.Scalar(value)
	case "message":
		t.message, err = t.Scalar(value)
	case "durations", "distances":
		m := new(matrix)
		err = t.RawElements(value, func(row []byte) error {
			if t.matrices[key] = m; row[0] != '[' {
				return fmt.Errorf("%s is not a row of numbers", lines.Quote(string(row)))
			}
			return m.readRow(bytes.NewReader(row[1:]))
		})
	case "sources":
		t.sources, err = t.waypoints(value)
	case "destinations":
		t.destinations, err = t.waypoints(value)
	default:
		return t.Skip(value)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

func (t *roadTable) waypoints(first json.Token) (all []waypoint, _ error) {
	err := t.RawElements(first, func(text []byte) error {
		var w waypoint
		if len(all) == reading.MaxSquare {
			return reading.ErrTooManyDistances
		} else if json.Unmarshal(text, &w) != nil {
			return fmt.Errorf("%s is not a place with a location", lines.Quote(string(text)))
		}
		all = append(all, w)
		return nil
	})
	return all, err
}

func (t *roadTable) instance(options reading.Options) (*instance.Instance, error) {
	key := strings.ToLower(options.Weight)
	if key == "" && t.matrices["durations"] == nil {
		key = "distances"
	} else if key == "" && len(t.matrices) > 1 {
		options.Notice("the tour is the quickest, by the durations; --weight distances makes it the shortest")
	}
	key = cmp.Or(key, "durations")
	m, samePlace := t.matrices[key], func(a, b waypoint) bool { return a.Location == b.Location }
	switch {
	case len(t.matrices) == 0 && t.message != "":
		return nil, fmt.Errorf("this is a service's refusal, not a table: %s, %.200q", lines.Quote(t.code), t.message)
	case len(t.matrices) == 0:
		return nil, errors.New("this is JSON, but not GeoJSON, and it has no table of durations or distances")
	case m == nil:
		return nil, fmt.Errorf("the table has no %s: it has %v", lines.Quote(key), slices.Sorted(maps.Keys(t.matrices)))
	case m.rows != m.width:
		return nil, fmt.Errorf("the table has %d sources and %d destinations: a tour needs all places as both", m.rows, m.width)
	case t.sources != nil && len(t.sources) != m.rows:
		return nil, fmt.Errorf("the table has %d rows, but %d sources", m.rows, len(t.sources))
	case t.sources != nil && t.destinations != nil && !slices.EqualFunc(t.sources, t.destinations, samePlace):
		return nil, errors.New("the sources are not the destinations, in the same order: a tour needs all places as both")
	}
	in, err := reading.FromDistances(m.rows, m.values, options)
	if err != nil {
		return nil, err
	}
	if t.code != "" { // other services have other units
		in.Unit = map[string]string{"durations": "s", "distances": "m"}[key]
	}
	for _, w := range t.sources {
		in.Names = append(in.Names, w.Name)
	}
	if sources := t.sources; options.KeepRecords && sources != nil {
		in.Records = reading.Records{Header: []string{"longitude", "latitude"}, Row: func(city int) []string {
			return []string{instance.Format(sources[city].Location[0]), instance.Format(sources[city].Location[1])}
		}}
	}
	return in, nil
}
