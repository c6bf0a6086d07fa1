//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// BenchmarkRoadTimes reads and solves asymmetric times between 2,000 places, in each form that they come in.
func BenchmarkRoadTimes(b *testing.B) {
	const places = 2000
	at, random := instance.Uniform(places, 1), rand.New(rand.NewPCG(1, 0))
	var square, rows []string
	pairs := []byte("from,to,seconds\n")
	for from := range places {
		row := make([]string, places)
		for to := range row {
			row[to] = strconv.FormatFloat(at.Distance(from, to)/100*(1+0.3*random.Float64()), 'f', 1, 64)
			pairs = fmt.Appendf(pairs, "%d,%d,%s\n", from+1, to+1, row[to])
		}
		square = append(square, strings.Join(row, ","))
		rows = append(rows, "["+square[from]+"]")
	}
	for _, form := range [][2]string{
		{"square", strings.Join(square, "\n")}, {"pairs", string(pairs)}, {"OSRM", `{"durations":[` + strings.Join(rows, ",") + "]}"},
	} {
		b.Run(form[0], func(b *testing.B) {
			started := cpuSeconds()
			for b.Loop() {
				var said strings.Builder
				env := cli.Env{Stdin: strings.NewReader(form[1]), Stdout: &said, Stderr: &said}
				if program().Run(b.Context(), env, []string{"solve", "-"}) != cli.ExitOK {
					b.Fatal(&said)
				}
			}
			b.ReportMetric((cpuSeconds()-started)/float64(b.N), "cpu-s/op")
		})
	}
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
