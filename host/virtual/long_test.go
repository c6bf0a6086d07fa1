//go:build long

package virtual

import (
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// All times here are simulated. The link is charged with all of the host's wait but the core's own work.
func TestPla33810CrossesInTime(t *testing.T) {
	const hostDelay, most = 100 * time.Microsecond, 3500 * time.Microsecond
	design := must(ethernetBoard(t, "ecpix-5").Size(boards.Balanced))(t)
	conn := &cable{Station: powerUp(t, design, Wiring{Drift: 1}, simulated.Verilator), delay: sim.Time(hostDelay) * sim.Nanosecond}
	d := must(udp.Connect(t.Context(), "ecpix-5", conn, udp.Options{Attempts: 1}))(t)
	for _, effort := range []golden.Effort{golden.Fast, golden.Good} {
		job := tsplibJob(t, "pla33810.tsp", design.Core, effort)
		result := must(device.Checked{Device: d}.Solve(t.Context(), job, nil))(t)
		cycles := result.Cycles - uint64(result.Phases[packet.Load]) - uint64(result.Phases[packet.Unload])
		solving := time.Duration(float64(cycles) / d.ClockMHz() * float64(time.Microsecond))
		onLink, estimate := result.Elapsed-solving, udp.TransferTime(len(job.Cities), 1000, hostDelay)
		t.Logf("%s: %v in all, %v solving at %g MHz, %v on the link; the host reports %v, and estimates %v",
			effort, result.Elapsed, solving, d.ClockMHz(), onLink, result.OnLink, estimate)
		if onLink > most || (onLink-result.OnLink).Abs() > onLink/10 || (onLink-estimate).Abs() > onLink/10 {
			t.Errorf("the link may take %v, and both other figures should be within a tenth of it", most)
		}
	}
}
