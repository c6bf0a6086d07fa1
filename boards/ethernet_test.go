package boards

import (
	"strings"
	"testing"
)

func TestAnEthernetPortIsCheckedOnlyWhenItIsUsed(t *testing.T) {
	for _, c := range []struct{ base, text, want string }{
		{"ulx3s", "", "has no Ethernet port"},
		{"ecpix-5", `ethernet.interface = "gmii"`, `must be "rgmii" or "mii"`},
		{"ecpix-5", `ethernet.interface = "mii"`, "ethernet.rx_clock needs a site"},
		{"icebreaker", `ethernet.interface = "mii"`, "iCE40"},
		{"ecpix-5", `ethernet.reference = { site = "A1" }`, `are for "mii"`},
		{"ecpix-5", `ethernet.tx_delay_ns = nan`, "0 to 2.4 ns"},
		{"ecpix-5", `ethernet.rx_delay_ns = -1`, "0 to 2.4 ns"},
		{"ecpix-5", `ethernet.tx_control = { site = "K23" }`, "pins.clock and ethernet.tx_control are both on K23"},
		{"ecpix-5", `ethernet.rx_control = { site = "A11", active_low = true }`, "cannot be active_low"},
		{"ecpix-5", `ethernet.standard = "LVCMOS33; exec"`, "needs a standard"},
		{"ecpix-5", `ethernet.ip = "192.168.1"`, "IPv4 address"},
		{"ecpix-5", `ethernet.mac = "01:00:5e:00:00:01"`, "multicast"},
	} {
		head := "version = 1\nbase = \"" + c.base + "\"\n"
		if _, err := Read(strings.NewReader(head + c.text)); err != nil {
			t.Errorf("%s, with the serial link: %v", c.text, err)
		}
		if _, err := Read(strings.NewReader(head + "transport = \"ethernet\"\n" + c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestEthernetCountsTowardsTheSize(t *testing.T) {
	board, err := Load("arty-a7-35")
	if err != nil {
		t.Fatal(err)
	}
	serial, _ := board.Size(Capacity)
	board.Transport = Ethernet
	ethernet, err := board.Size(Capacity)
	if err != nil || ethernet.Core == serial.Core || ethernet.Estimate.BRAM != Estimate(Series7, ethernet.Core).BRAM+2.5 || board.Holds(ethernet.Estimate) != nil {
		t.Errorf("with Ethernet: %v\n%v\nwithout:\n%v", err, ethernet, serial)
	}
}
