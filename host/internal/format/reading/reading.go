// Package reading holds what the readers of cities share: options, limits, numbers, notices and matrices.
package reading

import (
	"fmt"
	"iter"
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Options is cityfile.Options, which explains them. Notice and Warning are never nil.
type Options struct {
	X, Y, Latitude, Longitude, Name string

	Decimal, Encoding            string
	Notice, Warning              func(string)
	Header                       string
	SkipBlank, Matrix, IDs       bool
	IDColumn, DrillFormat, Group string
	OneALine, KeepRecords        bool
	From, To, Weight, BothWays   string
	PolygonCentres               bool
}

// PicksColumns reports whether the user has named a column of coordinates.
func (o Options) PicksColumns() bool { return o.X+o.Y+o.Latitude+o.Longitude != "" }

// Batch is the instances of a file that holds many.
type Batch struct {
	Count int // 0 if it is not known
	All   iter.Seq2[*instance.Instance, error]
	Close func() // may be nil
}

// Fault is the error of one instance of a batch, after which the others still come.
type Fault struct {
	Name string // may be empty
	Err  error
}

func (f *Fault) Error() string { return f.Err.Error() }

// MaxRowBytes bounds a row, so that a file of one huge line is refused before it is taken apart.
const MaxRowBytes = 1 << 20

// CheckSize stops a survey as soon as a file has more rows than any header could explain.
func CheckSize(size lines.Size) error {
	if size.Rows > instance.MaxCities+lines.HeadLines {
		return ErrTooManyCities
	}
	return nil
}

// CountIf returns how many items count.
func CountIf[T any](items []T, counts func(T) bool) (count int) {
	for _, item := range items {
		if counts(item) {
			count++
		}
	}
	return count
}

// ErrTooManyCities is the refusal of more than [instance.MaxCities].
var ErrTooManyCities = fmt.Errorf("the file is past the limit of %d cities", instance.MaxCities)

// FromCoordinates makes an instance in the plane of x, y, x, y ...
func FromCoordinates(values []float64) (*instance.Instance, error) {
	in := &instance.Instance{Metric: instance.Euclidean, Cities: make([]instance.Point, len(values)/2)}
	for city := range in.Cities {
		x, y := values[2*city], values[2*city+1]
		if !(max(math.Abs(x), math.Abs(y)) <= instance.MaxCoordinate) {
			return nil, fmt.Errorf("city %d is at (%v, %v), but coordinates must be numbers within ±%g", city+1, x, y, instance.MaxCoordinate)
		}
		in.Cities[city] = instance.Point{X: x, Y: y}
	}
	return in, nil
}
