//go:build unix

package virtual

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Terminal is a pseudo-terminal. A board reads and writes it, and a host opens its Name as a serial port.
type Terminal struct {
	*os.File
	hostEnd *os.File // kept open, or the board's end would fail whenever no host is there
	stop    func()   // ends keepUnlocked
}

// OpenTerminal makes a pseudo-terminal that passes every byte as it is.
func OpenTerminal() (*Terminal, error) {
	boardEnd, hostEnd, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot make a pseudo-terminal: %w", err)
	}
	t := &Terminal{File: boardEnd, hostEnd: hostEnd}
	descriptor := int(hostEnd.Fd())
	if _, err := term.MakeRaw(descriptor); err != nil {
		return nil, errors.Join(err, boardEnd.Close(), hostEnd.Close())
	}
	stopping := make(chan struct{})
	t.stop = sync.OnceFunc(func() { stopping <- struct{}{} })
	go keepUnlocked(descriptor, stopping)
	return t, nil
}

// keepUnlocked clears the exclusive mode that a host sets. A real port loses it when a killed host's files
// are closed, but a pseudo-terminal would stay locked.
func keepUnlocked(descriptor int, stop <-chan struct{}) {
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_ = unix.IoctlSetInt(descriptor, unix.TIOCNXCL, 0) // the next tick tries again
		case <-stop:
			return
		}
	}
}

// Name returns the path of the serial port.
func (t *Terminal) Name() string { return t.hostEnd.Name() }

// Close removes the port, as unplugging a board does.
func (t *Terminal) Close() error {
	t.stop()
	return errors.Join(t.hostEnd.Close(), t.File.Close())
}
