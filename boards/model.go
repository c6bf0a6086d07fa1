package boards

import (
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Estimate predicts yosys's counts for a whole board top around the core.
//
// Block RAMs and DSPs are counted from the core's structure, and err upwards. LUTs are fitted, block by block,
// to the report of `just synth`, and flip-flops follow them.
func Estimate(family Family, c protocol.Config) Resources {
	m := model{Config: c, family: families.OrFirst(family), indexBits: bits.Len(uint(c.Capacity - 1)), costBits: c.CoordBits + 1}
	if c.Metric == golden.SquaredEuclidean {
		m.costBits += c.CoordBits
	}
	total := m.glue().Plus(m.pool()).Plus(m.table()).Plus(m.recursion(m.indexBits)).
		Plus(m.engine().Times(c.Engines)).Plus(m.refiner().Times(c.Refiners))
	total.LUT = total.LUT * m.family.LUTPercent / 100
	total.FF = total.LUT * m.family.FFPercent / 100
	return total
}

const (
	bankWords = protocol.BankWords
	bankBits  = protocol.BankBits
)

type model struct {
	protocol.Config
	family              *fpga.Family
	indexBits, costBits int
}

func (m model) pointBits() int { return 2 * m.CoordBits }

// glue is the link, and the core's loader, unloader, dispatchers and directory of jobs.
func (m model) glue() Resources {
	perBit := 36
	if m.Refiners > 0 {
		perBit = 66
	}
	r := Resources{LUT: perBit*(m.CoordBits+m.indexBits) + 54*(m.Engines+m.Refiners)}.Plus(m.smallRAM(33))
	if m.TakesBatches() {
		r = r.Plus(m.blockRAM(packet.DirectoryWords, bankBits))
	}
	return r
}

func (m model) pool() Resources {
	if !m.PackedPool {
		return m.banked(m.Capacity, m.pointBits())
	}
	banks, slots := protocol.RowShape(m.pointBits())
	group := m.blockRAM(bankWords, banks*bankBits).Plus(Resources{LUT: 3 * banks * bankBits / 2})
	return group.Times(fpga.CeilDiv(m.Capacity, slots*bankWords))
}

func (m model) table() Resources {
	return m.banked(2*min(m.Clusters, 1<<m.indexBits), 2*m.indexBits+1+m.pointBits())
}

func (m model) engine() Resources {
	return m.recursion(bits.Len(golden.SubtreeSize - 1)).Plus(m.blockRAM(golden.SubtreeSize, m.pointBits()))
}

// recursion is a k-means unit, an annealer and a partition.
func (m model) recursion(indexBits int) Resources {
	point := m.pointBits()
	r := Resources{LUT: 710 + 60*m.CoordBits + 35*indexBits + 22*m.costBits + 9*(m.Lanes-1)*(m.CoordBits+indexBits)}
	r = r.Plus(m.squares().Times(m.Lanes)).Plus(m.distance())
	r = r.Plus(m.smallRAM(m.costBits).Times(golden.Ways + 1)).Plus(m.smallRAM(indexBits).Times(2))
	points, hand, stack, sums := point+3, point+golden.Ways, point+indexBits+1, point+3*(indexBits+1)
	return r.Plus(m.smallRAM(points)).Plus(m.smallRAM(hand)).Plus(m.smallRAM(stack)).Plus(m.smallRAM(sums))
}

func (m model) refiner() Resources {
	if m.Refiner == golden.Chain {
		return m.chainRefiner()
	}
	return m.annealingRefiner()
}

func (m model) chainRefiner() Resources {
	const gauges, pathBanks = 5, 4
	window := max(m.Window, 2*chainrule.BlockCities)
	placeBits := bits.Len(uint(window - 1))
	perCity := func(width int) Resources { return m.banked(window, width) }
	boxes := m.blockRAM(window/chainrule.BlockCities, 2*m.pointBits())
	if m.family.Name == string(Series7) {
		boxes.BRAM = 1 // a RAMB36 with one port each way is 72 bits wide
	}
	return Resources{LUT: 500 + 150*m.CoordBits + 30*m.costBits + 190*placeBits}.Plus(m.distance().Times(gauges)).
		Plus(m.blockRAM(window/pathBanks, m.pointBits()).Plus(m.blockRAM(window/pathBanks, placeBits)).Times(pathBanks)).
		Plus(perCity(placeBits)).Plus(perCity(placeBits + 1)).Plus(perCity(golden.Neighbours * placeBits)).Plus(boxes)
}

func (m model) annealingRefiner() Resources {
	const gauges, logBits = 6, 9
	placeBits := bits.Len(uint(m.Window - 1))
	return Resources{LUT: 200 + 55*m.costBits + 95*placeBits}.Plus(m.distance().Times(gauges)).
		Plus(m.blockRAM(m.Window, m.pointBits()).Times(2)).
		Plus(m.blockRAM(m.Window, placeBits).Times(2)).
		Plus(m.blockRAM(m.Window, golden.Neighbours*placeBits+logBits))
}

func (m model) distance() Resources {
	switch m.Metric {
	case golden.Manhattan:
		return Resources{LUT: 5 * m.CoordBits}
	case golden.SquaredEuclidean:
		return m.squares().Plus(Resources{LUT: 2 * m.CoordBits})
	case golden.Euclidean:
		return m.squares().Plus(Resources{LUT: 5 * m.CoordBits * m.CoordBits / 3})
	}
	return Resources{LUT: 10 * m.CoordBits}
}

// squares is the two multipliers of a squared distance.
func (m model) squares() Resources {
	switch {
	case m.NoDSP:
		return Resources{LUT: 5 * m.CoordBits * m.CoordBits / 3}
	case m.CoordBits >= m.family.MultiplierBits:
		return Resources{DSP: 8} // a difference is one bit too wide for its multipliers
	}
	return Resources{DSP: 2}
}

// banked is a memory of banks, with the logic that gathers their data.
func (m model) banked(words, width int) Resources {
	return m.blockRAM(min(words, bankWords), width).Plus(Resources{LUT: 6 * width / 5}).Times(fpga.CeilDiv(words, bankWords))
}

// blockRAM is a memory of at most bankWords.
func (m model) blockRAM(words, width int) Resources {
	return Resources{BRAM: m.family.BlockRAMs(words, width)}
}

// smallRAM is LUT RAM, which the fitted LUTs include, except in a family that has none.
func (m model) smallRAM(width int) Resources {
	if !m.family.HasLUTRAM {
		return m.blockRAM(1, width)
	}
	return Resources{}
}
