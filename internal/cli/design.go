package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// DesignFlags are the flags that choose the hardware: a board, a preset and single parameters of the core.
type DesignFlags struct {
	set                *pflag.FlagSet
	board, preset      string
	clockMHz           float64
	transport, ip, mac string
	overrides          []boards.Override
}

// AddDesignFlags declares the flags.
func AddDesignFlags(flags *pflag.FlagSet) *DesignFlags {
	d := &DesignFlags{set: pflag.NewFlagSet("design", pflag.ContinueOnError)}
	d.set.SortFlags = false
	d.set.StringVar(&d.board, "board", boards.Default,
		"`NAME` of a board ("+strings.Join(boards.Names(), ", ")+"), or a description file of your own")
	d.set.StringVar(&d.preset, "preset", string(boards.Balanced), "`NAME` of a preset: balanced, speed or capacity")
	d.set.Float64Var(&d.clockMHz, "clock-mhz", 0, "core clock in `MHZ`, instead of the board's")
	d.set.StringVar(&d.transport, "transport", "", "`NAME` of the link to the host: uart, the default, or ethernet")

	number := func(name, usage string, field func(*protocol.Config) *int) {
		override(d, name, d.set.Int(name, 0, usage), field)
	}
	number("capacity", "hold `N` cities; this and the next ten flags override the preset", func(c *protocol.Config) *int { return &c.Capacity })
	number("coord-bits", "`N` bits in each coordinate, 8 to 16", func(c *protocol.Config) *int { return &c.CoordBits })
	number("lanes", "`N` distance lanes in each k-means unit, 1 to 5", func(c *protocol.Config) *int { return &c.Lanes })
	number("engines", "`N` subtree engines", func(c *protocol.Config) *int { return &c.Engines })
	number("refiners", "`N` refinement engines", func(c *protocol.Config) *int { return &c.Refiners })
	number("window", "`N` cities in a refinement window", func(c *protocol.Config) *int { return &c.Window })
	number("clusters", "`N` entries in the table of top-level clusters", func(c *protocol.Config) *int { return &c.Clusters })

	refiner := new(refinerFlag)
	d.set.Var(refiner, "refiner", "`NAME` of the method of refinement: chain or anneal")
	override(d, "refiner", &refiner.Refiner, func(c *protocol.Config) *golden.Refiner { return &c.Refiner })
	metric := new(metricFlag)
	d.set.Var(metric, "route-metric", "`NAME` of the cost of a route: euclidean, squared, manhattan, octile or two-segment")
	override(d, "route-metric", &metric.Metric, func(c *protocol.Config) *golden.Metric { return &c.Metric })
	override(d, "packed-pool", d.set.Bool("packed-pool", false, "fill all 36 bits of each block RAM word"),
		func(c *protocol.Config) *bool { return &c.PackedPool })
	override(d, "no-dsp", d.set.Bool("no-dsp", false, "build the multipliers from adders"),
		func(c *protocol.Config) *bool { return &c.NoDSP })

	flags.AddFlagSet(d.set)
	return d
}

// AddAddresses declares the flags that give an Ethernet board its addresses.
func (d *DesignFlags) AddAddresses(flags *pflag.FlagSet) {
	flags.StringVar(&d.ip, "ip", "", "IPv4 `ADDRESS` of the board, for Ethernet (default "+datagram.DefaultIP+")")
	flags.StringVar(&d.mac, "mac", "", "MAC `ADDRESS` of the board (default 02:54 and the four bytes of its IP address)")
}

// override makes a flag, if given, fix a field of the core's configuration.
func override[T any](d *DesignFlags, name string, value *T, field func(*protocol.Config) *T) {
	d.overrides = append(d.overrides, func(c *protocol.Config) {
		if d.set.Changed(name) {
			*field(c) = *value
		}
	})
}

// Given reports whether the user gave any of the flags.
func (d *DesignFlags) Given() bool {
	given := false
	d.set.VisitAll(func(f *pflag.Flag) { given = given || f.Changed })
	return given
}

// Design sizes the core to the chosen board. Its errors are BadInput.
func (d *DesignFlags) Design() (boards.Design, error) {
	board, err := boards.Load(d.board)
	if err != nil {
		return boards.Design{}, BadInput(err)
	}
	if d.set.Changed("clock-mhz") {
		board.CoreMHz = d.clockMHz
	}
	board.Transport = cmp.Or(boards.Transport(strings.ToLower(d.transport)), board.Transport)
	if (d.ip != "" || d.mac != "") && cmp.Or(board.Transport, boards.UART) == boards.UART {
		return boards.Design{}, BadInputf("--ip and --mac need --transport ethernet")
	}
	board.PHY.IP, board.PHY.MAC = cmp.Or(d.ip, board.PHY.IP), cmp.Or(d.mac, board.PHY.MAC)
	design, err := board.Size(boards.Preset(strings.ToLower(d.preset)), d.overrides...)
	return design, BadInput(err)
}

// refinerFlag prints no default in the help, since a board without refiners has none.
type refinerFlag struct{ golden.Refiner }

func (r *refinerFlag) Set(name string) error { return r.UnmarshalText([]byte(name)) }
func (*refinerFlag) String() string          { return "" }
func (*refinerFlag) Type() string            { return "refiner" }

// metricFlag prints no default in the help, since the preset chooses it.
type metricFlag struct{ golden.Metric }

func (m *metricFlag) Set(name string) error { return m.UnmarshalText([]byte(name)) }
func (*metricFlag) String() string          { return "" }
func (*metricFlag) Type() string            { return "metric" }
