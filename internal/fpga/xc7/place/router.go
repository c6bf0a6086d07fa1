package main

import "encoding/json"

// hurryRouter has nextpnr's router head more greedily for each pin, which no flag does. On a full XC7A200T
// that saves about a sixth of its time, for 2% more wires.
func (d *design) hurryRouter() {
	if d.Settings == nil {
		d.Settings = map[string]any{}
	}
	d.Settings["router2/estimateWeight"] = "2.0"
}

// claimEnables gives each slice of LUT RAM an idle flip-flop, enabled by the RAM's write enable. That signal may enter
// by either of two pins, and where other signals bounce off both, the router moves it from one to the other for ever.
// It has no such choice for the flip-flop, so the other signal gives way.
func (p *placer) claimEnables() {
	for i := range p.atoms {
		a := &p.atoms[i]
		if !a.needsRAM {
			continue
		}
		lut := a.members[0].cell
		idle := &cell{
			Type: flopType, Parameters: json.RawMessage(`{"INIT": "0"}`),
			Attributes: map[string]string{placeAttribute: p.names[a.site] + "AFF", originalType: "FDRE", syncAttribute: "1 "},
			Directions: map[string]string{}, Connections: map[string][]netID{},
		}
		idle.connect("CK", "input", lut.net("CLK"))
		idle.connect("CE", "input", lut.net("WE"))
		p.Cells[lut.name+"/idle"] = idle
	}
}
