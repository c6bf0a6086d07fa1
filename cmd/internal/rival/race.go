package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/bench"
)

// programs holds the paths of the two.
type programs struct{ linkern, tourmaline string }

// run is what a whole process gave and took.
type run struct {
	ratio, seconds float64
	solving        float64 // the seconds that tourmaline reports
}

// add counts one of so many runs towards their mean.
func (r *run) add(other run, runs int) {
	r.ratio, r.seconds = r.ratio+other.ratio/float64(runs), r.seconds+other.seconds/float64(runs)
}

// Where each program prints its tour's length.
var (
	theirLength = regexp.MustCompile(`Final Cycle: ([0-9.]+)`)
	ourLength   = regexp.MustCompile(`"length":([0-9.e+]+)`)
)

var ourSeconds = regexp.MustCompile(`"seconds":([0-9.e+-]+)`)

// race returns effort good, and then for each budget linkern's run and ours in that time.
func (p programs) race(ctx context.Context, path string, subject bench.Subject, seed int) ([]run, error) {
	path, err := filepath.Abs(path) // so that it cannot pass for a flag
	if err != nil {
		return nil, err
	}
	solve := func(flags ...string) (run, error) {
		args := append([]string{"solve", path, "--json", "--workers", "1", "--seed", strconv.Itoa(seed)}, flags...)
		return measure(exec.CommandContext(ctx, p.tourmaline, args...), ourLength, subject)
	}
	good, err := solve()
	if err != nil {
		return nil, err
	}
	outside := max(good.seconds-good.solving, 0) // a limit leaves out starting, reading and printing; linkern's time has them
	runs := []run{good}
	for _, b := range budgets {
		kicks := 1
		if b.citiesPerKick > 0 {
			kicks = max(len(subject.Cities)/b.citiesPerKick, 1)
		}
		linkern := exec.CommandContext(ctx, p.linkern, "-Q", "-s", strconv.Itoa(seed), "-R", strconv.Itoa(kicks), path)
		theirs, err := measure(linkern, theirLength, subject)
		if err != nil {
			return nil, err
		}
		ours, err := solve("--time-limit", fmt.Sprintf("%.3f", max(theirs.seconds-outside, 0.001)))
		if err != nil {
			return nil, err
		}
		runs = append(runs, theirs, ours)
	}
	return runs, nil
}

func measure(command *exec.Cmd, length *regexp.Regexp, subject bench.Subject) (run, error) {
	var complaints strings.Builder
	command.Env, command.Stderr = append(os.Environ(), "GOMAXPROCS=1"), &complaints
	printed, err := command.Output()
	if err != nil {
		return run{}, fmt.Errorf("%v: %w\n%s", command, err, &complaints)
	}
	found := length.FindSubmatch(printed)
	if found == nil {
		return run{}, fmt.Errorf("%v printed no length", command)
	}
	tour, err := strconv.ParseFloat(string(found[1]), 64)
	took := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	r := run{ratio: tour / subject.Optimum, seconds: took.Seconds()}
	if found := ourSeconds.FindSubmatch(printed); found != nil && err == nil {
		r.solving, err = strconv.ParseFloat(string(found[1]), 64)
	}
	return r, err
}
