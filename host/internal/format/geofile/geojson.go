package geofile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

type geoJSONReader struct {
	*tokens.JSON
	Map
	options             reading.Options
	features, positions int
	nowhere             int
	empty               int   // lists among a geometry's coordinates
	offGlobe            error // the first position that cannot be degrees; a later member may yet explain it
}

var errNotGeoJSON = errors.New("this is JSON, but not GeoJSON, OSRM's table or rows of numbers in brackets")

const visitPolygons = "--polygon-centres visits each at its centre"

func readGeoJSON(text io.Reader, options reading.Options) (*Map, error) {
	r, notice := &geoJSONReader{JSON: tokens.NewJSON(text), options: options}, options.Notice
	for token, err := r.Next(); err != io.EOF; token, err = r.Next() {
		if err == nil && token == json.Delim('[') {
			err = r.Elements(token, r.object)
		} else if err == nil {
			err = r.object(token)
		}
		if err != nil {
			return nil, r.locate(err)
		}
	}
	if r.System == "" && r.offGlobe != nil {
		return nil, fmt.Errorf("%w: GeoJSON has the longitude first, in degrees", r.offGlobe)
	}
	if r.polygons > 0 {
		notice(fmt.Sprintf("polygons are left out: %d; %s", r.polygons, visitPolygons))
	}
	if r.nowhere > 0 {
		notice(fmt.Sprintf("features without a position are left out: %d", r.nowhere))
	}
	if r.empty > 0 {
		notice(fmt.Sprintf("empty lists of coordinates are left out: %d", r.empty))
	}
	return &r.Map, nil
}

// locate names the feature being read, since many files are a single line.
func (r *geoJSONReader) locate(err error) error {
	if r.features == 0 && errors.Is(err, errNotGeoJSON) {
		return err
	}
	return fmt.Errorf("feature %d: %w", r.features+1, err)
}

// nameKeys are the properties that may name a place, the best first.
var nameKeys = []string{"name", "title", "label", "city", "id"}

