package virtual

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// TAP is a network for a [Station] on which the system's own stack meets the board.
type TAP struct{ *os.File }

// OpenTAP attaches to a TAP device, which it makes if there is none of that name.
func OpenTAP(name string) (*TAP, error) {
	request, err := unix.NewIfreq(name)
	if err != nil || name == "" {
		return nil, fmt.Errorf("%q cannot name a network device", name)
	}
	descriptor, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err == nil {
		request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI)
		if err = unix.IoctlIfreq(descriptor, unix.TUNSETIFF, request); err == nil {
			return &TAP{os.NewFile(uintptr(descriptor), name)}, nil
		}
		_ = unix.Close(descriptor) // the first error is the one to report
	}
	if errors.Is(err, os.ErrPermission) {
		err = fmt.Errorf("%w; have root make it yours with 'ip tuntap add NAME mode tap user USER'", err)
	}
	return nil, fmt.Errorf("cannot attach to the TAP device %s: %w", name, err)
}

// Write takes a frame from the board. While the device is down it is lost.
func (t *TAP) Write(frame []byte) (int, error) {
	if _, err := t.File.Write(frame); err != nil && !errors.Is(err, unix.EIO) {
		return 0, err
	}
	return len(frame), nil
}
