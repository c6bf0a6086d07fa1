package netlist

// Pad is an inout port of the top module.
type Pad struct {
	Level  *Node // the Input among the top's ports
	PullUp bool
	File   string
	Line   int

	// Inside is named nodes of the top, or Outputs that a black box drives, or constants if the design only reads.
	// Outside is Inputs that are no ports, for a simulator to drive.
	Inside, Outside Driver

	Resolved *Node // the value of Level, given both drivers
	Clash    *Node // whether they drive some bit to different levels
}

// Driver puts each bit of Value on a pad while that bit of Enable is set.
type Driver struct{ Enable, Value *Node }

// IsDrivenByLogic reports whether Inside is named nodes of the top.
func (p *Pad) IsDrivenByLogic() bool { return p.Inside.Enable.Name != "" }

// Resolve works out Resolved and Clash.
func (p *Pad) Resolve(b *Builder) {
	in, out, width := p.Inside, p.Outside, p.Level.Width
	p.Resolved = b.op(Or, width, b.op(And, width, in.Enable, in.Value), b.op(And, width, out.Enable, out.Value))
	if p.PullUp {
		p.Resolved = b.op(Or, width, p.Resolved, b.not(b.op(Or, width, in.Enable, out.Enable)))
	}
	both := b.op(And, width, in.Enable, out.Enable)
	p.Clash = b.op(Any, 1, b.op(And, width, both, b.op(Xor, width, in.Value, out.Value)))
}
