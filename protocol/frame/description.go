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

// revisionShift places the revision of the algorithm, less one, above the flags.
const revisionShift = 4

// newestPackets returns the highest version of packets that a core reads.
func newestPackets(c protocol.Config) int {
	if c.Legacy {
		return packet.Version
	}
	return packet.BatchVersion
}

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
	flags |= int(c.Revision()-golden.Revision1) << revisionShift
	return []uint32{
		uint32(newestPackets(c) | d.HeartbeatLog2<<8 | c.CoordBits<<16 | int(c.Metric)<<24),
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
	version, revision := octet(0, 0), golden.Revision1+golden.Revision(octet(2, 3)>>revisionShift)
	if version != packet.Version && version != packet.BatchVersion {
		return Description{}, fmt.Errorf("the device's core reads version %d packets, but this host writes versions %d and %d",
			version, packet.Version, packet.BatchVersion)
	}
	d := Description{
		Core: protocol.Config{
			CoordBits: octet(0, 2), Metric: golden.Metric(octet(0, 3)),
			Capacity: int(words[1]),
			Lanes:    octet(2, 0), Engines: octet(2, 1), Refiners: octet(2, 2),
			PackedPool: octet(2, 3)&packedPoolFlag != 0, NoDSP: octet(2, 3)&noDSPFlag != 0,
			Window: int(uint16(words[3])), Clusters: int(words[3] >> 16),
			Legacy: version == packet.Version,
		},
		HeartbeatLog2: octet(0, 1),
		ClockKHz:      int(words[4]),
	}
	if revision != d.Core.Revision() {
		return Description{}, fmt.Errorf("the device has revision %d of the algorithm with version %d packets, "+
			"which this host does not know: update it", revision, version)
	}
	if octet(2, 3)&chainFlag != 0 {
		d.Core.Refiner = golden.Chain
	}
	if err := d.Core.Validate(); err != nil {
		return Description{}, fmt.Errorf("the device describes a core that cannot exist: %w", err)
	}
	return d, nil
}
