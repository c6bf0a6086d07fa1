package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/chain"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// CycleBound returns a number of cycles that a job will not exceed when its streams do not stall. It is for watchdogs,
// and is many times what ordinary jobs take.
func CycleBound(config protocol.Config, job golden.Job) uint64 {
	perCity, fixed := uint64(20_000), uint64(200_000) // deep recursions on a single lane
	if job.Paper {
		perCity, fixed = 60_000, 6_000_000 // a thousand steps for each route, and A2 without settling
	}
	if job.Refines() {
		perPass := uint64(config.Window) + 64*uint64(job.Rounds) // a proposal takes less than 64 cycles on average
		if config.Refiner == golden.Chain {
			perPass = chain.CyclesPerCity(min(config.Window, len(job.Cities)+2), job.Rounds)
		}
		perCity += (uint64(job.Passes) + 8) * perPass // the levels are worth less than eight more passes
	}
	return fixed + perCity*uint64(len(job.Cities)+1)
}
