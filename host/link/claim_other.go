//go:build !unix

package link

// claim only opens the port, since the system gives it to one program at a time.
func claim(_ string, open func() (Port, error)) (Port, error) { return open() }
