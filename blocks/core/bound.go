package core

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// CycleBound returns a number of cycles that a job will not exceed when its streams do not stall.
//
// Deprecated: Use [protocol.Config.CycleBound].
func CycleBound(config protocol.Config, job golden.Job) uint64 { return config.CycleBound(job) }
