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
	if stage != p.stage || total != p.total {
		p.erase()
	}
	p.stage, p.done, p.total = stage, done, total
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
	steps, description := p.total+1, p.stage // one step more, since a full bar ends itself
	if p.total == 0 {
		steps = -1 // a spinner
		if p.done > 0 {
			description = fmt.Sprint(p.stage, " ", p.done)
		}
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(steps, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(24),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true))
	}
	p.bar.Set64(p.done)
	p.bar.Describe(description)
}
