// Package manual runs the listings of docs/hdl.md, docs/hdl-clocks.md and docs/hdl-proofs.md, as examples and tests.
package manual
