package boards

import (
	"fmt"
	"slices"
	"sort"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// Preset says what to spend a device on.
type Preset string

// The presets.
const (
	Balanced Preset = "balanced"
	Speed    Preset = "speed"
	Capacity Preset = "capacity"
)

// Presets lists every preset.
func Presets() []Preset { return []Preset{Balanced, Speed, Capacity} }

// Override fixes parameters of the core.
type Override func(*protocol.Config)

// Design is a core sized to a board.
type Design struct {
	Board    Board
	Preset   Preset
	Core     protocol.Config
	Estimate Resources // of the whole board top
}

// smallest is where every preset starts.
var smallest = protocol.Config{Capacity: 256, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Refiner: golden.Chain, Window: 1024, Clusters: 32}

// ice40Steps come before the wishes on an iCE40, which starts from 8-bit coordinates. On a larger device, nothing but
// an override narrows them: that would cost tour quality unseen.
var ice40Steps = []Override{coordBits(9), coordBits(10), cities(512), coordBits(12), cities(1024), coordBits(16)}

// ecp5Wishes take the place of the wishes for speed and balance on an ECP5. Its RAM is what runs out, and its clock
// falls as it fills. 34 banks hold the largest instance of the paper.
var ecp5Wishes = []Override{
	cities(4096), refiners(1), clusters(1024), chainWindow(2048), chainWindow(4096), lanes(5), cities(16384), engines(1),
	refiners(2), cities(34 * bankWords),
	clusters(4096), refiners(3), engines(2),
}

// wishes holds each preset's upgrades, the most wanted first. An XC7A200T has room for them all.
//
// The window is what limits a tour's quality, so it comes before more refiners. Nine take 33,810 cities in one batch.
var wishes = map[Preset][]Override{
	Balanced: {
		cities(4096), refiners(1), clusters(1024), lanes(5), chainWindow(2048), chainWindow(4096), cities(16384), engines(1),
		refiners(2), cities(32768), clusters(4096), refiners(3), engines(2), cities(65536), refiners(4), refiners(5),
		refiners(6), cities(131072), engines(4), refiners(7), refiners(8), refiners(9), engines(6),
	},
	Speed: {
		cities(4096), refiners(1), clusters(1024), lanes(5), chainWindow(2048), chainWindow(4096), engines(1), cities(16384),
		refiners(2), engines(2), refiners(3), refiners(4), clusters(4096), cities(32768), refiners(5), engines(4),
		refiners(6), refiners(7), refiners(8), cities(65536), refiners(9), engines(6), engines(7), engines(8),
	},
	Capacity: {
		cities(4096), clusters(1024), lanes(5), cities(32768), packedPool, engines(1), engines(2), engines(4),
	},
}

// annealingWishes take their place for annealing refiners, which are less than half as large.
var annealingWishes = map[Preset][]Override{
	Balanced: {
		cities(4096), refiners(1), clusters(1024), lanes(5), cities(16384), engines(1), refiners(2),
		cities(32768), clusters(4096), refiners(4), engines(2), cities(65536), refiners(6), refiners(8),
		cities(131072), engines(4), refiners(12), engines(6), refiners(17),
	},
	Speed: {
		cities(4096), refiners(1), clusters(1024), lanes(5), engines(1), refiners(2), cities(16384),
		engines(2), refiners(4), clusters(4096), cities(32768), refiners(6), engines(4), refiners(8), cities(65536),
		refiners(12), engines(8), refiners(17),
	},
}

func coordBits(n int) Override      { return func(c *protocol.Config) { c.CoordBits = n } }
func cities(n int) Override         { return func(c *protocol.Config) { c.Capacity = n } }
func clusters(n int) Override       { return func(c *protocol.Config) { c.Clusters = n } }
func lanes(n int) Override          { return func(c *protocol.Config) { c.Lanes = n } }
func engines(n int) Override        { return func(c *protocol.Config) { c.Engines = n } }
func refiners(n int) Override       { return func(c *protocol.Config) { c.Refiners = n } }
func packedPool(c *protocol.Config) { c.PackedPool = true }

// chainWindow widens the windows of chain refiners. That of an annealing refiner is as wide as it can be.
func chainWindow(n int) Override {
	return func(c *protocol.Config) {
		if c.Refiners > 0 && c.Refiner == golden.Chain {
			c.Window = n
		}
	}
}

// Size returns the best design of the preset that fits the board by the resource model. It starts from the smallest
// core and takes each of the preset's upgrades that still fits. What the overrides fix is never changed.
func (b Board) Size(preset Preset, overrides ...Override) (Design, error) {
	if err := b.Validate(); err != nil {
		return Design{}, err
	}
	upgrades, ok := wishes[preset]
	if !ok {
		var names []string
		for _, known := range Presets() {
			names = append(names, string(known))
		}
		return Design{}, fmt.Errorf("unknown preset %q%s: choose balanced, speed or capacity", preset, suggest.Hint(string(preset), names))
	}
	family := families.OrFirst(b.Family)
	try := func(c protocol.Config, upgrade Override) (protocol.Config, error) {
		upgrade(&c)
		for _, override := range overrides {
			override(&c)
		}
		if err := c.Validate(); err != nil {
			return c, err
		}
		if !family.TrueDualPort && (c.Refiners > 0 || c.PackedPool) {
			return c, fmt.Errorf("refiners and a packed pool need true dual-port block RAMs, which %s lacks", family.Title)
		}
		return c, b.Holds(b.estimate(c))
	}

	start := smallest
	for _, override := range overrides {
		override(&start)
	}
	if forAnnealing, ok := annealingWishes[preset]; ok && start.Refiner == golden.Anneal {
		upgrades = forAnnealing
	}
	start.NoDSP = b.Resources.DSP == 0
	if b.Family == ICE40 {
		start.CoordBits, upgrades = 8, slices.Concat(ice40Steps, upgrades)
	}
	if b.Family == ECP5 && preset != Capacity {
		upgrades = ecp5Wishes
	}
	config, err := try(start, func(*protocol.Config) {})
	if err != nil && family.TrueDualPort {
		// A large fixed capacity may fit only when packed.
		config, err = try(start, packedPool)
	}
	if err != nil {
		return Design{}, err
	}
	takeIfItFits := func(upgrade Override) {
		if larger, err := try(config, upgrade); err == nil {
			config = larger
		}
	}
	for _, upgrade := range upgrades {
		takeIfItFits(upgrade)
	}
	if preset == Capacity {
		const step = 512
		steps := sort.Search(protocol.MaxCapacity/step, func(n int) bool {
			_, err := try(config, cities((n+1)*step))
			return err != nil
		})
		takeIfItFits(cities(steps * step))
	}
	if config.Refiners == 0 {
		config.Refiner = 0 // as every release describes a core without refiners
	}
	return Design{Board: b, Preset: preset, Core: config, Estimate: b.estimate(config)}, nil
}
