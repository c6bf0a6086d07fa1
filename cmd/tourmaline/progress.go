package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// progressTick is how often the bar is drawn, and so how long quick work goes without one.
const progressTick = 250 * time.Millisecond

// progressBar shows the latest progress on standard error, if that is a terminal.
// It draws on a timer of its own, so it also moves while the work says nothing.
type progressBar struct {
	terminal io.Writer
	stop     func() // may be called again

	mutex       sync.Mutex
	stage       string // "" while there is nothing to show
	done, total int64
	whole       solver.Status // once some of it is done, the bar shows this and not the stage's own share
	endsAt      time.Time
	bar         *progressbar.ProgressBar
}

// startProgress also makes the log clear the bar before each of its lines.
func startProgress(env cli.Env) *progressBar {
	p := &progressBar{terminal: env.Stderr, stop: func() {}}
	file, isFile := env.Stderr.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || !env.Log.IsInfo() {
		return p
	}
	if log, ok := env.Log.(hclog.OutputResettable); ok {
		log.ResetOutput(&hclog.LoggerOptions{Output: p})
	}
	stopping := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for tick := time.Tick(progressTick); ; {
			select {
			case <-tick:
				p.draw()
			case <-stopping:
				return
			}
		}
	})
	p.stop = sync.OnceFunc(func() {
		close(stopping)
		drawing.Wait()
		p.hide()
	})
	return p
}

// update is a device.Progress.
func (p *progressBar) update(stage string, done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if stage == "" {
		p.whole = solver.Status{}
	}
	if p.whole.Done == 0 && (stage != p.stage || total != p.total) {
		p.erase()
	}
	p.stage, p.done, p.total = stage, done, total
}

// watch is an Options.Watch.
func (p *progressBar) watch(status solver.Status) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.whole.Done == 0 && status.Done > 0 {
		p.erase()
	}
	p.whole, p.endsAt = status, time.Now().Add(status.Left)
}

// aside keeps the bar off the line while something is printed, in case both go to one terminal.
func (p *progressBar) aside(print func() error) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return print()
}

// hide frees the line until the next update.
func (p *progressBar) hide() { p.update("", 0, 0) }

// Write passes a line of the log to the terminal.
func (p *progressBar) Write(line []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.terminal.Write(line)
}

func (p *progressBar) erase() {
	if p.bar != nil {
		p.bar.Clear()
		p.bar = nil
	}
}

func (p *progressBar) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stage == "" {
		return
	}
	description, done, steps := p.reading(time.Now())
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(steps, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(16),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(p.whole.Done == 0), progressbar.OptionSetDescription(description))
	}
	p.bar.Set64(done)
	p.bar.Describe(description)
}

// reading returns what to show. It counts one step more than there are, since a full bar ends itself, and -1 steps for
// a spinner.
func (p *progressBar) reading(now time.Time) (description string, done, steps int64) {
	description, done, steps = p.stage, p.done, p.total+1
	if p.total == 0 {
		if steps = -1; p.done > 0 {
			description = fmt.Sprint(p.stage, " ", p.done)
		}
	}
	if p.whole.Done == 0 {
		return description, done, steps
	}
	if p.whole.Length > 0 {
		description += ", length " + instance.Brief(p.whole.Length)
	}
	if left := p.endsAt.Sub(now); left > 0 {
		description += fmt.Sprintf(", %v left", (left + time.Second - 1).Truncate(time.Second))
	}
	return description, int64(1000 * p.whole.Done), 1001
}
