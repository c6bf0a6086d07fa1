//go:build long

package paper

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func TestOnlySquaresTakeDSPs(t *testing.T) {
	testenv.Tools(t, "yosys")
	tables, err := (&Study{Config: golden.Config{CoordBits: 16}}).Units(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if figure(t, tables[0], "squared", "DSPs") != 2 || figure(t, tables[0], "two-segment", "DSPs") != 0 {
		t.Error(tables[0])
	}
}
