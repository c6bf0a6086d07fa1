//go:build unix

package link

import (
	"errors"
	"io"
	"testing"
	"time"

	"github.com/creack/pty"
	"go.bug.st/serial"
)

func TestAPortServesOneHostAtATimeAndItsReadsEnd(t *testing.T) {
	board, host, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer host.Close()
	defer board.Close()
	open := func() (Port, error) { return serial.Open(host.Name(), &serial.Mode{BaudRate: 115200}) }
	first, err := claim(host.Name(), open)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), host.Name(), Options{}); !errors.Is(err, ErrInUse) {
		t.Errorf("the second host got %v", err)
	}

	// A program that ignores the lock takes some of the bytes. A read that waited for those would hang.
	go io.Copy(io.Discard, host)
	first.SetReadTimeout(time.Millisecond)
	for range 100 {
		board.Write([]byte{0})
		if _, err := first.Read(make([]byte, 8)); err != nil {
			t.Fatal(err)
		}
	}

	first.Close()
	second, err := claim(host.Name(), open)
	if err != nil {
		t.Fatalf("after the first host has left: %v", err)
	}
	second.Close()
}
