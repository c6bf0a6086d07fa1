package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"go.bug.st/serial"
)

// Open opens a serial port and connects to the device on it.
func Open(ctx context.Context, name string, options Options) (*Device, error) {
	if options.Baud < 0 {
		return nil, fmt.Errorf("the baud rate cannot be %d", options.Baud)
	}
	port, err := serial.Open(name, &serial.Mode{BaudRate: cmp.Or(options.Baud, DefaultBaud)})
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w%s", name, err, advice(err))
	}
	return Connect(ctx, name, port, options)
}

func advice(err error) string {
	var portErr *serial.PortError
	if errors.As(err, &portErr) {
		switch portErr.Code() {
		case serial.PermissionDenied:
			return "; on Linux, join the group that owns it, usually dialout"
		case serial.PortBusy:
			return "; another program has it open"
		}
	}
	if ports, err := serial.GetPortsList(); err == nil && len(ports) > 0 {
		return "; this machine has " + strings.Join(ports, ", ")
	}
	return ""
}
