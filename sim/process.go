package sim

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/draft"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

// process is the engine for a simulator that runs as a child, which speaks in lines of hexadecimal numbers.
//
// The first line gives each clock's first rising edge and its period. A request is the count, first and stride of some
// stops, whether a reply is wanted, and a number for each port: an input's value, or whether an output is watched.
// The child runs until the last stop, or one at which a watched output has changed. A reply is "=reply=", the stops
// reached, whether a watched output changed, and each output. The child ends when its input does, or a check fails.
type process struct {
	name, top string
	cmd       *exec.Cmd
	ctx       context.Context
	kill      context.CancelCauseFunc
	watchdog  *time.Timer
	patience  time.Duration
	stdin     io.Closer
	requests  *bufio.Writer
	replies   *bufio.Scanner
	chatter   []byte // the end of all else that the child printed
	failure   *CheckError
	vcd       *draft.File
	ended     bool
	console   console
	pads      []*netlist.Pad
	eager     bool // see Sources.needsEveryInput

	ports   []hdl.Port
	inputs  [][]uint64 // by port
	outputs [][]byte   // by port, as in the last reply
	fresh   bool       // nothing has happened since that reply
	ahead   bool       // a step has been sent since then
	pace    pace
}

func start(ctx context.Context, name string, design plan, o options, program string, args ...string) (Simulator, error) {
	p := &process{name: name, top: design.Top, patience: o.patience, ports: design.data}
	p.inputs, p.outputs = make([][]uint64, len(p.ports)), make([][]byte, len(p.ports))
	p.console.out, p.pads, p.eager = o.output, design.pads, design.needsEveryInput
	p.ctx, p.kill = context.WithCancelCause(ctx)
	p.cmd = tool.Command(p.ctx, "", program, args...)
	if err := p.launch(o.vcd); err != nil {
		p.kill(err)
		return nil, p.finishVCD(fmt.Errorf("cannot start %s: %w", name, err))
	}
	p.watchdog = time.AfterFunc(p.patience, func() {
		p.kill(fmt.Errorf("%w: %s gave no answer within %v", ErrHung, name, p.patience))
	})
	for _, c := range design.clocks {
		fmt.Fprintf(p.requests, "%x %x ", int64(c.edgeAfter(0, true)), int64(c.Period))
	}
	if _, _, err := p.exchange(stops{}, nil); err != nil {
		p.close()
		return nil, err
	}
	return newSimulator(p, design), nil
}

func (p *process) launch(vcdPath string) (err error) {
	if vcdPath != "" {
		if p.vcd, err = draft.New(vcdPath); err != nil {
			return err
		}
		// Icarus refuses many legal paths, so the child gets the folder as its own, and a plain name.
		p.cmd.Dir, p.cmd.Args = filepath.Dir(p.vcd.Name()), append(p.cmd.Args, "+vcd="+filepath.Base(p.vcd.Name()))
	}
	stdin, err := p.cmd.StdinPipe()
	if err != nil {
		return err
	}
	stdout, err := p.cmd.StdoutPipe()
	if err != nil {
		return err
	}
	p.cmd.Stderr = p.cmd.Stdout
	p.stdin, p.requests, p.replies = stdin, bufio.NewWriter(stdin), bufio.NewScanner(stdout)
	p.replies.Buffer(nil, 1<<26)
	return p.cmd.Start()
}

func (p *process) set(port int, value []uint64) {
	if !slices.Equal(p.inputs[port], value) {
		p.inputs[port], p.fresh = append(p.inputs[port][:0], value...), false
	}
}

func (p *process) get(port int, value []uint64) error {
	if !p.fresh {
		if _, _, err := p.exchange(stops{}, nil); err != nil {
			return err
		}
	}
	clear(value)
	for i, digits := 0, p.outputs[port]; i < len(value) && len(digits) > 0; i++ {
		rest := max(len(digits)-16, 0)
		word, err := strconv.ParseUint(string(digits[rest:]), 16, 64)
		if err != nil {
			return fmt.Errorf("%s says that %s has unknown bits: %s", p.name, p.ports[port].Name, p.outputs[port])
		}
		value[i], digits = word, digits[:rest]
	}
	return nil
}

func (p *process) sync() (err error) {
	if p.ahead || p.eager && !p.fresh {
		_, _, err = p.exchange(stops{}, nil)
	}
	return err
}

