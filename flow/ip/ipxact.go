package ip

import (
	"strings"

	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
)

// This file fills component.xml, which is IP-XACT of 2009 with the bus definitions that Vivado knows.

const clockPort, resetPort = "aclk", "aresetn"

type pairs = []named[string]

// busInterface is a group of ports that is connected as one.
type busInterface struct {
	Name, Library, Type    string
	IsMaster, HasRegisters bool
	Ports                  pairs // the bus's name for each, and ours
	Parameters             pairs
}

// Interfaces leaves the clock's frequency to the design that the core is put in.
func (f folder) Interfaces() []busInterface {
	group := func(name string) (ports pairs) {
		for _, p := range f.Ports {
			if signal, ok := strings.CutPrefix(p.Name, name+"_"); ok {
				ports = append(ports, named[string]{strings.ToUpper(signal), p.Name})
			}
		}
		return ports
	}
	stream := pairs{{"TDATA_NUM_BYTES", "4"}, {"HAS_TKEEP", "1"}, {"HAS_TLAST", "1"}, {"HAS_TREADY", "1"}}
	return []busInterface{
		{Name: "s_axi", Library: "interface", Type: "aximm", HasRegisters: true, Ports: group("s_axi"),
			Parameters: pairs{{"PROTOCOL", "AXI4LITE"}, {"DATA_WIDTH", "32"}}},
		{Name: "s_axis", Library: "interface", Type: "axis", Ports: group("s_axis"), Parameters: stream},
		{Name: "m_axis", Library: "interface", Type: "axis", IsMaster: true, Ports: group("m_axis"), Parameters: stream},
		{Name: clockPort, Library: "signal", Type: "clock", Ports: pairs{{"CLK", clockPort}},
			Parameters: pairs{{"ASSOCIATED_BUSIF", "s_axi:s_axis:m_axis"}, {"ASSOCIATED_RESET", resetPort}}},
		{Name: resetPort, Library: "signal", Type: "reset", Ports: pairs{{"RST", resetPort}},
			Parameters: pairs{{"POLARITY", "ACTIVE_LOW"}}},
		{Name: "irq", Library: "signal", Type: "interrupt", IsMaster: true, Ports: pairs{{"INTERRUPT", "irq"}},
			Parameters: pairs{{"SENSITIVITY", "LEVEL_HIGH"}}},
	}
}

func (folder) AddressRange() int { return 1 << shell.AddressBits }

// Families are those for which Vivado is to offer the core. It has no primitive of any.
func (folder) Families() []string {
	return strings.Fields(`spartan7 artix7 artix7l kintex7 virtex7 zynq kintexu virtexu
		artixuplus kintexuplus virtexuplus zynquplus versal`)
}

// mayBeOpen reports whether an input is tied low if nothing drives it, as the streams are in a system without DMA.
func mayBeOpen(p hdl.Port) bool { return !p.IsOutput && p.Name != clockPort && p.Name != resetPort }

// resetWord is the bits of a register that are known after a reset.
type resetWord struct{ Value, Mask uint32 }

func resetOf(r regmap.RegisterLayout) (word resetWord) {
	for _, f := range r.Fields {
		if f.Kind.HasReset() {
			word.Value, word.Mask = word.Value|f.Reset<<f.Low, word.Mask|f.Mask()
		}
	}
	return word
}

// behaviourOf returns the elements that describe a kind of field, in the order of the schema.
func behaviourOf(kind regmap.Kind) pairs {
	return map[regmap.Kind]pairs{
		regmap.Constant: {{"access", "read-only"}},
		regmap.Status:   {{"volatile", "true"}, {"access", "read-only"}},
		regmap.Setting:  {{"access", "read-write"}},
		regmap.Command:  {{"access", "write-only"}},
		regmap.Event:    {{"volatile", "true"}, {"access", "read-write"}, {"modifiedWriteValue", "oneToClear"}},
		regmap.Push:     {{"access", "write-only"}},
		regmap.Pop:      {{"volatile", "true"}, {"access", "read-only"}, {"readAction", "clear"}},
	}[kind]
}
