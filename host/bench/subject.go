package bench

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/tourfile"
)

// Subject is an instance with the length to hold its tours against.
type Subject struct {
	*instance.Instance
	Optimum   float64 // 0 if it is not known
	Estimated bool    // Optimum comes from a formula
	Generated string  // the name that Generate made it from, if any
}

// Generate makes the instance that a name such as uniform:1000 or clustered:1000 stands for.
// It returns false for any other name.
func Generate(name string, seed uint32) (Subject, bool, error) {
	kind, size, _ := strings.Cut(name, ":")
	if kind == name || kind != "uniform" && kind != "clustered" {
		return Subject{}, false, nil
	}
	cities, err := instance.ParseCount(size)
	switch {
	case err != nil:
		return Subject{}, true, fmt.Errorf("%s: %w", name, err)
	case kind == "clustered":
		return Subject{Instance: instance.Clustered(cities, seed), Generated: name}, true, nil
	}
	return Subject{instance.Uniform(cities, seed), instance.UniformOptimum(cities), true, name}, true, nil
}

// Read reads an instance whose optimum FindOptimum must find.
func Read(path string) (subject Subject, err error) {
	if subject.Instance, err = cityfile.ReadFile(path, cityfile.Options{}); err != nil {
		return subject, err
	}
	if subject.Optimum, err = FindOptimum(path, subject.Instance); err == nil && subject.Optimum == 0 {
		err = fmt.Errorf("%s has no optimum in an optima.csv beside it", path)
	}
	return subject, err
}

// FindOptimum looks beside an instance's file for its optimum: in optima.csv, and then in NAME.opt.tour.
// It returns 0 if neither has it.
func FindOptimum(path string, in *instance.Instance) (float64, error) {
	folder, name := filepath.Dir(path), cityfile.Stem(path)
	optima, err := ReadFigures(filepath.Join(folder, "optima.csv"))
	if err != nil {
		return 0, err
	}
	if optimum := optima[name]["optimum"]; optimum > 0 {
		return optimum, nil
	}
	for _, suffix := range []string{".opt.tour", ".opt.tour.gz"} {
		tour, err := tourfile.ReadFile(filepath.Join(folder, name+suffix), in)
		if err == nil {
			return in.Length(tour), nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return 0, err
		}
	}
	return 0, nil
}

// Figures holds numbers by instance and by column.
type Figures map[string]map[string]float64

// ReadFigures reads a CSV file with a header, whose first column names instances. A missing file has no figures.
func ReadFigures(path string) (Figures, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(text), "\ufeff"))).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || rows[0][0] != "instance" {
		return nil, fmt.Errorf("%s: expected a header whose first column is instance", path)
	}
	figures := make(Figures)
	for _, row := range rows[1:] {
		figures[row[0]] = make(map[string]float64)
		for column, cell := range row {
			if cell = strings.TrimSpace(cell); column == 0 || cell == "" {
				continue
			}
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				return nil, fmt.Errorf("%s: %q in the row of %q is not a number", path, cell, row[0])
			}
			figures[row[0]][strings.TrimSpace(rows[0][column])] = value
		}
	}
	return figures, nil
}
