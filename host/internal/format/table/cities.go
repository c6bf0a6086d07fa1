package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// city is what is kept of a table's row.
type city struct {
	instance.Point
	line     int
	name, id string
	text     string // the whole row, if records are kept
}

// gathering makes an instance of a table's cities, or of one group of them.
type gathering struct {
	points       []instance.Point
	names, texts []string
	ids          idColumn

	hasNames, hasTexts bool
}

func (t *table) newGathering() *gathering {
	return &gathering{ids: t.ids, hasNames: t.name >= 0, hasTexts: t.options.KeepRecords}
}

func (g *gathering) add(c city) error {
	if g.points = append(g.points, c.Point); g.hasNames {
		g.names = append(g.names, strings.Clone(c.name))
	}
	if g.hasTexts {
		g.texts = append(g.texts, c.text)
	}
	if err := g.ids.add(c.id, len(g.points)); err != nil {
		return lines.Line{Number: c.line}.Errorf("%w", err)
	}
	return nil
}

func (g *gathering) instance(t *table, notice func(string)) *instance.Instance {
	in := &instance.Instance{Cities: g.points, Names: g.names, Numbers: g.ids.finish(notice), Metric: instance.Euclidean}
	if t.geographic {
		in.Metric = instance.GreatCircle
	} else if t.unit != degreeSign {
		in.Unit = cmp.Or(t.unit, t.statedUnit)
	}
	if g.hasTexts {
		texts := g.texts
		in.Records = reading.Records{Header: t.ownColumns(), Row: func(city int) []string { return t.ownCells(texts[city]) }}
	}
	return in
}

// ownColumns names the columns as the file has them, without the one that was added for the second of a pair.
func (t *table) ownColumns() []string {
	columns := make([]string, max(t.widest, len(t.header.fields)))
	copy(columns, t.header.fields)
	if t.pairs != nil && t.pairs.width < len(columns) {
		columns = slices.Delete(columns, t.pairs.width, t.pairs.width+1)
	}
	for i, name := range columns {
		columns[i] = cmp.Or(name, "column "+strconv.Itoa(i+1))
	}
	return columns
}

func (t *table) ownCells(text string) []string {
	fields, _ := t.separator.split(nil, text) // it was split before
	return t.joined(row{fields: fields}).fields
}

var unitInText = regexp.MustCompile(`(?i)\bunits?\s*[=:]\s*(\pL+)|[(\[](\pL+)[)\]]$|_(mm|cm|km|mil)$`)

// findUnit looks for the unit in the header of x, as in "X (mm)", and then in the rows above, as in "Unit = mm".
func (t *table) findUnit(above []row) string {
	texts := []string{t.header.field(t.x)}
	for _, r := range above {
		if r.Number != t.header.Number {
			texts = append(texts, r.Text+".") // so that only the first form matches
		}
	}
	for _, text := range texts {
		if match := unitInText.FindStringSubmatch(text); match != nil && lengthUnit(match[1]+match[2]+match[3]) != "" {
			return lengthUnit(match[1] + match[2] + match[3])
		}
	}
	return ""
}

// doubtPlane speaks up if flat coordinates look like the degrees that a map's export calls X and Y: all on the globe,
// with fractions, and within a region that is small beside its distance from the origin.
func (t *table) doubtPlane(sample []row) {
	if t.geographic || t.options.X != "" || t.unit+t.statedUnit != "" || t.count < 3 {
		return
	}
	low, high := t.box.Min, t.box.Max
	farthest := instance.Point{X: max(-low.X, high.X), Y: max(-low.Y, high.Y)}
	hasFraction := func(r row) bool { return manyDecimals.MatchString(r.field(t.x)) }
	isRegion := func(latitudeLow, latitudeHigh float64) bool {
		nearest := max(latitudeLow, -latitudeHigh)
		return max(-latitudeLow, latitudeHigh) <= 85 && nearest >= 10 && latitudeHigh-latitudeLow <= 35 && t.box.Span() <= 70
	}
	if max(farthest.X, farthest.Y) > 180 || 2*reading.CountIf(sample, hasFraction) < len(sample) {
		return
	}
	longitude, latitude := t.x, t.y
	if !isRegion(low.Y, high.Y) {
		if longitude, latitude = t.y, t.x; !isRegion(low.X, high.X) {
			return
		}
	}
	name := func(column int) string {
		if header := t.header.field(column); plainWord.MatchString(header) {
			return header
		}
		return strconv.Itoa(column + 1)
	}
	t.options.Notice(fmt.Sprintf("the coordinates could be degrees, but are taken as flat; --lon %s --lat %s puts them on the globe",
		name(longitude), name(latitude)))
}

var (
	manyDecimals = regexp.MustCompile(`[.,](\d*[1-9])`)
	plainWord    = regexp.MustCompile(`^\w+$`)
)
