// Package tsplib reads the formats of benchmarks: TSPLIB's, and Solomon's for routing problems.
package tsplib

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// Is looks for a keyword that no table would have as a title or a header.
func Is(sample []lines.Line) bool {
	return slices.ContainsFunc(sample, func(line lines.Line) bool {
		switch keyword, value := line.Keyword(); keyword {
		case "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION", "TOUR_SECTION":
			return true
		case "TYPE":
			return firstWord(value) == "TSP" || firstWord(value) == "ATSP"
		}
		return false
	})
}

// tsplibFile is what has been read of a TSPLIB file so far.
type tsplibFile struct {
	name          string
	metric        instance.Metric
	dimension     int
	dimensionLine lines.Line
	nodes         cityList
	display       cityList
	matrix        matrix
	fixed         []int                  // city numbers, two for each fixed edge
	section       func(lines.Line) error // takes the data lines; nil outside a section
	options       reading.Options
	noted         reading.Tally
}

// Read reads a file of cities or distances.
func Read(source *lines.File, options reading.Options) (*instance.Instance, error) {
	file := tsplibFile{options: options}
	if err := file.makeRoom(source); err != nil {
		return nil, err
	}
	text := source.Lines(options.Notice)
	// A file that broke off explains whatever the parser made of its remains.
	if err := file.parse(text); err != nil || text.Err() != nil {
		return nil, cmp.Or(text.Err(), err)
	}
	file.noted.Report(options.Notice)
	in, err := file.instance()
	if err != nil {
		return nil, err
	}
	return in, file.fixEdges(in)
}

// makeRoom holds the file to the limits before it is parsed, and sets aside the memory that its data will take.
func (f *tsplibFile) makeRoom(source *lines.File) error {
	var claimed tsplibFile
	var keywords lines.Size
	hasWeights := false
	for _, line := range source.Head {
		keyword, value := line.Keyword()
		if keyword == "" {
			continue
		}
		if keywords.Words += len(strings.Fields(line.Text)); reading.HasDigit(line.Text) {
			keywords.Rows++
		}
		hasWeights = hasWeights || keyword == "EDGE_WEIGHT_SECTION"
		if keyword == "DIMENSION" || keyword == "EDGE_WEIGHT_TYPE" || keyword == "EDGE_WEIGHT_FORMAT" {
			if err := claimed.header(line, keyword, value); err != nil {
				return line.Errorf("%w", err)
			}
		}
	}
	n, isMatrix := claimed.dimension, claimed.metric == instance.Explicit || claimed.metric == "" && hasWeights
	if isMatrix && n > 1 && (n-1 > 2*reading.MaxDistances/n || claimed.matrix.format == "FULL_MATRIX" && n > reading.MaxDistances/n) {
		return claimed.dimensionLine.Errorf("with DIMENSION %d, %w", n, reading.ErrTooManyDistances)
	}
	mostWords := keywords.Words + reading.MaxDistances + 3*n + 2 // coordinates, their keyword and EOF may follow a matrix
	lineBytes, room := reading.MaxRowBytes, reading.MaxDistances
	if isMatrix { // which may be all on one line
		if n > 0 && n*n < reading.MaxDistances/2 { // a large matrix gets all that it may come to, since growing would double it
			room = n*n + 1
		}
		lineBytes = lines.RoomFor(room)
	}
	err := source.Survey(lines.Limits{LineBytes: lineBytes, Check: func(size lines.Size) error {
		switch {
		case isMatrix && size.Words > mostWords:
			return reading.ErrTooManyDistances
		case !isMatrix && size.Rows-keywords.Rows > instance.MaxCities:
			return reading.ErrTooManyCities
		}
		return nil
	}})
	if err != nil {
		return err
	} else if isMatrix {
		f.matrix.values = make([]float64, 0, min(source.Size.Words, room))
	} else {
		f.nodes.points = make([]instance.Point, 0, min(source.Size.Rows, instance.MaxCities))
	}
	return nil
}

