// Package lantest spoils datagrams, as a bad network does.
package lantest

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Faults are the chances of what may befall a datagram.
type Faults struct{ Loss, Repeat, Reorder, Damage float64 }

// Conn is package udp's.
type Conn interface {
	Send(wire []byte) error
	Receive(buffer []byte, deadline time.Time) (int, error)
	Now() time.Time
	Close() error
}

// Spoiled is a connection with faults in both directions.
type Spoiled struct {
	Conn
	Out, In  Direction
	received [][]byte
}

// Direction is one way through a bad network, and counts of what has happened on it.
type Direction struct {
	Faults
	Datagrams, Lost, Repeated, Reordered, Damaged int

	random *rand.Rand
	late   [][]byte
}

// Spoil adds seeded faults to a connection.
func Spoil(conn Conn, faults Faults, seed uint64) *Spoiled {
	direction := func(n uint64) Direction { return Direction{Faults: faults, random: rand.New(rand.NewPCG(seed, n))} }
	return &Spoiled{Conn: conn, Out: direction(0), In: direction(1)}
}

func (d *Direction) befalls(chance float64, count *int) bool {
	if d.random.Float64() >= chance {
		return false
	}
	*count++
	return true
}

// pass returns what comes out when a datagram goes in. One that is reordered falls behind two others on average.
func (d *Direction) pass(wire []byte) (out [][]byte) {
	d.Datagrams++
	wire = slices.Clone(wire)
	if d.befalls(d.Damage, &d.Damaged) {
		wire[d.random.IntN(len(wire))] ^= 1 << d.random.IntN(8)
	}
	lost, repeated, reordered := d.befalls(d.Loss, &d.Lost), d.befalls(d.Repeat, &d.Repeated), d.befalls(d.Reorder, &d.Reordered)
	if repeated && !lost {
		d.late = append(d.late, wire)
	}
	if reordered && !lost {
		d.late = append(d.late, wire)
	}
	if lost || reordered {
		return nil
	}
	out = [][]byte{wire}
	for len(d.late) > 0 && d.random.IntN(2) == 0 {
		out, d.late = append(out, d.late[0]), d.late[1:]
	}
	return out
}

// Send implements Conn.
func (s *Spoiled) Send(wire []byte) error {
	for _, wire := range s.Out.pass(wire) {
		if err := s.Conn.Send(wire); err != nil {
			return err
		}
	}
	return nil
}

// Receive implements Conn.
func (s *Spoiled) Receive(buffer []byte, deadline time.Time) (int, error) {
	for len(s.received) == 0 {
		n, err := s.Conn.Receive(buffer, deadline)
		if n == 0 {
			return 0, err
		}
		s.received = s.In.pass(buffer[:n])
	}
	n := copy(buffer, s.received[0])
	s.received = s.received[1:]
	return n, nil
}
