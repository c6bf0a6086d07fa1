package verilog

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// widestBlock is the widest word of a block RAM with two full ports. Yosys maps wider ones wrongly on the 7 series.
const widestBlock = 36

// array is a Verilog array that holds some bits of each word of a memory.
type array struct {
	name       string
	low, width int
}

// arraysOf cuts a wide block RAM into arrays, between lanes where it can.
func (p *printer) arraysOf(mem *netlist.Memory) (arrays []array) {
	if !mem.Block || mem.Width <= widestBlock {
		return []array{{mem.Name, 0, mem.Width}}
	}
	width := widestBlock
	if lane := mem.LaneWidth(); lane <= widestBlock {
		width -= widestBlock % lane
	} else if mem.Width <= 32*((mem.Width+widestBlock-1)/widestBlock) {
		width = 32 // as few arrays, and whole RAMs on an iCE40, whose words have 16 bits
	}
	for low := 0; low < mem.Width; low += width {
		name := p.scope.Unique(fmt.Sprint(mem.Name, "_from_", low))
		arrays = append(arrays, array{name, low, min(width, mem.Width-low)})
	}
	return arrays
}

// memory prints one process for each port, which is the form that synthesis tools turn into RAM.
func (p *printer) memory(mem *netlist.Memory) {
	var out section
	arrays := p.arraysOf(mem)
	for _, a := range arrays {
		p.declareArray(mem, a)
		p.contents(&out, mem, a)
	}
	for _, port := range mem.Ports {
		index := "[" + p.address(mem, port.Address) + "]"
		clock := p.module.Clock
		if port.ReadData != nil {
			clock = p.module.ClockOf(port.ReadData)
		}
		p.always(&out, clock)
		if port.WriteData != nil {
			p.write(&out, mem, arrays, index, port)
		}
		if port.ReadData != nil {
			p.read(&out, mem, arrays, index, port)
		}
		out.line(1, "end")
	}
	p.processes.paragraph(&out)
}

func (p *printer) declareArray(mem *netlist.Memory, a array) {
	text := fmt.Sprintf("reg  %s%s [0:%d];", span(a.width), a.name, mem.Depth()-1)
	if mem.Unguarded {
		p.storage.line(1, "(* no_rw_check *)")
	}
	if mem.Block {
		p.storage.line(1, `(* ram_style = "block" *) %s`, text)
		return
	}
	// Yosys stops at this attribute on a chip that has no LUT RAM.
	p.storage.line(0, "`ifndef NO_LUT_RAM")
	p.storage.line(1, `(* ram_style = "distributed" *)`)
	p.storage.line(0, "`endif")
	p.storage.line(1, "%s", text)
}

func (p *printer) write(out *section, mem *netlist.Memory, arrays []array, index string, port netlist.MemoryPort) {
	laneWidth := mem.Width
	if port.IsMasked() {
		laneWidth = mem.LaneWidth()
	}
	for _, a := range arrays {
		for low, end := a.low, a.low+a.width; low < end; {
			lane := low / laneWidth
			width := min(end, (lane+1)*laneWidth) - low
			guard := p.guard(mem.Name+"_write", port.LaneEnable(lane))
			target := selection(a.name+index, a.width, low-a.low, width)
			out.line(2, "%s%s <= %s;", guard, target, p.data(mem, port.WriteData, low, width))
			low += width
		}
	}
}

func (p *printer) read(out *section, mem *netlist.Memory, arrays []array, index string, port netlist.MemoryPort) {
	var assignments []string
	register := p.nets[port.ReadData]
	for _, a := range arrays {
		assignments = append(assignments, register.bits(a.low, a.width)+" <= "+a.name+index+";")
	}
	for _, f := range port.Forwards() {
		guard, data := p.guard(mem.Name+"_forward", f.When), p.data(mem, f.Data, f.Low, f.Width)
		assignments = append(assignments, guard+register.bits(f.Low, f.Width)+" <= "+data+";")
	}
	guard := p.guard(mem.Name+"_read", port.ReadEnable)
	if len(assignments) == 1 {
		out.line(2, "%s%s", guard, assignments[0])
		return
	}
	out.line(2, "%sbegin", guard)
	for _, text := range assignments {
		out.line(3, "%s", text)
	}
	out.line(2, "end")
}

