package cityfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/npy"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// Source is an open file of one instance, or of a batch of them: a NumPy array, a file of one instance a line, or a
// table with [Options.Group]. A batch is read an instance at a time.
type Source struct {
	// Name serves for instances that have none. Those of a batch get a hyphen and their place in it, from 1.
	Name string

	batch   reading.Batch
	isBatch bool
	options reading.Options
	path    string
	closers []func()
}

// InstanceError is the fault of one instance of a batch, which does the others no harm.
type InstanceError struct {
	Name string
	Err  error
}

func (e *InstanceError) Error() string {
	return fmt.Sprintf("instance %s: %v", lines.Quote(e.Name), e.Err)
}
func (e *InstanceError) Unwrap() error { return e.Err }

// OpenFile is Open of the file at path. Its errors name the file.
func OpenFile(path string, options Options) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s, err := Open(file, options)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.Name, s.path, s.closers = Stem(path), path, append(s.closers, func() { file.Close() })
	return s, nil
}

// Open tells a file's format from its content. It reads a file of one instance whole.
func Open(r io.Reader, options Options) (*Source, error) {
	if err := options.prepare(); err != nil {
		return nil, err
	}
	file := lines.New(r, options.Encoding)
	s := &Source{options: reading.Options(options), closers: []func(){file.Close}}
	if err := s.start(file); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Source) start(file *lines.File) (err error) {
	if file.StartsWith(npy.Magic) {
		return s.startArray(file)
	} else if err := file.ReadHead(); err != nil {
		return err
	}
	f := formatOf(file, s.options)
	if err := f.suit(s.options); err != nil {
		return err
	}
	if s.isBatch = f.open != nil; s.isBatch {
		s.batch, err = f.open(file, s.options)
		return err
	}
	in, err := f.read(file, s.options)
	if err == nil && !f.hasColumns && s.options.IDs && in.Numbers == nil {
		s.options.Notice("this is not a table, so --ids does not apply: the cities are numbered from 1 in the file's order")
	}
	s.hold(in)
	return err
}

func (s *Source) startArray(file *lines.File) (err error) {
	if err := (format{}).suit(s.options); err != nil {
		return err
	} else if s.batch, s.isBatch, err = npy.Open(file, s.options); err != nil || s.isBatch {
		return err
	}
	for in, err := range s.batch.All {
		if s.hold(in); err != nil {
			return errors.New(err.Error()) // no longer the fault of one among many
		}
	}
	return nil
}

// hold makes an instance all that the source has.
func (s *Source) hold(in *instance.Instance) {
	s.batch.Count, s.batch.All = 1, func(yield func(*instance.Instance, error) bool) { yield(in, nil) }
}

// IsBatch reports whether the format is one for many instances, however many this file has.
func (s *Source) IsBatch() bool { return s.isBatch }

// Count returns the number of instances, good or bad, or 0 if they come line by line from a pipe.
func (s *Source) Count() int { return s.batch.Count }

// All yields the instances in order, once. After an [*InstanceError] it goes on; any other error is the last.
func (s *Source) All() iter.Seq2[*instance.Instance, error] {
	return func(yield func(*instance.Instance, error) bool) {
		place := 0
		for in, err := range s.batch.All {
			place++
			name := s.Name
			if s.isBatch && name != "" {
				name += "-"
			}
			if s.isBatch {
				name += strconv.Itoa(place)
			}
			if bad, ok := err.(*reading.Fault); ok {
				err = &InstanceError{Name: cmp.Or(bad.Name, name), Err: bad.Err}
			} else if err == nil {
				if in.Name = cmp.Or(in.Name, name); s.options.KeepRecords && in.Records == nil {
					in.Records = reading.Records{}
				}
			}
			if err != nil && s.path != "" {
				err = fmt.Errorf("%s: %w", s.path, err)
			}
			if !yield(in, err) {
				return
			}
		}
	}
}

// only returns the instance of a file that has just one.
func (s *Source) only() (only *instance.Instance, _ error) {
	for in, err := range s.All() {
		if only != nil || s.batch.Count > 1 {
			return nil, errors.New("this is a batch of instances, and only one is taken here")
		} else if err != nil {
			return nil, err
		}
		only = in
	}
	return only, nil
}

// Close frees the file, if OpenFile opened it, and any temporary ones.
func (s *Source) Close() {
	if s.batch.Close != nil {
		s.batch.Close()
	}
	for _, close := range s.closers {
		close()
	}
}
