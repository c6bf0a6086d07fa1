// Package manual runs the listings of docs/hdl.md and the pages beside it, as examples and tests.
package manual
