// Package netlist is the checked form of a design, which the Verilog printer and the simulators read.
//
// It is made by hdl.Elaborate and must not be changed afterwards. Widths agree, every name is a legal and unique
// Verilog identifier, there is no combinational loop, and no operation has an undefined result.
// A Section is the user's heading for a part of a module.
package netlist

import "math/big"

// Op says what a Node computes from its arguments.
type Op uint8

// The operations. Unless stated, arguments are as wide as the result.
const (
	Const  Op = iota // Value
	Input            // a port, driven by Source in the parent
	Output           // the parent's view of an instance's output, driven by Source in the child
	Wire             // a name for Args[0]
	Reg              // takes Next at each clock edge, and starts as Value
	Read             // the word of Memory at Args[0]
	Lookup           // Table[Args[0]], or zero past its end
	Add
	Sub
	Neg
	Mul // as wide as both arguments together
	And
	Or
	Xor
	Not
	Eq // comparisons give one bit
	Ne
	Lt
	Le
	Gt
	Ge
	Any // reductions give one bit
	All
	Parity
	Shl // by Args[1], which has any width up to 31
	Shr
	Slice  // from bit Low
	Cat    // the first argument is the most significant
	Repeat // Args[0], as often as fills the width
	Extend
	Mux // Args[1] if the bit Args[0] is set, else Args[2]
)

var opNames = [...]string{
	"const", "input", "output", "wire", "reg", "word", "lookup", "sum", "difference", "negated", "product",
	"and", "or", "xor", "not", "eq", "ne", "lt", "le", "gt", "ge", "any", "all", "parity", "shl", "shr",
	"bits", "cat", "repeat", "extended", "mux",
}

// String returns a word for the operation's result, fit to be part of a name.
func (op Op) String() string { return opNames[op] }

// Node is a value within one module.
type Node struct {
	Op     Op
	Signed bool // whether Mul, Shr, Extend and the ordering comparisons read two's complement
	Width  int
	Args   []*Node
	Low    int
	Value  *big.Int // never negative
	Table  []uint64
	Memory *Memory // of a Read, and of the Reg of a memory port

	Name       string // of an Input, Output, Wire or Reg
	Attributes []Attribute
	Source     *Node // nil at the top and from a black box
	Next       *Node // includes the reset
	Resets     bool  // whether the module's reset restores a Reg to Value
	Clock      *Node // of the Reg of a memory port, if it is not the module's
	Section    string
	Pad        *Pad // of an Input that is an inout
}

// Attribute is a synthesis attribute.
type Attribute struct{ Name, Value string }

// Port is an input or an output of a module. An output's node is a Wire, a Reg or an Output.
type Port struct {
	*Node
	IsOutput bool
}

// Statement is an assignment of Value to the register Target or, if it has Arms, an if-else chain.
type Statement struct {
	Target, Value *Node
	Low           int // the first bit that is assigned, if Value is narrower than Target
	Arms          []Arm
	Section       string
}

// Arm is one branch of a chain. A final else has no Condition.
type Arm struct {
	Condition *Node
	Body      []Statement
}

// Module is one instance of a module. Identical instances are separate Modules.
type Module struct {
	Name         string // as the user gave it; different modules may share one
	Ports        []Port
	Clock, Reset *Node       // also among Ports, unless a top makes its own; nil if not needed
	AsyncReset   bool        // the reset acts as soon as it rises
	Signals      []*Node     // the named nodes that are not ports, in the order of their declaration
	Kept         []*Node     // signals that stay although nothing may read them
	Body         []Statement // updates every Reg that no memory port does, reset apart
	Memories     []*Memory
	Instances    []*Instance
	Checks       []Check
	Prints       []Print
	Pads         []*Pad         // of the top
	Machines     []StateMachine // for waveforms
}

// StateMachine names the one-hot registers of a machine's states.
type StateMachine struct {
	Name   string
	States []State
}

// State is one state of a machine. Its register is swept away if nothing reads it.
type State struct {
	Name   string
	Active *Node
}

// Instance is a child module or a black box.
type Instance struct {
	Name        string
	Module      *Module // nil for a black box
	BlackBox    string  // the module name of a black box
	Parameters  []Parameter
	Attributes  []Attribute
	Connections []Connection
	Section     string
	Verilog     string // defines a black box for simulators
	Model       Model
}

// Parameter is a parameter of a black box, with its value as a Verilog literal.
type Parameter struct{ Name, Literal string }

// Connection joins a port of an instance to a node of the parent: any node for an input, an Output for an output.
type Connection struct {
	Port     string
	Node     *Node
	IsOutput bool
	IsClock  bool // a black box acts at its edges
	IsInOut  bool // a black box may drive it; Node is an Input with a Pad
}
