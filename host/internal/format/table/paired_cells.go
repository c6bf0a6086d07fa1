package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

var wellKnownPoint = regexp.MustCompile(`(?i)^(SRID=\d+;)?POINT\s*Z?\s*\(`)

// withHeight matches two decimal fractions and a third number, as GPS receivers and KML write a place.
var withHeight = regexp.MustCompile(`^(-?\d+\.\d+(?:, *| +)-?\d+\.\d+)(?:, *| +)-?[\d.]+$`)

// cutPair parts a cell that holds both coordinates, such as "47.1, 8.1", "(3 4)" or "POINT (8.1 47.1)".
func cutPair(cell string) (first, second string, ok bool) {
	const longest = 128
	if len(cell) > longest || !reading.HasDigit(cell) {
		return "", "", false
	}
	inside := strings.Trim(wellKnownPoint.ReplaceAllString(cell, ""), "()[] ")
	if inside == cell && isNumber(cell) && !strings.Contains(cell, ",") {
		return "", "", false
	}
	if match := withHeight.FindStringSubmatch(inside); match != nil && (inside != cell || strings.Contains(cell, ",")) {
		inside = match[1]
	}
	for _, between := range []string{";", ", ", ",", "/", " "} {
		for rest := inside; strings.Contains(rest, between); {
			_, rest, _ = strings.Cut(rest, between)
			first, second = strings.TrimSpace(inside[:len(inside)-len(rest)-len(between)]), strings.TrimSpace(rest)
			if isNumber(first) && isNumber(second) {
				return first, second, inside != cell || !isNumber(cell)
			}
		}
	}
	return "", "", false
}

// pairColumn is a column whose cells hold both coordinates. Rows are widened by a last field for the second of them.
type pairColumn struct {
	separator     separator
	column, width int
	header        string
	sample        []string
}

// findPairs looks for a column that holds a pair in most rows, under whichever separator gives the most fields.
func findPairs(sample []lines.Line) (best *pairColumn) {
	for _, s := range []separator{',', ';', '\t', '|'} {
		var found *pairColumn
		var above []string
		rows := 0
		for _, line := range sample {
			fields, _ := s.split(nil, line.Text)
			column := slices.IndexFunc(fields, func(cell string) bool { _, _, ok := cutPair(cell); return ok })
			if found == nil && column >= 0 && !isComment(line.Text) {
				found = &pairColumn{separator: s, column: column, width: len(fields)}
				if len(above) >= len(fields) {
					found.header, found.width = above[column], len(above)
				}
			}
			if found != nil && column == found.column {
				found.sample = append(found.sample, fields[column])
			}
			if above = fields; len(fields) > 0 && reading.HasDigit(line.Text) && !isComment(line.Text) {
				rows++
			}
		}
		if found != nil && 2*len(found.sample) >= rows && (best == nil || found.width > best.width) {
			best = found
		}
	}
	return best
}

var pairHeader = regexp.MustCompile(`(?i)coord|koord|location|position|gps|geo|wkt|point|lat.*(lon|lng)|(lon|lng).*lat`)

// isNamed reports whether the header of a table with several columns, or a form of its own, says what this one is.
func (p *pairColumn) isNamed() bool {
	return p.width > 1 && pairHeader.MatchString(p.header) || wellKnownPoint.MatchString(p.sample[0])
}

// widen parts a row's pair. A header, or a cell that is no pair, stands in both places.
func (p *pairColumn) widen(fields []string) []string {
	if p.column >= len(fields) {
		return fields
	}
	first, second, ok := cutPair(fields[p.column])
	if !ok && strings.Contains(p.sample[0], ".") { // so "1,2" is no number with a decimal comma
		first, second, ok = cutPair("(" + fields[p.column] + ")")
	}
	if !ok && len(fields) != p.width {
		return fields
	} else if !ok {
		first, second = fields[p.column], fields[p.column]
	}
	fields[p.column] = first
	for len(fields) < p.width {
		fields = append(fields, "")
	}
	return slices.Insert(fields, p.width, second)
}

var (
	latitudeFirst  = regexp.MustCompile(`(?i)lat.*(lon|lng)`)
	longitudeFirst = regexp.MustCompile(`(?i)(lon|lng).*lat`)
	yFirst         = regexp.MustCompile(`(?i)\by\W*x\b`)
	xFirst         = regexp.MustCompile(`(?i)\bx\W*y\b`)
)

// choose returns the options with the two halves as the coordinates, in the order that the flags, the header or the
// values suggest.
func (p *pairColumn) choose(o reading.Options) reading.Options {
	first, second := strconv.Itoa(p.column+1), strconv.Itoa(p.width+1)
	askedDegrees, askedPlane := o.Latitude != "", o.X != ""
	o.X, o.Y, o.Latitude, o.Longitude = "", "", "", ""
	isWellKnown, order := wellKnownPoint.MatchString(p.sample[0]), ""
	lonLat := longitudeFirst.MatchString(p.header) || isWellKnown || p.firstAxis() == longitudeRole
	named := latitudeFirst.MatchString(p.header) || longitudeFirst.MatchString(p.header) || p.firstAxis() != noRole
	flat := xFirst.MatchString(p.header) || yFirst.MatchString(p.header)
	switch degrees := askedDegrees || !askedPlane && (named || !flat && p.couldBeDegrees(lonLat)); {
	case degrees && lonLat:
		o.Longitude, o.Latitude, order = first, second, "longitude and latitude"
	case degrees:
		o.Latitude, o.Longitude, order = first, second, "latitude and longitude"
	case yFirst.MatchString(p.header):
		o.Y, o.X, order = first, second, "y and x"
	default:
		o.X, o.Y, order = first, second, "x and y"
	}
	o.Notice(fmt.Sprintf(`column %s holds both coordinates, taken as %s; a header "lat lon", "lon lat" or "x y" says otherwise`, first, order))
	return o
}

func (p *pairColumn) firstAxis() role {
	first, _, _ := cutPair(p.sample[0])
	if q, ok := cutUnit(first); ok {
		return q.axis()
	}
	return noRole
}

// couldBeDegrees reports whether all pairs lie on the globe, and some have decimals.
func (p *pairColumn) couldBeDegrees(longitudeFirst bool) (could bool) {
	for _, cell := range p.sample {
		latitude, longitude, _ := cutPair(cell)
		if longitudeFirst {
			latitude, longitude = longitude, latitude
		}
		for most, text := range map[float64]string{90: latitude, 180: longitude} {
			if value, _ := reading.Coordinate(strings.Replace(text, ",", ".", 1)); math.Abs(value) > most {
				return false
			}
		}
		could = could || strings.ContainsAny(latitude, ".,"+degreeSign)
	}
	return could
}
