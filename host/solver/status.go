package solver

import (
	"strings"
	"sync"
	"time"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// Status is how a whole solve stands.
type Status struct {
	Done   float64       // the share of the work, or of the time limit, from 0 to 1
	Left   time.Duration // an estimate; 0 while there is none
	Length float64       // of the best tour so far; 0 until that is being improved
}

// stageSteps is about how many passes take as long as the first tour, or as the finishing search.
const stageSteps = 3

// meter turns steps of work into a Status. A step is a pass or a run.
type meter struct {
	watch   func(Status) // may be nil
	started time.Time
	limit   time.Duration
	lead    float64 // the work before the first step, in steps
	steps   float64 // unless the limit ends the solve first

	mutex sync.Mutex
	done  float64
}

// startMeter also has the meter listen to the stages that take most of the time before the passes.
func (s *solver) startMeter(in *instance.Instance, p plan) {
	m := &meter{watch: s.Watch, started: time.Now(), limit: s.TimeLimit, lead: stageSteps, steps: float64(p.passes())}
	if s.meter = m; s.Watch == nil {
		return
	}
	if s.finishes(in) {
		m.lead += stageSteps
	}
	m.reach(-m.lead, 0)
	progress := s.Progress
	s.Progress = func(stage string, done, total int64) {
		if progress != nil {
			progress(stage, done, total)
		}
		switch steps := stageSteps * float64(done) / float64(max(total, 1)); {
		case strings.HasSuffix(stage, "refining cities") || stage == "solving pieces":
			m.reach(steps-m.lead, 0)
		case stage == "finishing on the host" && s.solution.Finish == nil:
			m.reach(steps-stageSteps, 0)
		}
	}
}

// reach reports that so many steps are done. The work before the first counts up to 0.
func (m *meter) reach(steps, length float64) {
	if m.watch == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	elapsed := time.Since(m.started)
	m.done = max(m.done, (m.lead+steps)/(m.lead+m.steps))
	status := Status{Done: min(m.done, 1), Length: length}
	if m.limit > 0 && elapsed.Seconds() >= m.done*m.limit.Seconds() {
		status.Done, status.Left = min(elapsed.Seconds()/m.limit.Seconds(), 1), max(m.limit-elapsed, 0)
	} else if m.done > 0 {
		status.Left = time.Duration(float64(elapsed) * (1 - status.Done) / status.Done)
	}
	m.watch(status)
}
