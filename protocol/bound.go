package protocol

import "github.com/tourmaline-hdl/tourmaline/golden"

// CycleBound returns a number of cycles that a request of these jobs will not exceed when its streams do not stall.
// It is for watchdogs, and is many times what ordinary jobs take.
func (c Config) CycleBound(jobs ...golden.Job) (cycles uint64) {
	for _, job := range jobs {
		perCity, fixed := uint64(20_000), uint64(200_000) // deep recursions on a single lane
		if job.Paper {
			perCity, fixed = 60_000, 6_000_000 // a thousand steps for each route, and A2 without settling
		}
		if kind := c.kind(); c.Refiners > 0 && c.Window > 0 && kind.CyclesPerCity != nil && (job.Refines() || job.Path != nil) {
			const levelPasses = 8 // the levels are worth less than so many more passes
			perCity += (uint64(job.Passes) + levelPasses) * kind.CyclesPerCity(min(c.Window, len(job.Cities)+2), job.Rounds)
		}
		cycles += fixed + perCity*uint64(len(job.Cities)+1)
	}
	return cycles
}