// data prints some bits of a word that is written.
func (p *printer) data(mem *netlist.Memory, n *netlist.Node, low, width int) string {
	if p.user = mem.Name + "_data"; width == n.Width {
		return p.inline(n).text
	}
	return p.bits(n, low, width)
}

// address prints an index. Icarus works one out in more bits than it has, so only a plain one is left inline.
func (p *printer) address(mem *netlist.Memory, n *netlist.Node) string {
	if n.Op == netlist.Const || n.Op == netlist.Slice || n.Op == netlist.Cat {
		return p.value(mem.Name+"_address", n)
	}
	p.user = mem.Name + "_address"
	return p.whole(n)
}

func (p *printer) guard(user string, enable *netlist.Node) string {
	if enable.IsOnes() {
		return ""
	}
	return "if (" + p.value(user, enable) + ") "
}

// contents gives each word an initial statement of its own, because yosys reads a long one in quadratic time.
func (p *printer) contents(out *section, mem *netlist.Memory, a array) {
	for i, word := range mem.Contents {
		word = netlist.Wrap(new(big.Int).Rsh(word, uint(a.low)), a.width)
		out.line(1, "initial %s[%d] = %s;", a.name, i, literal(a.width, word))
	}
	if len(mem.Contents) == mem.Depth() {
		return
	}
	i := p.scope.Unique(a.name + "_i")
	loop := fmt.Sprintf("for (%[1]s = %[2]d; %[1]s < %[3]d; %[1]s = %[1]s + 1)", i, len(mem.Contents), mem.Depth())
	zero := fmt.Sprintf("%s[%s] = %s;", a.name, i, literal(a.width, new(big.Int)))
	out.line(0, "`ifdef YOSYS") // simulators limit the length of a generate loop
	isWritten := slices.ContainsFunc(mem.Ports, func(port netlist.MemoryPort) bool { return port.WriteData != nil })
	mayBeSkipped := mem.Block && isWritten && len(mem.Contents) == 0
	if mayBeSkipped {
		// One word stays, or yosys would take a bit that is only ever written as 1 for a constant.
		out.line(0, "`ifdef MEMORIES_START_AT_ZERO")
		out.line(1, "initial %s[0] = %s;", a.name, literal(a.width, new(big.Int)))
		out.line(0, "`else")
	}
	out.line(1, "genvar %s;", i)
	out.line(1, "generate %s initial %s endgenerate", loop, zero)
	if mayBeSkipped {
		out.line(0, "`endif")
	}
	out.line(0, "`else")
	out.line(1, "integer %s;", i)
	out.line(1, "initial %s %s", loop, zero)
	out.line(0, "`endif")
}

// table prints a Lookup as a function, and returns its name.
func (p *printer) table(n *netlist.Node) string {
	name := p.scope.Unique(p.user + "_table")
	index, indexWidth := p.scope.Unique(name+"_index"), n.Args[0].Width
	var out section
	out.line(1, "function %s%s(input %s%s);", span(n.Width), name, span(indexWidth), index)
	out.line(2, "case (%s)", index)
	for i, entry := range n.Table {
		out.line(3, "%d'd%d: %s = %s;", indexWidth, i, name, literal(n.Width, new(big.Int).SetUint64(entry)))
	}
	if indexWidth > 30 || len(n.Table) < 1<<indexWidth {
		out.line(3, "default: %s = %s;", name, literal(n.Width, new(big.Int)))
	}
	out.line(2, "endcase")
	out.line(1, "endfunction")
	p.functions.paragraph(&out)
	return name
}
