package verilog

import (
	"fmt"
	"math/big"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// memory prints one process for each port, which is the form that synthesis tools turn into RAM.
func (p *printer) memory(mem *netlist.Memory) {
	array := fmt.Sprintf("reg  %s%s [0:%d];", span(mem.Width), mem.Name, mem.Depth()-1)
	if mem.Unguarded {
		p.storage.line(1, "(* no_rw_check *)")
	}
	if mem.Block {
		p.storage.line(1, `(* ram_style = "block" *) %s`, array)
	} else {
		// Yosys stops at this attribute on a chip that has no LUT RAM.
		p.storage.line(0, "`ifndef NO_LUT_RAM")
		p.storage.line(1, `(* ram_style = "distributed" *)`)
		p.storage.line(0, "`endif")
		p.storage.line(1, "%s", array)
	}

	var out section
	p.contents(&out, mem)
	for _, port := range mem.Ports {
		word := mem.Name + "[" + p.address(mem, port.Address) + "]"
		clock := p.module.Clock
		if port.ReadData != nil {
			clock = p.module.ClockOf(port.ReadData)
		}
		p.always(&out, clock)
		if port.WriteData != nil {
			guard := p.guard(mem.Name+"_write", port.WriteEnable)
			p.user = mem.Name + "_data"
			out.line(2, "%s%s <= %s;", guard, word, p.inline(port.WriteData).text)
		}
		if port.ReadData != nil {
			out.line(2, "%s%s <= %s;", p.guard(mem.Name+"_read", port.ReadEnable), port.ReadData.Name, word)
		}
		out.line(1, "end")
	}
	p.processes.paragraph(&out)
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
func (p *printer) contents(out *section, mem *netlist.Memory) {
	for i, word := range mem.Contents {
		out.line(1, "initial %s[%d] = %s;", mem.Name, i, literal(mem.Width, word))
	}
	if len(mem.Contents) == mem.Depth() {
		return
	}
	i := p.scope.Unique(mem.Name + "_i")
	loop := fmt.Sprintf("for (%[1]s = %[2]d; %[1]s < %[3]d; %[1]s = %[1]s + 1)", i, len(mem.Contents), mem.Depth())
	zero := fmt.Sprintf("%s[%s] = %s;", mem.Name, i, literal(mem.Width, new(big.Int)))
	out.line(0, "`ifdef YOSYS") // simulators limit the length of a generate loop
	out.line(1, "genvar %s;", i)
	out.line(1, "generate %s initial %s endgenerate", loop, zero)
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
