package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
)

// netID is a bit's number in the JSON. No net has 0.
type netID int32

type cell struct {
	Type        string             `json:"type"`
	Parameters  json.RawMessage    `json:"parameters,omitempty"`
	Attributes  map[string]string  `json:"attributes"`
	Directions  map[string]string  `json:"port_directions"`
	Connections map[string][]netID `json:"connections"`

	name  string
	index int32
	atom  atomID
}

func (c *cell) net(port string) netID {
	if bits := c.Connections[port]; len(bits) > 0 {
		return bits[0]
	}
	return 0
}

// pin is a port of a cell.
type pin struct {
	*cell
	port string
}

type net struct {
	driver pin
	users  []pin
}

// design is a flat module as nextpnr writes it.
type design struct {
	Settings   map[string]any   `json:"settings,omitempty"`
	Attributes json.RawMessage  `json:"attributes,omitempty"`
	Ports      json.RawMessage  `json:"ports,omitempty"`
	Cells      map[string]*cell `json:"cells"`
	Netnames   json.RawMessage  `json:"netnames,omitempty"`

	cells []*cell // by name, so that a seed always gives the same placement
	nets  map[netID]*net
}

type designFile struct {
	Modules map[string]*design `json:"modules"`
}

func readJSON[T any](path string, into *T) error {
	text, err := os.ReadFile(path)
	if err == nil {
		if err = json.Unmarshal(text, into); err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
	}
	return err
}

func readDesign(path string) (*design, error) {
	var file designFile
	if err := readJSON(path, &file); err != nil {
		return nil, err
	}
	d := file.Modules["top"]
	if d == nil || len(file.Modules) != 1 {
		return nil, fmt.Errorf("%s is not a design that nextpnr has written", path)
	}
	d.nets = map[netID]*net{}
	for _, name := range slices.Sorted(maps.Keys(d.Cells)) {
		c := d.Cells[name]
		if c == nil || c.Attributes == nil || c.Directions == nil || c.Connections == nil {
			return nil, fmt.Errorf("%s: the cell %s is incomplete", path, name)
		}
		c.name, c.index, c.atom = name, int32(len(d.cells)), none
		d.cells = append(d.cells, c)
		for _, port := range slices.Sorted(maps.Keys(c.Connections)) {
			d.join(pin{c, port})
		}
	}
	return d, nil
}

func (d *design) join(p pin) {
	id := p.net(p.port)
	if id == 0 {
		return
	}
	n := d.nets[id]
	if n == nil {
		n = new(net)
		d.nets[id] = n
	}
	if p.Directions[p.port] == "output" {
		n.driver = p
	} else {
		n.users = append(n.users, p)
	}
}

// netOn returns the net on a port, which is empty if there is none.
func (d *design) netOn(c *cell, port string) net {
	if n := d.nets[c.net(port)]; n != nil {
		return *n
	}
	return net{}
}

// onlyUser returns the cell that an output drives, if it drives just that cell's port.
func (d *design) onlyUser(c *cell, output, port string) *cell {
	if users := d.netOn(c, output).users; len(users) == 1 && users[0].port == port {
		return users[0].cell
	}
	return nil
}

func (d *design) write(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	if err = errors.Join(json.NewEncoder(w).Encode(designFile{map[string]*design{"top": d}}), w.Flush(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