// object reads a collection, a feature or a geometry. Its type may be the last of its members.
func (r *geoJSONReader) object(first json.Token) error {
	if first != json.Delim('{') {
		return errNotGeoJSON
	}
	var kind, name, ownName, id string
	var shape shape
	var own *properties
	var rawID []byte
	firstPoint, firstPosition := len(r.Points), r.positions
	err := r.Members(first, func(key string, value json.Token) (err error) {
		switch key {
		case "type":
			kind, err = r.Scalar(value)
		case "name":
			ownName, err = r.Scalar(value)
		case "id":
			if id, err = r.Scalar(value); id != "" && r.options.KeepRecords {
				rawID, _ = json.Marshal(value) // a string or a number
			}
		case "properties":
			if r.options.KeepRecords {
				own = new(properties)
			}
			name, err = r.property(value, nameKeys, own)
		case "crs":
			err = r.system(value)
		case "features", "geometries":
			err = r.Elements(value, r.object)
		case "geometry":
			if value != nil {
				err = r.object(value)
			}
		case "coordinates":
			err = r.coordinates(value, &shape, 0)
		default:
			err = r.Skip(value)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case kind == "FeatureCollection":
		r.Name = ownName
	case kind == "Feature":
		if rawID != nil {
			own = cmp.Or(own, new(properties))
			own.id = property{key: "id", text: id, json: string(rawID)}
		}
		for i := firstPoint; i < len(r.Points); i++ {
			r.Points[i].Name, r.Points[i].own = cmp.Or(name, ownName, id), own
		}
		if r.features++; r.positions == firstPosition {
			r.nowhere++
		}
	case kind != "GeometryCollection":
		return r.addGeometry(kind, shape)
	}
	return nil
}

// property returns the value of the first of the keys that an object has, in any case. It adds all its members
// to own, unless that is nil.
func (r *geoJSONReader) property(first json.Token, keys []string, own *properties) (best string, _ error) {
	err := r.Members(first, func(key string, value json.Token) error {
		text, err := r.member(key, value, own)
		if rank := slices.Index(keys, strings.ToLower(key)); rank >= 0 && text != "" {
			best, keys = text, keys[:rank]
		}
		return err
	})
	return best, err
}

// member is Scalar, but also adds the member to own unless that is nil.
func (r *geoJSONReader) member(key string, value json.Token, own *properties) (scalar string, _ error) {
	if own == nil {
		return r.Scalar(value)
	}
	raw, err := r.Append(nil, value)
	p := property{key: key, json: string(raw)}
	switch value.(type) {
	case string, json.Number:
		scalar, _ = r.Scalar(value)
		p.text = scalar
	case bool, json.Delim:
		p.text = p.json
	}
	own.list = append(own.list, p)
	return scalar, err
}

// systemOfDegrees knows WGS 84 by its names, and EPSG's block of geographic systems.
var systemOfDegrees = regexp.MustCompile(`(?i)CRS:?(84|83|27)|WGS ?84$|\b(4\d\d\d|6318|6668|7844)$`)

// system reads the member by which GeoJSON of before 2016 names its coordinates.
func (r *geoJSONReader) system(first json.Token) error {
	return r.Members(first, func(_ string, value json.Token) error {
		name, err := r.property(value, []string{"name", "code"}, nil)
		if name != "" && !systemOfDegrees.MatchString(name) {
			r.System = name
		}
		return err
	})
}

func (r *geoJSONReader) coordinates(first json.Token, s *shape, depth int) error {
	if first == nil && depth == 0 {
		return nil
	} else if first != json.Delim('[') {
		return fmt.Errorf("coordinate %s is not a list of numbers", lines.Quote(fmt.Sprint(first)))
	}
	var position [2]float64
	numbers, start := 0, len(s.places)
	err := r.Elements(first, func(token json.Token) error {
		if token == json.Delim('[') && numbers == 0 {
			return r.coordinates(token, s, depth+1)
		}
		text, err := r.Scalar(token)
		if numbers++; err != nil || numbers > len(position) { // a height is of no use
			return err
		}
		value, err := strconv.ParseFloat(text, 64)
		if position[numbers-1] = value; err != nil || !(math.Abs(value) <= instance.MaxCoordinate) || strings.ContainsAny(text, "xX_") {
			return fmt.Errorf("coordinate %s is not a finite number", lines.Quote(cmp.Or(text, "null")))
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case numbers == 0:
		if len(s.places) == start && depth > 0 {
			r.empty++
		}
		if len(s.places) > start && depth == s.depth-1 {
			s.starts = append(s.starts, start)
		} else if len(s.places) > start && depth == s.depth-2 {
			s.outers = append(s.outers, start)
		}
		return nil
	case numbers == 1:
		return errors.New("a position has only one coordinate")
	case s.places != nil && s.depth != depth:
		return errors.New("the positions are nested unevenly")
	case r.positions == MaxPositions:
		return errTooMany
	}
	p := instance.Point{X: position[0], Y: position[1]}
	if r.offGlobe == nil && checkDegrees(p) != nil {
		r.offGlobe = r.locate(checkDegrees(p))
	}
	r.positions++
	s.places, s.depth = append(s.places, Place{Point: p}), depth
	return nil
}

var depthOfGeometry = map[string]int{"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

func (r *geoJSONReader) addGeometry(kind string, s shape) error {
	switch depth, known := depthOfGeometry[kind]; {
	case !known && kind != "":
		return fmt.Errorf("type %s: %w", lines.Quote(kind), errNotGeoJSON)
	case !known:
		return errNotGeoJSON
	case s.places != nil && s.depth != depth:
		return fmt.Errorf("the coordinates are not nested as those of a %s", kind)
	case strings.HasSuffix(kind, "Point"):
		r.Points = append(r.Points, s.places...)
	case strings.HasSuffix(kind, "Polygon") && !r.options.PolygonCentres:
		r.polygons++
	case strings.HasSuffix(kind, "Polygon") && s.places != nil:
		r.Points = append(r.Points, Place{Point: s.centre()})
	default:
		for i := range s.starts {
			r.Routes = append(r.Routes, s.line(i))
		}
	}
	return nil
}
