package datagram

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
)

// DefaultIP is a board's address unless it is built with another. Few networks use its subnet.
const DefaultIP = "192.168.84.2"

// Station is the pair of addresses that a board answers to.
type Station struct {
	IP  [4]byte
	MAC [6]byte
}

// ParseStation reads a board's addresses. An empty ip means DefaultIP. An empty mac means a locally administered
// address that ends in the IP address, so that boards which differ in the one differ in the other.
func ParseStation(ip, mac string) (Station, error) {
	address, err := netip.ParseAddr(cmp.Or(ip, DefaultIP))
	if err != nil || !address.Is4() {
		return Station{}, fmt.Errorf("a board needs an IPv4 address such as %s, not %q", DefaultIP, ip)
	}
	s := Station{IP: address.As4()}
	if first := s.IP[0]; first == 0 || first >= 224 || address.IsLoopback() {
		return Station{}, fmt.Errorf("%s cannot be a board's address: it is reserved, loopback, multicast or broadcast", address)
	}
	if mac == "" {
		s.MAC = [6]byte{0x02, 0x54, s.IP[0], s.IP[1], s.IP[2], s.IP[3]}
		return s, nil
	}
	hardware, err := net.ParseMAC(mac)
	if err != nil || len(hardware) != len(s.MAC) {
		return Station{}, fmt.Errorf("a board needs a MAC address such as 02:00:00:00:00:01, not %q", mac)
	}
	if s.MAC = [6]byte(hardware); s.MAC[0]&1 != 0 || s.MAC == [6]byte{} {
		return Station{}, fmt.Errorf("%s cannot be a board's address: it is zero, multicast or broadcast", hardware)
	}
	return s, nil
}

// Addr returns the IP address.
func (s Station) Addr() netip.Addr { return netip.AddrFrom4(s.IP) }

// HardwareAddr returns the MAC address.
func (s Station) HardwareAddr() net.HardwareAddr { return s.MAC[:] }
