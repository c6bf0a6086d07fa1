package ip_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// efforts are in the order of the driver's enum.
var efforts = []golden.Effort{golden.Fast, golden.Good, golden.Best, golden.Paper}

// task is a job as the driver takes it.
type task struct {
	golden.Job
	effort golden.Effort
}

func newTask(random *rand.Rand, config protocol.Config, effort golden.Effort, cities, grid int) task {
	job := golden.Job{Settings: config.Golden().Settings(effort, cities)}
	job.Seed = random.Uint32()
	for range cities {
		job.Cities = append(job.Cities, golden.Point{X: uint16(random.IntN(grid)), Y: uint16(random.IntN(grid))})
	}
	return task{job, effort}
}

// answer is the line that the driver should give. Of equal points, the lower index comes first.
func (k task) answer(t *testing.T, config protocol.Config) string {
	result, err := golden.Solve(t.Context(), config.Golden(), k.Job)
	check(t, err)
	line, isVisited := "SOLVED", make([]bool, len(k.Cities))
	for _, p := range result.Tour {
		i := 0
		for k.Cities[i] != p || isVisited[i] {
			i++
		}
		line, isVisited[i] = fmt.Sprint(line, " ", i), true
	}
	return line
}

// host runs testdata/host.c against a simulated core.
type host struct {
	*simtest.Bench
	t        *testing.T
	program  string
	cpu      *simtest.Master
	polls    uint32
	dmaRoom  int
	requests int                     // by DMA
	tamper   func([]uint32) []uint32 // with a response by DMA
}

func newHost(t *testing.T, program string, config protocol.Config) *host {
	design, _, err := shell.Design(config)
	check(t, err)
	s, err := sim.New(design, sim.Clocks(sim.Clock{Port: "aclk", Period: 10 * sim.Nanosecond}))
	check(t, err)
	b := simtest.On(t, s)
	return &host{Bench: b, t: t, program: program, cpu: b.Master("s_axi"), polls: 10_000, tamper: slices.Clone[[]uint32]}
}

func (h *host) run(tasks ...task) (answers []string) {
	command := exec.CommandContext(h.t.Context(), h.program)
	in, err := command.StdinPipe()
	check(h.t, err)
	out, err := command.StdoutPipe()
	check(h.t, err)
	check(h.t, command.Start())
	fmt.Fprintln(in, h.polls, h.dmaRoom, len(tasks))
	for _, k := range tasks {
		var anchors []golden.Point
		if k.Anchors != nil {
			anchors = []golden.Point{k.Anchors.Before, k.Anchors.After}
		}
		fmt.Fprintln(in, slices.Index(efforts, k.effort), k.Seed, len(anchors), len(k.Cities))
		for _, p := range append(anchors, k.Cities...) {
			fmt.Fprintln(in, p.X, p.Y)
		}
	}
	for lines := bufio.NewScanner(out); lines.Scan(); {
		fields := strings.Fields(lines.Text())
		var numbers []uint32
		for _, field := range fields[1:] {
			n, err := strconv.ParseUint(field, 10, 32)
			check(h.t, err)
			numbers = append(numbers, uint32(n))
		}
		switch fields[0] {
		case "read":
			fmt.Fprintln(in, h.cpu.Read(uint64(numbers[0])))
			h.Step(100) // fewer polls make the test quicker
		case "write":
			h.cpu.Write(uint64(numbers[0]), uint64(numbers[1]))
		case "dma":
			response := h.tamper(h.exchange(numbers[1:], int(numbers[0])))
			fmt.Fprintln(in, len(response), strings.Trim(fmt.Sprint(response), "[]"))
		default:
			answers = append(answers, lines.Text())
		}
	}
	check(h.t, command.Wait())
	return answers
}

func (h *host) exchange(request []uint32, most int) (response []uint32) {
	h.requests++
	h.Set("s_axis_tvalid", 1)
	for i, word := range request {
		simtest.Set(h.Bench, "s_axis_tdata", word)
		simtest.Set(h.Bench, "s_axis_tlast", i == len(request)-1)
		h.Until("s_axis_tready")
		h.Step(1)
	}
	h.Set("s_axis_tvalid", 0)
	for isLast := false; !isLast; h.Pulse("m_axis_tready") {
		h.Until("m_axis_tvalid")
		isLast, response = h.Get("m_axis_tlast") != 0, append(response, uint32(h.Get("m_axis_tdata")))
	}
	if len(response) > most {
		h.t.Errorf("the driver expects at most %d words, and %d come", most, len(response))
	}
	return response
}

func (h *host) expect(tasks []task, want ...string) {
	h.t.Helper()
	if got := h.run(tasks...); !slices.Equal(got, want) {
		h.t.Errorf("the driver answers\n%q, want\n%q", got, want)
	}
}