func (p *process) run(s stops, watched []int) (total uint64, err error) {
	if s.count == 1 && !p.eager && p.ctx.Err() == nil {
		// The outcome of one step is known, so it can travel with the next request.
		p.fresh, p.ahead = false, true
		defer p.guard()()
		return 1, p.request(s, false, nil)
	}
	for total < s.count {
		piece, began := min(p.pace.cycles(), s.count-total), time.Now()
		steps, changed, err := p.exchange(stops{s.at(total), s.stride, piece}, watched)
		if total += steps; err != nil || changed {
			return total, err
		}
		if piece == p.pace.cycles() {
			p.pace.adapt(time.Since(began))
		}
	}
	return total, nil
}

// guard starts the watchdog, and returns the function that stops it.
func (p *process) guard() func() bool {
	p.watchdog.Reset(p.patience)
	return p.watchdog.Stop
}

func (p *process) request(s stops, reply bool, watched []int) error {
	line := fmt.Appendf(p.requests.AvailableBuffer(), "%x %x %x %x", s.count, int64(s.first), int64(s.stride), level(reply))
	for i, words := range p.inputs {
		line = append(line, ' ')
		if words == nil {
			line = strconv.AppendUint(line, level(slices.Contains(watched, i)), 16)
		}
		for j, word := range slices.Backward(words) {
			if j == len(words)-1 {
				line = strconv.AppendUint(line, word, 16)
			} else {
				line = fmt.Appendf(line, "%016x", word)
			}
		}
	}
	if _, err := p.requests.Write(append(line, '\n')); err != nil {
		return p.died()
	}
	return nil
}

func (p *process) exchange(s stops, watched []int) (steps uint64, changed bool, err error) {
	defer p.guard()()
	if err := p.request(s, true, watched); err != nil {
		return 0, false, err
	}
	if p.requests.Flush() != nil {
		return 0, false, p.died()
	}
	fields := p.nextReply()
	if len(fields) < 2 {
		return 0, false, p.died()
	}
	steps, err = strconv.ParseUint(string(fields[0]), 16, 64)
	changed, fields = fields[1][0] == '1', fields[2:]
	for i, port := range p.ports {
		if port.IsOutput && len(fields) > 0 {
			p.outputs[i], fields = fields[0], fields[1:]
		}
	}
	p.fresh, p.ahead = true, false
	return steps, changed, err
}

// nextReply returns the numbers of a reply, which last until the next, or none if the child has ended.
func (p *process) nextReply() [][]byte {
	defer p.console.flush()
	for p.replies.Scan() {
		other, reply, found := bytes.Cut(p.replies.Bytes(), []byte("=reply="))
		if found {
			return bytes.Fields(reply)
		}
		if p.console.take(other) {
			continue
		}
		p.failure = cmp.Or(p.failure, parseCheck(p.top, other), parseClash(p.top, p.pads, other))
		p.chatter = append(append(p.chatter, '\n'), other...)
		p.chatter = p.chatter[max(len(p.chatter)-2000, 0):]
	}
	return nil
}

// wait lets the child end, and says why if it did not end well.
func (p *process) wait() error {
	if p.ended {
		return nil
	}
	p.ended = true
	p.requests.Flush()
	p.stdin.Close()
	for p.nextReply() != nil {
	}
	switch err := p.cmd.Wait(); {
	case p.ctx.Err() != nil:
		return context.Cause(p.ctx)
	case err != nil:
		return fmt.Errorf("%s failed (%w)%s", p.name, err, p.chatter)
	}
	return nil
}

func (p *process) died() error {
	return cmp.Or(p.wait(), p.failedCheck(), fmt.Errorf("%s ended in mid-simulation%s", p.name, p.chatter))
}

func (p *process) failedCheck() error {
	if p.failure == nil {
		return nil
	}
	return p.failure
}

func (p *process) probe(path string) (hdl.Type, error) {
	return hdl.Type{}, fmt.Errorf("the design has no port %q, and only the Go simulator shows inner signals", path)
}

func (p *process) close() error {
	defer p.kill(nil)
	defer p.guard()()
	cancelled := p.ctx.Err() != nil
	err := p.finishVCD(p.wait())
	if cancelled && p.vcd == nil {
		return nil // nothing is lost when a context ends before Close
	}
	return cmp.Or(err, p.failedCheck())
}

func (p *process) finishVCD(err error) error {
	if p.vcd == nil {
		return err
	}
	if p.cmd.ProcessState == nil || !p.cmd.ProcessState.Success() {
		err = cmp.Or(err, errors.New("the waveform is incomplete"))
	}
	return p.vcd.Finish(err)
}
