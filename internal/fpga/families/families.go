// Package families lists the families of FPGAs.
package families

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/ecp5"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/ice40"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/xc7"
)

var all = []*fpga.Family{xc7.Family, ecp5.Family, ice40.Family}

// Named returns the family that a board description calls by that name.
func Named[Name ~string](name Name) (*fpga.Family, error) {
	var names []string
	for _, family := range all {
		if family.Name == string(name) {
			return family, nil
		}
		names = append(names, strconv.Quote(family.Name))
	}
	last := len(names) - 1
	return nil, fmt.Errorf("family must be %s or %s, not %q", strings.Join(names[:last], ", "), names[last], name)
}

// OrFirst is Named for callers that cannot fail. It takes an unknown name for the first family's.
func OrFirst[Name ~string](name Name) *fpga.Family {
	if family, err := Named(name); err == nil {
		return family
	}
	return all[0]
}
