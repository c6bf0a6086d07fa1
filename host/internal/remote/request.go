package remote

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Request is some jobs in the newest packets that a core reads.
type Request struct {
	Words         []uint32
	ResponseWords int    // at most
	Counters      int    // the words that end a response
	CycleBound    uint64 // if the streams do not stall

	jobs     []golden.Job
	isLegacy bool
}

// NewRequest refuses only what the packets cannot say. The core refuses the rest.
func NewRequest(config protocol.Config, jobs []golden.Job) (Request, error) {
	r := Request{jobs: jobs, isLegacy: config.Legacy, CycleBound: config.CycleBound(jobs...)}
	if len(jobs) == 0 || len(jobs) > 1 && config.Legacy {
		return r, fmt.Errorf("this core cannot take %d jobs in one request", len(jobs))
	}
	for i, job := range jobs {
		if job.Path == nil {
			continue
		} else if config.Legacy {
			return r, golden.ErrNoPaths
		}
		edges, fixed, settled := len(job.Cities)+1, job.Path.Fixed, job.Path.Settled
		if job.Anchors == nil || fixed != nil && len(fixed) != edges || settled != nil && len(settled) != edges-1 {
			return r, fmt.Errorf("job %d: %w", i+1, job.Validate(config.Golden()))
		}
	}
	if config.Legacy {
		r.Words, r.ResponseWords = packet.Request(jobs[0]), packet.ResponseWords(len(jobs[0].Cities))
		r.Counters = int(packet.PhaseCount)
	} else {
		r.Words, r.ResponseWords = packet.BatchRequest(jobs...), packet.BatchResponseWords(jobs...)
		r.Counters = packet.BatchCounters
	}
	return r, nil
}

// MostBeats returns how many heartbeats, one in 2^log2 cycles, a sound core may spend on the request.
func (r Request) MostBeats(log2 int) uint64 { return 2 + r.CycleBound>>log2 }

// Read reads the response. Its cycles are the core's own count.
func (r Request) Read(words []uint32) (device.Batch, error) {
	if r.isLegacy {
		return r.readLegacy(words)
	}
	response, err := packet.ParseBatchResponse(words, r.jobs...)
	if err != nil {
		return device.Batch{}, err
	}
	batch := device.Batch{
		Work: device.Result{Cycles: uint64(response.Cycles), Busy: uint64(response.Busy), Phases: response.Phases},
	}
	for _, answer := range response.Answers {
		batch.Answers = append(batch.Answers, device.Answer(answer))
	}
	return batch, nil
}

func (r Request) readLegacy(words []uint32) (device.Batch, error) {
	response, err := packet.ParseResponse(words)
	if cities := len(r.jobs[0].Cities); err == nil && len(response.Tour) != cities {
		err = fmt.Errorf("%d cities came back for %d", len(response.Tour), cities)
	}
	if err != nil {
		return device.Batch{}, err
	}
	batch := device.Batch{Answers: []device.Answer{{Tour: response.Tour}}, Work: device.Result{Phases: response.Phases}}
	for _, cycles := range response.Phases { // which do not overlap there
		batch.Work.Cycles += uint64(cycles)
	}
	return batch, nil
}

// Only returns the result of a batch of one job.
func Only(batch device.Batch, err error) (device.Result, error) {
	if err != nil {
		return device.Result{}, err
	}
	result, answer := batch.Work, batch.Answers[0]
	result.Tour, result.Order = answer.Tour, answer.Order
	return result, answer.Err
}
