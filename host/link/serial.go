package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"go.bug.st/serial"
)

// ErrInUse is wrapped by the error for a port that another program has open.
var ErrInUse = errors.New("the port is in use by another program")

// Open opens a serial port and connects to the device on it. It has the port to itself until Close.
func Open(ctx context.Context, name string, options Options) (*Device, error) {
	if options.Baud < 0 {
		return nil, fmt.Errorf("the baud rate cannot be %d", options.Baud)
	}
	port, err := claim(name, func() (Port, error) {
		port, err := serial.Open(name, &serial.Mode{BaudRate: cmp.Or(options.Baud, DefaultBaud)})
		if hasCode(err, serial.PortBusy) {
			return nil, fmt.Errorf("%w: %w", ErrInUse, err)
		}
		return port, err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w%s", name, err, advice(err))
	}
	return Connect(ctx, name, port, options)
}

func hasCode(err error, code serial.PortErrorCode) bool {
	var portErr *serial.PortError
	return errors.As(err, &portErr) && portErr.Code() == code
}

func advice(err error) string {
	switch {
	case errors.Is(err, ErrInUse):
		return ""
	case hasCode(err, serial.PermissionDenied):
		return "; on Linux, join the group that owns it, usually dialout"
	}
	if ports, err := serial.GetPortsList(); err == nil && len(ports) > 0 {
		return "; this machine has " + strings.Join(ports, ", ")
	}
	return ""
}
