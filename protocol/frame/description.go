package frame

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Description is what a device says of itself in an Identity frame.
type Description struct {
	Core          protocol.Config
	ClockKHz      int
	HeartbeatLog2 int // a heartbeat comes every 2^HeartbeatLog2 cycles
}

// DescriptionWords is the length of an Identity frame's payload.
const DescriptionWords = 5

const (
	packedPoolFlag = 1 << iota
	noDSPFlag
	chainFlag // clear in the cores that were built before there was a choice of refiner
)

// Words returns the payload of an Identity frame.
func (d Description) Words() []uint32 {
	c, flags := d.Core, 0
	if c.PackedPool {
		flags |= packedPoolFlag
	}
	if c.NoDSP {
		flags |= noDSPFlag
	}
	if c.Refiner == golden.Chain {
		flags |= chainFlag
	}
	return []uint32{
		uint32(packet.Version | d.HeartbeatLog2<<8 | c.CoordBits<<16 | int(c.Metric)<<24),
		uint32(c.Capacity),
		uint32(c.Lanes | c.Engines<<8 | c.Refiners<<16 | flags<<24),
		uint32(c.Window | c.Clusters<<16),
		uint32(d.ClockKHz),
	}
}

// ParseDescription reads and checks the payload of an Identity frame.
func ParseDescription(words []uint32) (Description, error) {
	if len(words) != DescriptionWords {
		return Description{}, fmt.Errorf("the device described itself in %d words, not %d", len(words), DescriptionWords)
	}
	octet := func(word, n int) int { return int(uint8(words[word] >> (8 * n))) }
	if version := octet(0, 0); version != packet.Version {
		return Description{}, fmt.Errorf("the device's core reads version %d packets, but this host writes version %d", version, packet.Version)
	}
	d := Description{
		Core: protocol.Config{
			CoordBits: octet(0, 2), Metric: golden.Metric(octet(0, 3)),
			Capacity: int(words[1]),
			Lanes:    octet(2, 0), Engines: octet(2, 1), Refiners: octet(2, 2),
			PackedPool: octet(2, 3)&packedPoolFlag != 0, NoDSP: octet(2, 3)&noDSPFlag != 0,
			Window: int(uint16(words[3])), Clusters: int(words[3] >> 16),
		},
		HeartbeatLog2: octet(0, 1),
		ClockKHz:      int(words[4]),
	}
	if octet(2, 3)&chainFlag != 0 {
		d.Core.Refiner = golden.Chain
	}
	if err := d.Core.Validate(); err != nil {
		return Description{}, fmt.Errorf("the device describes a core that cannot exist: %w", err)
	}
	return d, nil
}
