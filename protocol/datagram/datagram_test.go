package datagram

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

var sample = Datagram{Header{Version, Result, 0x0302, 0x07060504, 0x0908, 0x0b0a, 0x0c, 0x0f0e0d}, []uint32{0x13121110}}

func TestVersionOneKeepsItsBytes(t *testing.T) {
	const want = "01 83 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f 10 11 12 13 43 1a 1f b0"
	wire := sample.Append([]byte{0xff})[1:]
	if got := fmt.Sprintf("% x", wire); got != want {
		t.Errorf("got %s", got)
	}
	if back, err := Parse(wire); err != nil || !reflect.DeepEqual(back, sample) {
		t.Errorf("got %+v, %v", back, err)
	}
}

func TestDamageIsNoticed(t *testing.T) {
	wire := sample.Append(nil)
	for bit := range 8 * len(wire) {
		damaged := bytes.Clone(wire)
		damaged[bit/8] ^= 1 << (bit % 8)
		for _, bad := range [][]byte{damaged, wire[:bit/8]} {
			if _, err := Parse(bad); err != ErrDamaged {
				t.Fatalf("% x: got %v", bad, err)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample.Append(nil))
	f.Fuzz(func(t *testing.T, wire []byte) {
		if d, err := Parse(wire); err == nil && !bytes.Equal(d.Append(nil), wire) {
			t.Errorf("% x reads as %+v", wire, d)
		}
	})
}

func TestStations(t *testing.T) {
	for _, c := range []struct{ ip, mac, want string }{
		{"", "", "192.168.84.2 02:54:c0:a8:54:02"},
		{"10.0.0.9", "", "10.0.0.9 02:54:0a:00:00:09"},
		{"10.0.0.9", "0A-1B-2C-3D-4E-5F", "10.0.0.9 0a:1b:2c:3d:4e:5f"},
		{"10.0.0.9/24", "", "needs an IPv4 address"},
		{"::ffff:10.0.0.9", "", "needs an IPv4 address"},
		{"0.0.0.0", "", "cannot be"},
		{"127.0.0.1", "", "cannot be"},
		{"224.0.0.1", "", "cannot be"},
		{"", "02:00:00:00:00:00:00:01", "needs a MAC address"},
		{"", "00:00:00:00:00:00", "cannot be"},
		{"", "ff:ff:ff:ff:ff:ff", "cannot be"},
	} {
		s, err := ParseStation(c.ip, c.mac)
		if got := fmt.Sprint(s.Addr(), " ", s.HardwareAddr(), " ", err); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
