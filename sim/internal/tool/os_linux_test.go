package tool

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

// expectEnd starts cmd, waits for its first line, calls stop, and expects every process that holds its output to end.
func expectEnd(t *testing.T, cmd *exec.Cmd, stop func()) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	cmd.Stdout = w
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer cmd.Wait()
	w.Close()
	r.SetReadDeadline(time.Now().Add(20 * time.Second))
	if line, err := bufio.NewReader(r).ReadString('\n'); line != "started\n" {
		t.Fatalf("read %q, %v", line, err)
	}
	stop()
	if _, err := io.ReadAll(r); err != nil {
		t.Errorf("a process lives on: %v", err)
	}
}

func TestCancellationReachesGrandchildren(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	expectEnd(t, Command(ctx, "", "sh", "-c", "sleep 30 & echo started; wait"), cancel)
}

func TestAChildDiesWithItsParent(t *testing.T) {
	const asParent = "TOURMALINE_TEST_AS_PARENT"
	if os.Getenv(asParent) != "" {
		child := Command(t.Context(), "", "sh", "-c", "echo started; exec sleep 30")
		child.Stdout = os.Stdout
		t.Fatal(child.Run())
	}
	parent := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), asParent+"=1")
	expectEnd(t, parent, func() { parent.Process.Kill() })
}
