package boards

import (
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// PHY describes a board's Ethernet port.
type PHY board.PHY

// Station returns the board's addresses.
func (p PHY) Station() (datagram.Station, error) { return datagram.ParseStation(p.IP, p.MAC) }

// estimate is Estimate, with what Ethernet takes beyond the serial link.
func (b Board) estimate(c protocol.Config) Resources {
	total := Estimate(b.Family, c)
	if b.Transport != Ethernet {
		return total
	}
	family := families.OrFirst(b.Family)
	return total.Plus(Resources{LUT: 2700 * family.LUTPercent / 100, FF: 3000, BRAM: 5 * family.BlockRAMs(bankWords, 18)})
}
