package boards

import (
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/ecp5"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// The parts of a description are those of package [board].
type (
	Family    = board.Family
	Bridge    = board.Bridge
	Transport = board.Transport
	Interface = board.Interface
	Resources = board.Resources
	Pins      = board.Pins
	Pin       = board.Pin
	Pull      = board.Pull
)

// So are their values.
const (
	FormatVersion = board.FormatVersion

	Series7, ICE40, ECP5 = board.Series7, board.ICE40, board.ECP5
	UART, Ethernet       = board.UART, board.Ethernet
	RGMII, MII           = board.RGMII, board.MII
	PullUp, PullDown     = board.PullUp, board.PullDown
)

// ECP5Part is what an ECP5's order code says: its Variant, Size, Speed and Package.
type ECP5Part ecp5.Part

// ParseECP5Part reads an order code such as LFE5U-85F-6BG381C.
func ParseECP5Part(code string) (ECP5Part, error) {
	part, err := ecp5.ParsePart(code)
	return ECP5Part(part), err
}

// Device returns the name of the die, such as LFE5U-85F.
func (p ECP5Part) Device() string { return ecp5.Part(p).Device() }
