package main

import (
	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// endsFlags say where a tour starts and stops.
type endsFlags struct {
	flags *pflag.FlagSet
	open  bool
}

func addEndsFlags(flags *pflag.FlagSet) *endsFlags {
	f := &endsFlags{flags: flags}
	flags.BoolVar(&f.open, "open", false, "make it an open path, which does not return to its first city")
	flags.String("start", "", "start at this `CITY`, given by its number or its name")
	flags.String("end", "", "end at this `CITY`; implies --open")
	return f
}

// apply gives the instance its ends. Its errors are BadInput.
func (f *endsFlags) apply(in *instance.Instance) (err error) {
	in.Ends.Open = f.open
	if in.Ends.Start, err = f.city(in, "start"); err != nil {
		return err
	}
	if in.Ends.End, err = f.city(in, "end"); err != nil {
		return err
	}
	return cli.BadInput(in.ValidateEnds())
}

func (f *endsFlags) city(in *instance.Instance, flag string) (*int, error) {
	if !f.flags.Changed(flag) {
		return nil, nil
	}
	city, err := in.Find(f.flags.Lookup(flag).Value.String())
	if err != nil {
		return nil, cli.BadInputf("--%s: %w", flag, err)
	}
	return &city, nil
}
