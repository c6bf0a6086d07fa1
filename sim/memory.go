package sim

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Memory is a handle on a memory in the Go simulator. As with a Port, a misuse is the simulator's failure.
//
// To trace one word, give [Simulator.Port] or [NewWaveform] a path such as "cpu.ram[12]". [TraceMemories] puts whole
// memories in the VCD.
type Memory struct {
	owner  *simulator
	engine *native
	memory *netlist.Memory
}

// FindMemory finds a memory by a path such as "cpu.ram".
func FindMemory(s Simulator, path string) (Memory, error) {
	e := nativeOf(s)
	if e == nil {
		return Memory{}, errors.New("only the Go simulator shows memories")
	}
	mem, err := e.findMemory(path)
	return Memory{unwrap(s), e, mem}, err
}

// nativeOf returns nil unless s is the Go simulator.
func nativeOf(s Simulator) (e *native) {
	if own := unwrap(s); own != nil {
		e, _ = own.engine.(*native)
	}
	return e
}

// Depth returns the number of words.
func (m Memory) Depth() int { return m.memory.Depth() }

// Get returns the low 64 bits of a word.
func (m Memory) Get(address int) uint64 { return netlist.Wrap(m.GetBig(address), 64).Uint64() }

// GetBig returns all the bits of a word, as an unsigned number.
func (m Memory) GetBig(address int) *big.Int {
	if !m.reaches(address, 1) {
		return new(big.Int)
	}
	return fromWords(m.engine.machine.Append(nil, m.engine.machine.Word(m.memory, address)))
}

// Load stores the low bits of words from an address on. It takes effect at once, and no time passes.
func (m Memory) Load(address int, words ...uint64) {
	wide := make([]*big.Int, len(words))
	for i, word := range words {
		wide[i] = new(big.Int).SetUint64(word)
	}
	m.LoadBig(address, wide...)
}

// LoadBig is Load for any width.
func (m Memory) LoadBig(address int, words ...*big.Int) {
	if !m.reaches(address, len(words)) {
		return
	}
	words = slices.Clone(words)
	for i, word := range words {
		words[i] = netlist.Wrap(word, m.memory.Width)
	}
	m.engine.machine.Store(m.memory, address, words)
	m.engine.disturbed = true
}

// LoadFile is Load from the first address, with what hdl.ReadWords finds in a file.
func (m Memory) LoadFile(path string) error {
	words, err := hdl.ReadWords(path, hdl.U(m.memory.Width), m.Depth())
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(words, func(word *big.Int) bool { return word.BitLen() > m.memory.Width }); i >= 0 {
		return fmt.Errorf("%s: word %d does not fit in %d bits", path, i, m.memory.Width)
	}
	m.LoadBig(0, words...)
	return m.owner.err
}

func (m Memory) reaches(address, count int) bool {
	if m.owner.running() && (address < 0 || address > m.Depth()-count) {
		m.owner.err = fmt.Errorf("the memory %s has %d words, so not %d from address %d",
			m.memory.Name, m.Depth(), count, address)
	}
	return m.owner.err == nil
}

// inside returns the module in which a path ends, or nil, and the last name of the path.
func (e *native) inside(path string) (*netlist.Module, string) {
	steps := strings.Split(path, ".")
	for instances, m := range e.top.All() {
		if slices.Equal(instances, steps[:len(steps)-1]) {
			return m, steps[len(steps)-1]
		}
	}
	return nil, ""
}

func (e *native) findMemory(path string) (*netlist.Memory, error) {
	if m, name := e.inside(path); m != nil {
		if i := slices.IndexFunc(m.Memories, func(mem *netlist.Memory) bool { return mem.Name == name }); i >= 0 {
			return m.Memories[i], nil
		}
	}
	return nil, fmt.Errorf("%s has no memory %q (one that nothing reads is swept away)", e.top.Name, path)
}

var wordPath = regexp.MustCompile(`^(.+)\[(\w+)\]$`)

// probeWord is probe for a word of a memory.
func (e *native) probeWord(path, index string) (hdl.Type, error) {
	mem, err := e.findMemory(path)
	if err != nil {
		return hdl.Type{}, err
	}
	address, err := strconv.ParseInt(index, 0, 0)
	if err != nil || int(address) >= mem.Depth() {
		return hdl.Type{}, fmt.Errorf("the memory %s has %d words, and no word %s", path, mem.Depth(), index)
	}
	e.ports = append(e.ports, e.machine.Word(mem, int(address)))
	return hdl.U(mem.Width), nil
}
