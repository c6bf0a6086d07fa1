//go:build long

package virtual

import (
	"flag"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

var timedBoard = flag.String("board", "ecpix-5", "the board with gigabit Ethernet whose link is timed")

const hostDelay = 100 * time.Microsecond

// All times here are simulated, from the host's first byte to the last that it hears.
func TestTimesAtThePins(t *testing.T) {
	design := must(ethernetBoard(t, *timedBoard).Size(boards.Balanced))(t)
	conn := &cable{Station: powerUp(t, design, Wiring{Drift: 1}, simulated.Verilator), delay: sim.Time(hostDelay) * sim.Nanosecond}
	d := must(udp.Connect(t.Context(), *timedBoard, conn, udp.Options{Attempts: 1}))(t)
	t.Run("pla33810", func(t *testing.T) { timeLargeJob(t, d) })
	t.Run("100 cities", func(t *testing.T) { timeBatch(t, d, 20*design.Core.Refiners, 100) })
	t.Run("1000 cities", func(t *testing.T) { timeBatch(t, d, 3*design.Core.Refiners, 1000) })
}

func timeBatch(t *testing.T, d *udp.Device, count, cities int) {
	core, jobs := d.Config(), make([]golden.Job, count)
	for i := range jobs {
		jobs[i].Cities = grid.Scale(instance.Uniform(cities, uint32(i)), core.CoordBits)
		jobs[i].Settings = core.Golden().Settings(golden.Good, cities)
	}
	batch := must(device.SolveBatch(t.Context(), device.Checked{Device: d}, jobs, nil))(t)
	for i, answer := range batch.Answers {
		if answer.Err != nil {
			t.Errorf("job %d: %v", i, answer.Err)
		}
	}
	t.Logf("%d jobs: %d cycles, %v in all and %v on the link, or %.0f a second",
		count, batch.Work.Cycles, batch.Work.Elapsed, batch.Work.OnLink, float64(count)/batch.Work.Elapsed.Seconds())
}

// The link is charged with all of the host's wait but the core's own work.
func timeLargeJob(t *testing.T, d *udp.Device) {
	const most = 3500 * time.Microsecond
	for _, effort := range []golden.Effort{golden.Fast, golden.Good} {
		job := tsplibJob(t, "pla33810.tsp", d.Config(), effort)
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
