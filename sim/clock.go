package sim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Time is simulated time since power-on.
type Time int64

// Units of Time.
const (
	Picosecond  Time = 1
	Nanosecond       = 1000 * Picosecond
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
)

func (t Time) String() string {
	return strconv.FormatFloat(float64(t)/float64(Nanosecond), 'f', -1, 64) + " ns"
}

// Clock drives an input. It is low for Phase and half a Period, and then rises once in every Period.
type Clock struct {
	Port          string
	Period, Phase Time
}

const (
	defaultPeriod = 10 * Nanosecond
	longestPeriod = 1000 * Millisecond
)

// Clocks gives the clocks of a design that has several. [Simulator.Step] runs to the next falling edge of the first.
// Periods that have no small common multiple, such as 8000 and 8001 ps, make the phase drift.
func Clocks(clocks ...Clock) Option { return func(o *options) { o.clocks = slices.Clone(clocks) } }

// edgeAfter returns the time of the first rising or falling edge after t.
func (c Clock) edgeAfter(t Time, rising bool) Time {
	first := c.Phase + c.Period
	if rising {
		first = c.Phase + c.Period/2
	}
	if t < first {
		return first
	}
	return t + c.Period - (t-first)%c.Period
}

// oscillator is a running Clock. The harnesses have its like.
type oscillator struct {
	Clock
	high bool
	next Time // of its next edge
}

func (o *oscillator) toggle() {
	o.high = !o.high
	o.next = o.edgeAfter(o.next, !o.high)
}

// plan is how a design's ports are driven.
type plan struct {
	Sources
	clocks []Clock    // at least one; that of pure logic has no port
	data   []hdl.Port // the other ports, and then three for each pad
}

func newPlan(s Sources, clocks []Clock) (plan, error) {
	if err := s.check(); err != nil {
		return plan{}, err
	}
	if len(clocks) == 0 && len(s.otherClocks) == 0 {
		clocks = []Clock{{Port: s.Clock, Period: defaultPeriod}}
	} else if err := s.checkClocks(clocks); err != nil {
		return plan{}, fmt.Errorf("cannot simulate %s: %w", s.Top, err)
	}
	isClock := func(p hdl.Port) bool { return indexOfClock(clocks, p.Name) >= 0 }
	data := slices.DeleteFunc(slices.Clone(s.Ports), isClock)
	for _, pad := range s.pads {
		data = append(data, padPorts(pad)...)
	}
	return plan{s, clocks, data}, nil
}

func (s Sources) checkClocks(clocks []Clock) error {
	for i, c := range clocks {
		switch {
		case !slices.Contains(s.Ports, hdl.Port{Name: c.Port, Type: hdl.Bit}):
			return fmt.Errorf("the clock %q is not one of its one-bit inputs", c.Port)
		case indexOfClock(clocks, c.Port) != i:
			return fmt.Errorf("the clock %s is given twice", c.Port)
		case c.Period < 2*Picosecond || c.Period > longestPeriod:
			return fmt.Errorf("the clock %s has a period of %v, and periods run from 2 ps to 1 s", c.Port, c.Period)
		case c.Phase < 0 || c.Phase > longestPeriod:
			return fmt.Errorf("the clock %s has a phase of %v, and phases run from 0 to 1 s", c.Port, c.Phase)
		}
	}
	isGiven := func(name string) bool { return name == "" || indexOfClock(clocks, name) >= 0 }
	if missing := slices.DeleteFunc(append([]string{s.Clock}, s.otherClocks...), isGiven); len(missing) > 0 {
		return fmt.Errorf("it has several clocks, and the option sim.Clocks must give a period for %s", strings.Join(missing, " and "))
	}
	return nil
}

func indexOfClock(clocks []Clock, port string) int {
	return slices.IndexFunc(clocks, func(c Clock) bool { return c.Port == port })
}

// stops are the times at which a run looks at its watched outputs: first, first + stride, and so on.
type stops struct {
	first, stride Time
	count         uint64
}

func (s stops) at(i uint64) Time { return s.first + Time(i)*s.stride }

// cyclesAfter returns the ends of the next cycles, as far as Time reaches.
func (c Clock) cyclesAfter(now Time, count uint64) stops {
	first := c.edgeAfter(now, false)
	return stops{first, c.Period, min(count, uint64((math.MaxInt64-4*longestPeriod-now)/c.Period))}
}
