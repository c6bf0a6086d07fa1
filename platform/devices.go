package platform

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// The ports of the serial line. Those of LEDs, buttons and switches are led0, button0, switch0 and so on.
const (
	RXPort = "uart_rx"
	TXPort = "uart_tx"
)

// LED returns a wire to be set. The LED is lit while it is 1.
func (t *Top) LED(index int) hdl.Signal {
	pin, ok := t.device("LED", t.Board.Pins.LEDs, index)
	if !ok {
		return t.standIn(hdl.Bit)
	}
	return t.output(fpga.Pin{Port: fmt.Sprint("led", index)}, pin)
}

// Button returns a Bit that is 1 while the button is pressed. Like all inputs it is not in step with any clock.
func (t *Top) Button(index int) hdl.Signal { return t.sensor("button", t.Board.Pins.Buttons, index) }

// Switch returns a Bit that is 1 while the switch is on.
func (t *Top) Switch(index int) hdl.Signal { return t.sensor("switch", t.Board.Pins.Switches, index) }

func (t *Top) sensor(kind string, pins []board.Pin, index int) hdl.Signal {
	pin, ok := t.device(kind, pins, index)
	if !ok {
		return hdl.False
	}
	return t.input(fpga.Pin{Port: fmt.Sprint(kind, index)}, pin)
}

func (t *Top) device(kind string, pins []board.Pin, index int) (board.Pin, bool) {
	switch {
	case len(pins) == 0:
		t.Errorf("%s has no %s", t.Board.Name, kind)
	case index < 0 || index >= len(pins):
		t.Errorf("%s has no %s %d: it has 0 to %d", t.Board.Name, kind, index, len(pins)-1)
	default:
		return pins[index], t.claim(fmt.Sprint(kind, " ", index), pins[index])
	}
	return board.Pin{}, false
}

// UART returns the serial line from the host, and a wire to be set with the line to it. Both idle at 1.
func (t *Top) UART() (rx, tx hdl.Signal) {
	switch pins := t.Board.Pins; {
	case pins.RX.Site == "":
		t.Errorf("%s has no UART", t.Board.Name)
	case t.claim("the UART", pins.RX) && t.claim("the UART", pins.TX):
		return t.input(fpga.Pin{Port: RXPort}, pins.RX), t.output(fpga.Pin{Port: TXPort}, pins.TX)
	}
	return hdl.True, t.standIn(hdl.Bit)
}

// InputPins declares an input on pins of a connector such as "pmod_a". The first pin is its lowest bit.
func (t *Top) InputPins(port, connector string, indices ...int) hdl.Signal {
	pins, ok := t.connector(connector, indices)
	if !ok {
		return hdl.Const(bitsFor(indices), 0)
	}
	return t.input(fpga.Pin{Port: port}, pins...)
}

// OutputPins declares an output on pins of a connector, and returns a wire to be set.
func (t *Top) OutputPins(port, connector string, indices ...int) hdl.Signal {
	pins, ok := t.connector(connector, indices)
	if !ok {
		return t.standIn(bitsFor(indices))
	}
	return t.output(fpga.Pin{Port: port}, pins...)
}

// PadPins declares a tri-state port on pins of a connector. [hdl.Pad.PullUp] turns on the FPGA's own resistors.
func (t *Top) PadPins(port, connector string, indices ...int) *hdl.Pad {
	pins, _ := t.connector(connector, indices) // a mistake has been recorded
	t.place(fpga.Pin{Port: port}, pins...)
	return t.InOut(port, bitsFor(indices))
}

func (t *Top) connector(name string, indices []int) (pins []board.Pin, ok bool) {
	connector, exists := t.Board.Connectors[name]
	switch names := slices.Sorted(maps.Keys(t.Board.Connectors)); {
	case len(names) == 0:
		t.Errorf("%s has no connector", t.Board.Name)
		return nil, false
	case !exists:
		t.Errorf("%s has no connector %q%s: it has %s",
			t.Board.Name, name, suggest.Hint(name, names), strings.Join(names, ", "))
		return nil, false
	case len(indices) == 0:
		t.Errorf("say which pins of %s are wanted", name)
		return nil, false
	}
	var all []board.Pin
	for i := range connector.Sites {
		all = append(all, connector.Pin(i))
	}
	for _, index := range indices {
		pin, ok := t.device(name+" pin", all, index)
		if !ok {
			return nil, false
		}
		pins = append(pins, pin)
	}
	return pins, true
}

// holdPins drives the pins that the board needs driven, unless the design has them for something else.
func (t *Top) holdPins() {
	for _, port := range slices.Sorted(maps.Keys(t.Board.Pins.Held)) {
		if pin := t.Board.Pins.Held[port]; t.owners[pin.Site] == "" && t.claim(port, pin) {
			t.output(fpga.Pin{Port: port}, pin).Set(hdl.True)
		}
	}
}

func (t *Top) input(port fpga.Pin, pins ...board.Pin) hdl.Signal {
	t.place(port, pins...)
	return level(pins[0], t.Input(port.Port, bitsFor(pins)))
}

func (t *Top) output(port fpga.Pin, pins ...board.Pin) hdl.Signal {
	t.place(port, pins...)
	value := t.Wire(port.Port+"_value", bitsFor(pins))
	t.Output(port.Port, level(pins[0], value))
	return value
}

// level converts between a pin's voltage and its meaning.
func level(pin board.Pin, s hdl.Signal) hdl.Signal {
	if pin.ActiveLow {
		return s.Not()
	}
	return s
}

func bitsFor[T any](pins []T) hdl.Type { return hdl.U(max(len(pins), 1)) }

// standIn takes the place of an output that was refused, so that setting it is no second mistake.
func (t *Top) standIn(shape hdl.Type) hdl.Signal { return t.Reg("refused", shape) }
