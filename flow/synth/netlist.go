package synth

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
)

// netlist is the part of yosys's JSON that the report reads.
type netlist struct{ Modules map[string]module }

type module struct {
	Attributes struct{ Blackbox, Whitebox string }
	Cells      map[string]cell
	Netnames   map[string]net
}

type cell struct {
	name        string
	Type        string
	Parameters  map[string]string
	Directions  map[string]string `json:"port_directions"`
	Connections map[string][]bit
}

type net struct {
	Hidden     int `json:"hide_name"`
	Bits       []bit
	Attributes struct {
		Arrivals string `json:"sta_arrival"`
	}
}

// bit numbers one wire of a module. Constants are all zero.
type bit int

func (b *bit) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return nil
	}
	n, err := strconv.Atoi(string(text))
	*b = bit(n)
	return err
}

func readNetlist(path string) (netlist, error) {
	var n netlist
	text, err := os.ReadFile(path)
	if err != nil {
		return n, err
	}
	if err := json.Unmarshal(text, &n); err != nil {
		return n, fmt.Errorf("reading yosys's netlist: %w", err)
	}
	return n, nil
}

func (n netlist) isPrimitive(cellType string) bool {
	m, defined := n.Modules[cellType]
	return !defined || m.Attributes.Blackbox != "" || m.Attributes.Whitebox != ""
}

// Kind returns the name of the primitive.
func (c cell) Kind() string { return c.Type }

// Text returns a parameter as yosys writes it.
func (c cell) Text(parameter string) string { return c.Parameters[parameter] }

// Number returns a numeric parameter, which yosys writes in binary, or 0 if there is none.
func (c cell) Number(parameter string) int {
	n, _ := strconv.ParseInt(c.Parameters[parameter], 2, 64)
	return int(n)
}