func (f *tsplibFile) parse(text *lines.Reader) error {
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		var err error
		switch keyword, value := line.Keyword(); {
		case keyword == "EOF":
			if extra, ok := text.Next(); ok {
				return extra.Errorf("the file goes on after EOF")
			}
		case strings.HasPrefix(value, "#") && keyword == "":
			if f.section != nil && reading.HasDigit(value) {
				f.noted.Add(line, reading.AsComment)
			}
		case keyword != "" && (keyword != "INF" || f.section == nil):
			err = f.header(line, keyword, value)
			if err == nil && f.section != nil && reading.HasDigit(value[:min(len(value), 2)]) { // the data start on the keyword's line
				err = f.section(lines.Line{Number: line.Number, Text: value})
			}
		case f.section == nil:
			err = fmt.Errorf("%s is in no section: is NODE_COORD_SECTION missing, or a line above damaged?", lines.Quote(value))
		default:
			err = f.section(line)
		}
		if err != nil {
			return line.Errorf("%w", err)
		}
	}
	return nil
}

func (f *tsplibFile) header(line lines.Line, keyword, value string) error {
	inSection := f.section != nil
	f.section = nil
	switch word := firstWord(value); keyword {
	case "NAME":
		f.name = strings.TrimSuffix(value, ".tsp")
	case "TYPE":
		return f.checkType(word)
	case "DIMENSION":
		return f.setDimension(line, word)
	case "EDGE_WEIGHT_TYPE":
		return f.setMetric(instance.Metric(word))
	case "EDGE_WEIGHT_FORMAT":
		f.matrix.format = word
	case "NODE_COORD_TYPE":
		if word == "THREED_COORDS" {
			return errThreeD
		}
	case "NODE_COORD_SECTION":
		f.section = f.citiesInto(&f.nodes)
	case "DISPLAY_DATA_SECTION":
		f.section = f.citiesInto(&f.display)
	case "EDGE_WEIGHT_SECTION":
		if f.section = f.addWeights; f.metric != "" && f.metric != instance.Explicit {
			f.options.Notice(fmt.Sprintf("line %d: EDGE_WEIGHT_SECTION is ignored, since the distances are %s", line.Number, f.metric))
			f.section = func(lines.Line) error { return nil }
		}
	case "FIXED_EDGES_SECTION", "FIXED_EDGES":
		f.section = f.addFixedEdges
	case "EDGE_DATA_SECTION":
		return errors.New("EDGE_DATA_SECTION is not supported: the solver takes every pair of cities as joined")
	case "TOUR_SECTION":
		return f.checkType("TOUR")
	default:
		if strings.HasSuffix(keyword, "_SECTION") {
			f.options.Notice(fmt.Sprintf("line %d: %s is ignored", line.Number, lines.Quote(keyword)))
			f.section = func(lines.Line) error { return nil }
		} else if inSection && !strings.Contains(line.Text, ":") && value != "" {
			return fmt.Errorf("%s is neither a keyword nor a city number", lines.Quote(firstField(line.Text)))
		} else if inSection && reading.HasDigit(line.Text) {
			f.noted.Add(line, "left out as an unknown keyword")
		}
	}
	return nil
}

// addWeights stops at twice a full matrix. A smaller surplus is counted to its end, for a more useful message.
func (f *tsplibFile) addWeights(line lines.Line) error {
	if n := f.dimension; n > 0 && len(f.matrix.values) > 2*n*n {
		return fmt.Errorf("the matrix has far more distances than DIMENSION %d needs", n)
	}
	return f.matrix.add(line)
}

// citiesInto returns a section of coordinates. Once DIMENSION is met, a number on its own is a stray.
func (f *tsplibFile) citiesInto(list *cityList) func(lines.Line) error {
	return func(line lines.Line) error {
		if text := strings.TrimSpace(line.Text); f.dimension > 0 && len(list.points) == f.dimension && text != "-1" && text == firstField(text) && isNumber(text) {
			f.noted.Add(line, reading.AsStray)
			return nil
		}
		return list.add(line)
	}
}

// firstWord drops the remarks that some files put after a value.
func firstWord(value string) string { return strings.ToUpper(firstField(value)) }

func firstField(text string) string {
	const longest = 64
	for field := range strings.FieldsSeq(text) {
		return field[:min(len(field), longest)]
	}
	return ""
}

