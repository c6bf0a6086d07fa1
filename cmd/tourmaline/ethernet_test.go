//go:build unix

package main

import (
	"encoding/json"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

var smallStation = strings.Fields("--transport ethernet --listen 127.0.0.1:0 --capacity 40 --clusters 8 --engines 0 --refiners 0")

// deadBoard returns the address of a socket that never answers.
func deadBoard(t *testing.T) string {
	conn, err := net.ListenPacket("udp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn.LocalAddr().String()
}

func TestBoardsOnEthernetShareAnInstanceAndAreTested(t *testing.T) {
	t.Parallel()
	gigabit, slower := startVirtualBoard(t, append(smallStation, "--board", "ecpix-5")...), startVirtualBoard(t, append(smallStation, "--board", "arty-a7-35")...)
	cities := filepath.Join(testenv.Root(), "examples", "uniform60.tsp")
	o := succeed(t, "", "solve", cities, "--effort", "fast", "--json", "--timeout", "30s", "--backend", "udp", "--host", gigabit, "--host", slower, "--host", gigabit)
	var got result
	got.Hardware = &Hardware{}
	if err := json.Unmarshal([]byte(o.stdout), &got); err != nil || !got.Split || !got.MatchesGolden || got.Backend != "udp" || !(got.LinkShare > 0 && got.LinkShare <= 1) {
		t.Errorf("%v:\n%s", err, o.stdout)
	}
	// The first command has freed both boards.
	if o := succeed(t, "", "selftest", "--host", gigabit, "--host", slower, "--timeout", "30s", "--cities", "30"); strings.Count(o.stdout, "jobs equal golden") != 2 {
		t.Errorf("got:\n%s", o.stdout)
	}
}

func TestADeadBoardIsLeftOut(t *testing.T) {
	t.Parallel()
	dead, cities := deadBoard(t), filepath.Join(testenv.Root(), "examples", "uniform60.tsp")
	o := succeed(t, "", "solve", cities, "--effort", "fast", "--host", dead, "--host", startVirtualBoard(t, smallStation...))
	if !strings.Contains(o.stderr, "going on without") || !strings.Contains(o.stdout, "\nlink ") {
		t.Errorf("got %+v", o)
	}
	for _, command := range [][]string{{"solve", cities}, {"selftest"}} {
		if o := invoke(t, "", append(command, "--host", dead, "--timeout", "20ms")...); o.code != cli.ExitFailure || !strings.Contains(o.stderr, dead+": gave up") {
			t.Errorf("%s: got %+v", command[0], o)
		}
	}
}

func TestBadEthernetFlags(t *testing.T) {
	for line, want := range map[string]string{
		"selftest --backend udp":                                      "--host",
		"selftest --backend serial --host 127.0.0.1":                  "go together",
		"selftest --host 127.0.0.1:http":                              "HOST:PORT",
		"virtual-board --listen 127.0.0.1:0":                          "--transport ethernet",
		"virtual-board --ip 10.0.0.2":                                 "--transport ethernet",
		"virtual-board --transport usb":                               `"uart" or "ethernet"`,
		"virtual-board --transport ethernet --board ulx3s":            "no Ethernet port",
		"virtual-board --transport ethernet --listen 127.0.0.1":       "missing port",
		"virtual-board --transport ethernet --megabits 5":             "cannot run at 5",
		"virtual-board --transport ethernet --link x":                 "serial link",
		"virtual-board --transport ethernet --listen " + deadBoard(t): "in use",
	} {
		if o := invoke(t, "", strings.Fields(line)...); o.code != cli.ExitBadInput || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: got %+v, want %q", line, o, want)
		}
	}
}
