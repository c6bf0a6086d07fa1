package cityfile

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/npy"
)

// arrayFormat goes by a NumPy array's shape: (instances, cities, 2) is a batch, and (cities, 2) is one instance.
// A square in place of (cities, 2) holds distances.
func arrayFormat(file *lines.File) (format, error) {
	data, err := file.StreamBytes()
	if err != nil {
		return format{}, err
	}
	array, err := npy.Open(data)
	if err != nil {
		return format{}, err
	}
	shape, isBatch := array.Shape, len(array.Shape) != 2
	if !isBatch {
		array.AddAxis()
	}
	switch s := array.Shape; {
	case len(s) != 3 || s[2] != 2 && (s[2] != s[1] || s[1] <= 3 && isBatch):
		return format{}, fmt.Errorf("the array has the shape %v: expected (instances, cities, 2), (cities, 2) or squares of distances", shape)
	case s[2] == 2 && s[1] > instance.MaxCities:
		return format{}, errTooManyCities
	case s[1]*s[2] > maxWeights:
		return format{}, errTooManyWeights
	}
	open := func(_ *lines.File, options Options) (batch, error) {
		return batch{count: array.Shape[0], all: slicesOf(array, options), close: array.Close}, nil
	}
	if isBatch {
		return format{open: open}, nil
	}
	return format{read: func(_ *lines.File, options Options) (only *instance.Instance, _ error) {
		defer array.Close()
		for in, err := range slicesOf(array, options) {
			if bad, ok := err.(*InstanceError); ok {
				return nil, bad.Err
			} else if err != nil {
				return nil, err
			}
			only = in
		}
		return only, nil
	}}, nil
}

func slicesOf(array *npy.Array, options Options) iter.Seq2[*instance.Instance, error] {
	return func(yield func(*instance.Instance, error) bool) {
		var values []float64
		for i := range array.Shape[0] {
			var in *instance.Instance
			var err error
			if values, err = array.Next(values); err != nil {
				yield(nil, fmt.Errorf("after %d of %d instances: %w", i, array.Shape[0], err))
				return
			} else if array.Shape[2] == 2 {
				in, err = fromCoordinates(values)
			} else {
				in, err = fromDistances(array.Shape[1], values, options)
				values, options.Notice = nil, func(string) {} // the instance keeps them, and the first speaks for all
			}
			if err != nil {
				err = &InstanceError{Err: err}
			}
			if !yield(in, err) {
				return
			}
		}
		if more, err := array.HasMore(); err != nil {
			yield(nil, err)
		} else if more {
			yield(nil, errors.New("the file goes on after its array: save all instances as one array, or each in a file of its own"))
		}
	}
}

// fromCoordinates makes an instance in the plane of x, y, x, y ...
func fromCoordinates(values []float64) (*instance.Instance, error) {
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
