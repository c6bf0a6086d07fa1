package udp

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// ErrAddress is wrapped by the error for what cannot be one board's address on any network.
var ErrAddress = errors.New("not the address of a board")

// Resolve finds the IPv4 address and the port that HOST or HOST:PORT stands for.
// It refuses an address that more than one machine might answer.
func Resolve(ctx context.Context, host string) (netip.AddrPort, error) {
	name, port := host, uint64(datagram.Port)
	if before, after, hasPort := strings.Cut(host, ":"); hasPort {
		var err error
		if port, err = strconv.ParseUint(after, 10, 16); err != nil || port == 0 {
			return netip.AddrPort{}, fmt.Errorf("%w: %q is not HOST or HOST:PORT, with an IPv4 host and a port from 1 to 65535", ErrAddress, host)
		}
		name = before
	}
	if name == "" {
		return netip.AddrPort{}, fmt.Errorf("%w: %q names no host", ErrAddress, host)
	}
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip4", name)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("cannot find the board %q: %w", name, err)
	}
	address := addresses[0].Unmap()
	subnets, _ := net.InterfaceAddrs() // without them, only the broadcast address of every network is known
	if !isUnicast(address, subnets) {
		return netip.AddrPort{}, fmt.Errorf("%w: %s is broadcast, multicast or unspecified", ErrAddress, address)
	}
	return netip.AddrPortFrom(address, uint16(port)), nil
}

func isUnicast(address netip.Addr, subnets []net.Addr) bool {
	ip := address.As4()
	for _, subnet := range subnets {
		prefix, err := netip.ParsePrefix(subnet.String())
		if err != nil || !prefix.Contains(address) || prefix.Bits() > 30 {
			continue
		}
		if host := ^uint32(0) >> prefix.Bits(); binary.BigEndian.Uint32(ip[:])&host == host {
			return false
		}
	}
	return ip[0] != 0 && ip[0] < 224
}

// Open connects to the board at HOST or HOST:PORT.
func Open(ctx context.Context, host string, options Options) (*Device, error) {
	address, err := Resolve(ctx, host)
	if err != nil {
		return nil, err
	}
	conn, err := Dial(address)
	if err != nil {
		return nil, err
	}
	return Connect(ctx, host, conn, options)
}

// Dial returns an ordinary UDP socket that hears only the given address, which should come from [Resolve].
func Dial(address netip.AddrPort) (Conn, error) {
	conn, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(address))
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s: %w", address, err)
	}
	return &socket{UDPConn: conn}, nil
}

// socket takes what the network reports, such as a closed port or a cable that is out, for the loss of a datagram.
// It may pass, and if it does not, the silence ends the job and the report explains it.
type socket struct {
	*net.UDPConn
	fault error // the latest report since the board was last heard
}

func (*socket) Now() time.Time { return time.Now() }

func (s *socket) Send(wire []byte) error {
	_, err := s.Write(wire)
	if errors.Is(err, net.ErrClosed) || errors.Is(err, os.ErrPermission) {
		return err
	}
	s.fault = cmp.Or(err, s.fault)
	return nil
}

func (s *socket) Receive(buffer []byte, deadline time.Time) (int, error) {
	if err := s.SetReadDeadline(deadline); err != nil {
		return 0, err
	}
	n, err := s.Read(buffer)
	if errors.Is(err, net.ErrClosed) {
		return 0, err
	}
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		s.fault = err
	}
	return max(n, 0), nil
}

// silence returns the error for a board that has not been heard for so long, with the cause if the network gave one.
func silence(conn Conn, timeout time.Duration) error {
	if s, ok := conn.(*socket); ok && s.fault != nil {
		return fmt.Errorf("%w for %v, because the network reports: %w", ErrSilent, timeout, s.fault)
	}
	return fmt.Errorf("%w for %v", ErrSilent, timeout)
}
