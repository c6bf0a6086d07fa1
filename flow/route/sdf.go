// Package route reads what nextpnr reports of a routed design.
package route

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// pin is a port of a cell.
type pin struct{ cell, port string }

// arc is a delay into a pin, along a wire or through its cell.
type arc struct {
	from   pin
	ps     int
	isWire bool
}

// check is the setup time of a pin before its cell's clock.
type check struct {
	data, clock pin
	ps          int
}

// Delays is the timing graph of a routed design.
type Delays struct {
	arcs   map[pin][]arc
	checks []check
	clocks map[pin]bool
}

// nextpnr writes one entry to a line, in picoseconds, as (least:usual:most). The first such triple is that of a rising edge.
const mostPS = ` \(-?\d+:-?\d+:(-?\d+)\)`

var (
	instanceEntry = regexp.MustCompile(`^\(INSTANCE (.*)\)$`)
	wireEntry     = regexp.MustCompile(`^\(INTERCONNECT (\S+)/(\S+) (\S+)/(\S+)` + mostPS)
	cellEntry     = regexp.MustCompile(`^\(IOPATH (\S+) (\S+)` + mostPS)
	setupEntry    = regexp.MustCompile(`^\(SETUPHOLD \(posedge (\S+)\) \(\w+ (\S+)\)` + mostPS)
)

// ReadSDF reads the file that nextpnr writes for --sdf.
func ReadSDF(r io.Reader) (*Delays, error) {
	d := &Delays{arcs: map[pin][]arc{}, clocks: map[pin]bool{}}
	cell := ""
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		line := strings.ReplaceAll(strings.TrimSpace(lines.Text()), `\`, "")
		if f := wireEntry.FindStringSubmatch(line); f != nil {
			to := pin{f[3], f[4]}
			d.arcs[to] = append(d.arcs[to], arc{pin{f[1], f[2]}, number(f[5]), true})
		} else if f := cellEntry.FindStringSubmatch(line); f != nil {
			to := pin{cell, f[2]}
			d.arcs[to] = append(d.arcs[to], arc{pin{cell, f[1]}, number(f[3]), false})
		} else if f := setupEntry.FindStringSubmatch(line); f != nil {
			d.checks = append(d.checks, check{pin{cell, f[1]}, pin{cell, f[2]}, number(f[3])})
			d.clocks[pin{cell, f[2]}] = true
		} else if f := instanceEntry.FindStringSubmatch(line); f != nil {
			cell = f[1]
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("reading nextpnr's delays: %w", err)
	}
	if len(d.checks) == 0 {
		return nil, fmt.Errorf("there are no setup times: this is not an SDF file of nextpnr's")
	}
	return d, nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns take only numbers
	return n
}
