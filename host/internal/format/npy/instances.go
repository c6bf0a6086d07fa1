package npy

import (
	"errors"
	"fmt"
	"iter"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// Open goes by an array's shape: (instances, cities, 2) is a batch, and (cities, 2) is one instance. A square in place
// of (cities, 2) holds distances.
func Open(file *lines.File, options reading.Options) (_ reading.Batch, isBatch bool, _ error) {
	data, err := file.StreamBytes()
	if err != nil {
		return reading.Batch{}, false, err
	}
	a, err := openArray(data)
	if err != nil {
		return reading.Batch{}, false, err
	}
	shape, isBatch := a.shape, len(a.shape) != 2
	if !isBatch {
		a.shape = append([]int{1}, shape...)
	}
	switch s := a.shape; {
	case len(s) != 3 || s[2] != 2 && (s[2] != s[1] || s[1] == 3 && isBatch && !options.Matrix):
		err = fmt.Errorf("the array has the shape %v: expected (instances, cities, 2), (cities, 2) or squares of distances", shape)
	case s[2] == 2 && s[1] > instance.MaxCities:
		err = reading.ErrTooManyCities
	case s[1]*s[2] > reading.MaxDistances:
		err = reading.ErrTooManyDistances
	default:
		return reading.Batch{Count: s[0], All: slicesOf(a, options), Close: a.close}, isBatch, nil
	}
	return reading.Batch{}, false, err
}

func slicesOf(a *array, options reading.Options) iter.Seq2[*instance.Instance, error] {
	return func(yield func(*instance.Instance, error) bool) {
		var values []float64
		for i := range a.shape[0] {
			var in *instance.Instance
			var err error
			if values, err = a.next(values); err != nil {
				yield(nil, fmt.Errorf("after %d of %d instances: %w", i, a.shape[0], err))
				return
			} else if a.shape[2] == 2 {
				in, err = reading.FromCoordinates(values)
			} else {
				in, err = reading.FromDistances(a.shape[1], values, options)
				values, options.Notice = nil, func(string) {} // the instance keeps them, and the first speaks for all
			}
			if err != nil {
				err = &reading.Fault{Err: err}
			}
			if !yield(in, err) {
				return
			}
		}
		if more, err := a.hasMore(); err != nil {
			yield(nil, err)
		} else if more {
			yield(nil, errors.New("the file goes on after its array: save all instances as one array, or each in a file of its own"))
		}
	}
}
