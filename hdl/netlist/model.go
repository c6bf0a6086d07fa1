package netlist

import "math/big"

// Model gives a black box its behaviour in the Go simulator. It is called once for each instance in each simulation,
// keeps its state in its own variables, and says through pins what to do when.
type Model func(pins Pins)

// Pins is what a Model sees of its black box. Naming a port that is not connected stops the simulator from starting.
type Pins interface {
	// Pin returns a port.
	Pin(port string) Pin
	// OnRise is like always @(posedge port): f sees the inputs as they were before the edge, and so does all else
	// that acts at that edge.
	OnRise(port string, f func())
	// OnFall is OnRise for the other edge.
	OnFall(port string, f func())
	// OnChange is like assign: f runs at power-on, after each of the model's edges, and whenever an input changes.
	OnChange(f func())
}

// Pin is a port of a black box. An output is zero until it is set, and takes the low bits of a value.
type Pin interface {
	Get() uint64
	Set(value uint64)
	GetBig() *big.Int
	SetBig(value *big.Int)
}
