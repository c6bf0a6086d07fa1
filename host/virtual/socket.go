package virtual

import (
	"fmt"
	"net"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// gatewayMAC is where the board sees every datagram come from.
var gatewayMAC = net.HardwareAddr{0x02, 0, 0, 0, 0, 0x01}

// Socket is a network for a [Station] that needs no privileges. Like a router that forwards a port, it puts each
// datagram that it receives into a frame for the board, and sends on the datagram of each frame from the board.
type Socket struct {
	conn    *net.UDPConn
	board   lan.Endpoint
	pending [][]byte // fragments
}

// Listen binds HOST:PORT. Port 0 takes any that is free.
func Listen(address string, board datagram.Station) (*Socket, error) {
	local, err := net.ResolveUDPAddr("udp4", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w", address, err)
	}
	conn, err := net.ListenUDP("udp4", local)
	if err != nil {
		return nil, err
	}
	return &Socket{conn: conn, board: lan.Endpoint{MAC: board.HardwareAddr(), AddrPort: netip.AddrPortFrom(board.Addr(), datagram.Port)}}, nil
}

// Name returns the address that was bound.
func (s *Socket) Name() string { return s.conn.LocalAddr().String() }

// Read waits for a frame for the board.
func (s *Socket) Read(frame []byte) (int, error) {
	if len(s.pending) == 0 {
		n, from, err := s.conn.ReadFromUDPAddrPort(frame)
		if err == nil {
			s.pending, err = lan.UDP(lan.Endpoint{MAC: gatewayMAC, AddrPort: from}, s.board, frame[:n])
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(frame, s.pending[0])
	s.pending = s.pending[1:]
	return n, nil
}

// Write takes a frame from the board.
func (s *Socket) Write(frame []byte) (int, error) {
	if to, payload, ok := lan.Datagram(gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.NoCopy)); ok {
		_, _ = s.conn.WriteToUDPAddrPort(payload, to.AddrPort) // as on any network, what cannot be sent is lost
	}
	return len(frame), nil
}

// Close unbinds the address.
func (s *Socket) Close() error { return s.conn.Close() }