var errThreeD = errors.New("3D coordinates are not supported: the solver works in the plane")

func (f *tsplibFile) checkType(kind string) error {
	switch {
	case kind == "TSP" || kind == "STSP" || kind == "ATSP" || kind == "":
		return nil
	case kind == "TOUR":
		return errors.New("this is a tour file, not a file of cities")
	case strings.Contains(kind, "VRP") || kind == "TSPTW":
		f.options.Notice(asOneTour)
		return nil
	}
	return fmt.Errorf("TYPE %s is not supported: only TSP, ATSP and the places of a VRP are", lines.Quote(kind))
}

// addFixedEdges takes pairs of city numbers, which -1 ends.
func (f *tsplibFile) addFixedEdges(line lines.Line) error {
	for field := range strings.FieldsSeq(line.Text) {
		if number, ok := reading.WholeNumber(field); ok && len(f.fixed) < 2*instance.MaxCities {
			f.fixed = append(f.fixed, number)
		} else if field != "-1" {
			return fmt.Errorf("%s is not a city of a fixed edge", lines.Quote(field))
		}
	}
	if len(f.fixed)%2 == 1 {
		return fmt.Errorf("a fixed edge has two cities, not %s", lines.Quote(line.Text))
	}
	return nil
}

// fixEdges gives the instance the fixed edges, once its city numbers are known.
func (f *tsplibFile) fixEdges(in *instance.Instance) error {
	if len(f.fixed) == 0 {
		return nil
	} else if f.matrix.isDirected {
		return errors.New("fixed edges in an asymmetric matrix are not supported: write inf for the other roads from that city")
	}
	cityOf := make(map[int]int, len(in.Cities))
	for city := range in.Cities {
		cityOf[in.Number(city)] = city
	}
	for edge := range slices.Chunk(f.fixed, 2) {
		a, hasA := cityOf[edge[0]]
		b, hasB := cityOf[edge[1]]
		if !hasA || !hasB {
			return fmt.Errorf("the fixed edge %d %d names a city that the file does not have", edge[0], edge[1])
		}
		in.Fixed = append(in.Fixed, [2]int{a, b})
	}
	return in.ValidateEnds()
}

func (f *tsplibFile) setDimension(line lines.Line, word string) error {
	dimension, ok := reading.WholeNumber(word)
	switch {
	case !ok || dimension == 0:
		return fmt.Errorf("DIMENSION %s is not a count of cities from 1 to the limit of %d", lines.Quote(word), instance.MaxCities)
	case dimension > instance.MaxCities:
		return fmt.Errorf("DIMENSION %d is past the limit of %d cities", dimension, instance.MaxCities)
	case f.dimension != 0 && f.dimension != dimension:
		return fmt.Errorf("DIMENSION is %d here but %d on line %d", dimension, f.dimension, f.dimensionLine.Number)
	}
	f.dimension, f.dimensionLine = dimension, line
	return nil
}

func (f *tsplibFile) setMetric(metric instance.Metric) error {
	known := []instance.Metric{
		instance.Euc2D, instance.Ceil2D, instance.Man2D, instance.Max2D, instance.ATT, instance.Geo, instance.Geom, instance.Explicit,
	}
	switch {
	case strings.HasSuffix(string(metric), "_3D"):
		return errThreeD
	case !slices.Contains(known, metric):
		return fmt.Errorf("EDGE_WEIGHT_TYPE %s is not supported: use one of %v", lines.Quote(string(metric)), known)
	case f.metric != "" && f.metric != metric:
		return fmt.Errorf("EDGE_WEIGHT_TYPE is %s here but %s above", metric, f.metric)
	}
	f.metric = metric
	return nil
}