func TestTheDriver(t *testing.T) {
	testenv.Tools(t, "gcc", "nm")
	p := write(t, tiny, flow.DefaultPrefix) // it must serve other cores as well
	source, err := filepath.Abs("testdata/host.c")
	check(t, err)
	const strict = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror "
	p.must(t, strict+"-fsanitize=undefined -fsanitize-undefined-trap-on-error -I. -o host '"+source+"'")
	program, random := filepath.Join(p.dir, "host"), rand.New(rand.NewPCG(1, 2))

	t.Run("needs no library", func(t *testing.T) {
		p.must(t, strict+"-O2 -ffreestanding -fno-stack-protector -c tourmaline.c")
		if out := p.must(t, "nm -u tourmaline.o"); out != "" {
			t.Errorf("it needs %s", out)
		}
	})

	t.Run("solves a batch by either way", func(t *testing.T) {
		var tasks []task
		var want []string
		add := func(effort golden.Effort, cities, grid int, refusal string) {
			k := newTask(random, small, effort, cities, grid)
			if len(tasks)%3 == 0 {
				k.Anchors = &golden.Anchors{Before: golden.Point{X: 1, Y: 2}, After: golden.Point{X: 900, Y: 4}}
			}
			if refusal == "" {
				refusal = k.answer(t, small)
			}
			tasks, want = append(tasks, k), append(want, refusal)
		}
		add(golden.Good, 70, 4096, "") // it is longer than a window, so it needs room twice
		add(golden.Fast, 0, 4096, "TRUNCATED")
		add(golden.Fast, 120, 6, "") // with many equal points
		add(golden.Fast, 257, 4096, "OVER_CAPACITY")
		add(golden.Fast, 5, 60_000, "OFF_GRID")
		add(golden.Paper, 4, 4096, "")
		add(golden.Good, 9, 4096, "")
		h := newHost(t, program, small)
		h.expect(tasks, want...)
		h.dmaRoom = 1000
		if h.expect(tasks, want...); h.requests != 2 {
			t.Errorf("it made %d requests", h.requests)
		}
	})

	t.Run("splits a batch that overfills the directory", func(t *testing.T) {
		h, one := newHost(t, program, small), newTask(random, small, golden.Fast, 1, 9)
		h.expect(slices.Repeat([]task{one}, 220), slices.Repeat([]string{"SOLVED 0"}, 220)...)
	})

	t.Run("names each fault", func(t *testing.T) {
		h, k := newHost(t, program, tiny), newTask(random, tiny, golden.Fast, 14, 256)
		solved := k.answer(t, tiny)
		h.expect([]task{{k.Job, golden.Good}, k}, "NO_REFINEMENT", solved)
		h.expect([]task{{k.Job, "unknown"}}, "BAD_ARGUMENT")
		h.polls = 2
		h.expect([]task{k, k}, "TIMED_OUT", "TIMED_OUT")
		h.polls = 10_000
		h.expect([]task{k}, solved)

		h.dmaRoom = 17
		h.expect([]task{k}, "NO_ROOM")
		h.dmaRoom = 18
		for _, c := range []struct {
			want   string
			tamper func([]uint32) []uint32
		}{
			{"BAD_RESPONSE", func(r []uint32) []uint32 { return r[:len(r)-1] }},
			{"BAD_RESPONSE", func(r []uint32) []uint32 { return append(r, 0) }},
			{"BAD_RESPONSE", func(r []uint32) []uint32 { return slices.Replace(r, 2, 3, r[1]) }},
			{"BAD_RESPONSE", func(r []uint32) []uint32 { return slices.Replace(r, 2, 3, 1<<30) }},
			{"ABORTED", func(r []uint32) []uint32 { return append(r[:3], shell.AbortedWord) }},
		} {
			h.tamper = c.tamper
			h.expect([]task{k}, c.want)
		}

		h.dmaRoom = 0
		h.Pulse("s_axis_tvalid")
		h.expect([]task{k}, "BUSY")
	})

	t.Run("knows golden's efforts", func(t *testing.T) {
		var asked, want strings.Builder
		for range 20_000 {
			config := small.Golden()
			config.Refiner, config.Window = golden.Refiner(random.IntN(2)), 16<<random.IntN(9)
			effort, cities := random.IntN(len(efforts)), 1+random.IntN(protocol.MaxCapacity>>random.IntN(18))
			s := config.Settings(efforts[effort], cities)
			fmt.Fprintln(&asked, int(config.Refiner), config.Window, effort, cities)
			fmt.Fprintln(&want, int(s.Passes)<<16|int(s.Rounds))
		}
		command := exec.Command(program, "efforts")
		command.Stdin = strings.NewReader(asked.String())
		if got, err := command.Output(); err != nil || string(got) != want.String() {
			t.Errorf("they differ: %v", err)
		}
	})
}
