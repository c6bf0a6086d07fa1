package core

import "github.com/tourmaline-hdl/tourmaline/protocol"

// Config holds the generator parameters of a core.
//
// Deprecated: Use [protocol.Config].
type Config = protocol.Config

// MaxCapacity is the most cities that a core can be built for.
//
// Deprecated: Use [protocol.MaxCapacity].
const MaxCapacity = protocol.MaxCapacity
