//go:build unix

package link

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// claim locks a port against other hosts, and only then opens it, which changes its settings. The serial package's
// own exclusive mode stops neither root nor the users of a pseudo-terminal.
func claim(name string, open func() (Port, error)) (Port, error) {
	file, err := os.OpenFile(name, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return open() // which fails too, and says why
	}
	var port Port
	if err = lock(file); err == nil {
		port, err = open()
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &claimedPort{Port: port, file: file}, nil
}

func lock(file *os.File) error {
	raw, err := file.SyscallConn() // Fd could make the file block
	if err != nil {
		return err
	}
	var refusal error
	err = raw.Control(func(descriptor uintptr) { refusal = unix.Flock(int(descriptor), unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(refusal, unix.EWOULDBLOCK) {
		return ErrInUse
	}
	return err // a port that has no locks is used without one
}

// claimedPort reads through the locked file, which never blocks. The serial package's read waits for ever if another
// program takes the bytes that it was woken for.
type claimedPort struct {
	Port
	file    *os.File
	timeout time.Duration
}

func (p *claimedPort) SetReadTimeout(timeout time.Duration) error {
	p.timeout = timeout
	return p.Port.SetReadTimeout(timeout)
}

func (p *claimedPort) Read(buffer []byte) (int, error) {
	if p.file.SetReadDeadline(time.Now().Add(p.timeout)) != nil { // this system cannot poll the port
		return p.Port.Read(buffer)
	}
	n, err := p.file.Read(buffer)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return 0, nil
	}
	return n, err
}

func (p *claimedPort) Close() error { return errors.Join(p.Port.Close(), p.file.Close()) }
