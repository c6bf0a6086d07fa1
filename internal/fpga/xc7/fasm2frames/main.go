// Command fasm2frames assembles a routed 7-series design, in FASM, into configuration frames. It reads Project X-Ray's
// database, and takes the flags of that project's program of the same name.
//
// Every build folder has a copy of this source, so it uses the standard library alone.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "fasm2frames:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("fasm2frames", flag.ContinueOnError)
	root := flags.String("db-root", "", "the family's `FOLDER` in the database, such as artix7")
	part := flags.String("part", "", "the `PART`, such as xc7a35tcsg324-1")
	readback := flags.String("compare", "", "write no frames, but compare them with this `FILE` from bitread -y")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *root == "" || *part == "" || flags.NArg() != 1 {
		return errors.New("usage: fasm2frames --db-root FOLDER --part PART FILE.fasm > FILE.frames")
	}
	db, err := openDatabase(*root, *part)
	if err != nil {
		return fmt.Errorf("reading Project X-Ray's database: %w", err)
	}
	frames, err := assemble(db, flags.Arg(0))
	if err != nil {
		return err
	}
	if *readback == "" {
		return frames.write(out)
	}
	bits, err := frames.compare(*readback)
	if err == nil {
		_, err = fmt.Fprintf(out, "the bitstream sets the %d bits of the frames, and no other\n", bits)
	}
	return err
}
