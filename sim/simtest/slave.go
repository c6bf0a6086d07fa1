package simtest

// Slave plays a memory on a bus whose master is the design. It pauses at random as the bench's Stall and Seed say.
type Slave struct {
	// Words holds the memory by the address of each word's first byte. An access to any other word ends in an error.
	Words map[uint64]uint64

	busPorts
	wordBytes uint64
	answers   []answer // of Wishbone, or of AXI's reads
	// AXI's writes come on two channels, and are answered on a third.
	addresses []uint64
	words     []access
	written   []answer
}

type answer struct {
	data uint64
	ok   bool
}

// Slave finds the AXI4-Lite or Wishbone bus whose ports begin with the name, and answers it at each edge of the clock.
func (b *Bench) Slave(name, clock string, words map[uint64]uint64) *Slave {
	b.t.Helper()
	s := &Slave{Words: words, busPorts: newBusPorts(b, name)}
	edge, lanes := s.classic, "_sel"
	switch {
	case s.has("awvalid"):
		edge, lanes = s.axiLite, "_wstrb"
	case s.has("stall"):
		edge = s.pipelined
	}
	s.wordBytes = uint64(b.Port(name + lanes).Type.Width())
	b.OnRise(clock, edge)
	return s
}

func (s *Slave) serve(a access) answer {
	address := a.address - a.address%s.wordBytes
	word, ok := s.Words[address]
	if !ok || !a.isWrite {
		return answer{word, ok}
	}
	for lane := range s.wordBytes {
		if bits := uint64(0xff) << (8 * lane); a.mask>>lane&1 != 0 {
			word = word&^bits | a.data&bits
		}
	}
	s.Words[address] = word
	return answer{ok: true}
}

func (s *Slave) request() access {
	return access{s.is("we"), s.get("adr"), s.get("dat_w"), s.get("sel")}
}

func (s *Slave) classic() {
	if s.is("cyc") && s.is("stb") && !s.is("ack") && !s.is("err") && len(s.answers) == 0 {
		s.answers = append(s.answers, s.serve(s.request()))
	}
	s.answerWishbone()
}

func (s *Slave) pipelined() {
	if s.is("cyc") && s.is("stb") && !s.is("stall") {
		s.answers = append(s.answers, s.serve(s.request()))
	}
	s.raise("stall", s.pauses())
	s.answerWishbone()
}

func (s *Slave) answerWishbone() {
	if !s.is("cyc") {
		s.answers = nil
	}
	var a answer
	comes := len(s.answers) > 0 && !s.pauses()
	if comes {
		a, s.answers = s.answers[0], s.answers[1:]
	}
	s.raise("ack", comes && a.ok)
	s.raise("err", comes && !a.ok)
	s.set("dat_r", a.data)
}

func (s *Slave) axiLite() {
	if s.takes("aw") {
		s.addresses = append(s.addresses, s.get("awaddr"))
	}
	if s.takes("w") {
		s.words = append(s.words, access{isWrite: true, data: s.get("wdata"), mask: s.get("wstrb")})
	}
	if s.takes("ar") {
		s.answers = append(s.answers, s.serve(access{address: s.get("araddr")}))
	}
	if len(s.addresses) > 0 && len(s.words) > 0 {
		s.words[0].address = s.addresses[0]
		s.written = append(s.written, s.serve(s.words[0]))
		s.addresses, s.words = s.addresses[1:], s.words[1:]
	}
	s.offer("b", &s.written)
	s.offer("r", &s.answers)
}

// takes reports whether an AXI channel moves at this edge, and chooses its next Ready.
func (s *Slave) takes(channel string) bool {
	moves := s.is(channel+"valid") && s.is(channel+"ready")
	s.raise(channel+"ready", !s.pauses())
	return moves
}

// offer puts the next answer on an AXI channel, once the last has been taken.
func (s *Slave) offer(channel string, queue *[]answer) {
	if s.is(channel+"valid") && !s.is(channel+"ready") {
		return
	}
	offers := len(*queue) > 0 && !s.pauses()
	if s.raise(channel+"valid", offers); !offers {
		return
	}
	const okay, slaveError = 0, 2
	a := (*queue)[0]
	*queue = (*queue)[1:]
	if s.set(channel+"resp", okay); !a.ok {
		s.set(channel+"resp", slaveError)
	}
	if channel == "r" {
		s.set("rdata", a.data)
	}
}