func (f *tsplibFile) instance() (*instance.Instance, error) {
	cities := &f.nodes
	if f.metric == instance.Explicit && len(cities.points) == 0 {
		cities = &f.display
	}
	switch count := len(cities.points); {
	case count == 0 && f.metric == instance.Explicit:
		return f.bareMatrix()
	case count == 0:
		return nil, errors.New("the file has no coordinates: NODE_COORD_SECTION is missing or empty")
	case f.dimension != 0 && f.dimension != count:
		return nil, f.dimensionLine.Errorf("DIMENSION is %d, but the file has %d cities", f.dimension, count)
	case f.metric == "":
		return nil, errors.New("EDGE_WEIGHT_TYPE is missing: add a line such as EDGE_WEIGHT_TYPE : EUC_2D")
	}
	in := &instance.Instance{Name: f.name, Cities: cities.points, Metric: f.metric, Numbers: cities.numbers.All}
	if f.metric != instance.Explicit {
		warnOffGlobe(in, f.options.Warning)
		return in, nil
	}
	weight, err := f.matrix.weights(len(in.Cities), f.options)
	if err != nil {
		return nil, err
	}
	// The matrix's rows follow the city numbers, in whatever order the coordinates came.
	sorted, rows := slices.Sorted(slices.Values(in.Numbers)), make([]int, len(in.Numbers))
	for city, number := range in.Numbers {
		rows[city], _ = slices.BinarySearch(sorted, number)
	}
	in.Weight = func(a, b int) float64 { return weight(rows[a], rows[b]) }
	if f.matrix.isDirected {
		f.options.Notice("the coordinates are left out, since the core cannot route for a direction")
		in.Unplaced, in.Cities = true, make([]instance.Point, len(in.Cities))
		return in, nil
	}
	f.options.Notice("the file's distances are a matrix: the core routes on the display coordinates, and the host finishes by the matrix")
	return in, nil
}

func (f *tsplibFile) bareMatrix() (*instance.Instance, error) {
	if f.dimension == 0 {
		return nil, errors.New("DIMENSION is missing, and a matrix without coordinates needs it")
	}
	weight, err := f.matrix.weights(f.dimension, f.options)
	if err != nil {
		return nil, err
	}
	return &instance.Instance{Name: f.name, Metric: f.metric, Weight: weight, Unplaced: true, Cities: make([]instance.Point, f.dimension)}, nil
}

// warnOffGlobe speaks up for degrees out of range, which TSPLIB's formulas take as they come.
func warnOffGlobe(in *instance.Instance, warn func(string)) {
	isOff := func(p instance.Point) bool { return math.Abs(p.X) > 90 || math.Abs(p.Y) > 180 }
	if first := slices.IndexFunc(in.Cities, isOff); first >= 0 && in.Metric.OnGlobe() {
		warn(fmt.Sprintf("cities out of range for %s: %d, first city %d at latitude %v, longitude %v: are they swapped, or not degrees?",
			in.Metric, reading.CountIf(in.Cities, isOff), in.Number(first), in.Cities[first].X, in.Cities[first].Y))
	}
}

// cityList gathers the lines of a coordinate section.
type cityList struct {
	points  []instance.Point
	numbers reading.NumberList
}

func (l *cityList) add(line lines.Line) error {
	var fields [3]string
	count := 0
	for field := range strings.FieldsSeq(line.Text) {
		if count == len(fields) {
			return fmt.Errorf("a city has a number and two coordinates, but this line has more; %w", errThreeD)
		}
		fields[count] = field
		count++
	}
	if count == 1 && fields[0] == "-1" { // some writers end every section as a tour is ended
		return nil
	}
	if count < len(fields) {
		return fmt.Errorf("expected a city number and two coordinates, not %s", lines.Quote(line.Text))
	}
	number, ok := reading.WholeNumber(fields[0])
	switch {
	case !ok:
		return fmt.Errorf("%s is not a city number", lines.Quote(fields[0]))
	case len(l.points) == instance.MaxCities:
		return reading.ErrTooManyCities
	case !l.numbers.Add(number):
		return fmt.Errorf("city %d is listed twice", number)
	}
	var xy [2]float64
	for i, field := range fields[1:] {
		var err error
		if xy[i], err = reading.Coordinate(field); err != nil {
			return fmt.Errorf("coordinate %s %w", lines.Quote(field), err)
		}
	}
	l.points = append(l.points, instance.Point{X: xy[0], Y: xy[1]})
	return nil
}

func isNumber(text string) bool {
	_, err := reading.Coordinate(strings.Replace(text, ",", ".", 1))
	return err != reading.ErrNotANumber
}
