package main

import (
	"fmt"
	"io"

	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/platform"
)

// onBoard measures samples that come over the serial line as two bytes each, and lights an LED while they are loud.
func onBoard(t *platform.Top) {
	const mhz, baud, loud = 24, 115_200, 10_000
	t.RunAt(mhz)
	m := t.Module
	rx, tx := t.UART()
	tx.Set(hdl.True)

	bytes := uart.Receive(m, rx, mhz*1_000_000/baud)
	isSecond := m.RegInit("is_second", hdl.Bit, 0)
	isSecond.Set(isSecond.Xor(bytes.Valid))
	part := bytes.Data.AsSigned()
	sample := Sample{I: hdl.Hold(m, "first", bytes.Valid, part), Q: part}

	totals := integrate(m, power(m, hdl.Flow[Sample]{Valid: bytes.Valid.And(isSecond), Data: sample}), runLength)
	totals.Ready.Set(hdl.True)
	t.LED(0).Set(hdl.Hold(m, "is_loud", totals.Valid, totals.Data.AtLeast(loud)))
}

func writeFolder(w io.Writer, dir, board string) error {
	project, err := platform.Write(dir, board, onBoard)
	if err != nil {
		return err
	}
	for _, warning := range project.Design.Warnings() {
		fmt.Fprintln(w, warning)
	}
	_, err = fmt.Fprintf(w, "wrote %s; next: make -C %[1]s, then make -C %[1]s program\n", dir)
	return err
}
