package geofile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// MaxKeys bounds the different properties of a file's places, each of which is a column of their records.
const MaxKeys = 10_000

// properties are what a file says of a place besides where it is.
type properties struct {
	list []property
	id   property // of a GeoJSON feature

	isGPX                 bool
	beforeName, afterName []byte // the elements of a GPX point, on either side of where its name belongs
}

type property struct {
	key, text string
	json      string // the value as GeoJSON had it, which keeps its type
}

// besides leaves out the name that a writer has already given.
func (p *properties) besides(name string) []property {
	return slices.DeleteFunc(slices.Clone(p.list), func(p property) bool { return p.key == "name" && p.text == name })
}

// all includes a feature's id, for the formats that have no place of its own for it.
func (p *properties) all() []property {
	if p.id.key == "" {
		return p.list
	}
	return append([]property{p.id}, p.list...)
}

// records show the properties of a map's places as a table.
type records struct {
	own      []*properties
	columns  []string
	columnOf map[string]int
}

func newRecords(places []Place) (*records, error) {
	r := &records{own: make([]*properties, len(places)), columnOf: make(map[string]int)}
	none := new(properties)
	for city, place := range places {
		r.own[city] = cmp.Or(place.own, none)
		if city > 0 && r.own[city] == r.own[city-1] { // the points of one feature
			continue
		}
		for _, p := range r.own[city].all() {
			if _, known := r.columnOf[p.key]; !known {
				r.columnOf[p.key], r.columns = len(r.columns), append(r.columns, p.key)
			}
		}
		if len(r.columns) > MaxKeys {
			return nil, fmt.Errorf("the file is past the limit of %d different properties", MaxKeys)
		}
	}
	return r, nil
}

func (r *records) Columns() []string { return r.columns }

func (r *records) Cells(city int) []string {
	texts := make([][]string, len(r.columns))
	for _, p := range r.own[city].all() {
		texts[r.columnOf[p.key]] = append(texts[r.columnOf[p.key]], p.text)
	}
	cells := make([]string, len(texts))
	for i := range cells {
		cells[i] = strings.Join(slices.Compact(texts[i]), "; ")
	}
	return cells
}

// propertiesOf returns a city's records as properties, whatever file it came from.
func propertiesOf(in *instance.Instance, city int) *properties {
	if r, ok := in.Records.(*records); ok {
		return r.own[city]
	}
	own := new(properties)
	if in.Records != nil {
		cells := in.Records.Cells(city)
		for i, key := range in.Records.Columns() {
			if own.list = append(own.list, property{key: key}); i < len(cells) {
				own.list[i].text = cells[i]
			}
		}
	}
	return own
}
