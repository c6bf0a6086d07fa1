package main

import (
	"context"
	"io"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/paper"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// reproduce is bench --paper.
func (f *benchFlags) reproduce(ctx context.Context, env cli.Env, bar *progressBar, b *backend, paths []string) error {
	if b.name != goldenBackend || f.json {
		return cli.BadInputf("--paper runs on the golden back end and prints tables, so it takes no --backend or --json")
	}
	options, err := f.settings.one(env, b.cores(), golden.Paper)
	if err != nil {
		return err
	}
	options.Progress = bar.update
	study := &paper.Study{Config: b.design.Core.Golden(), Options: options, Seeds: f.seeds}
	experiment, known := map[string]func(context.Context) ([]bench.Table, error){
		"tours": study.Tours, "baseline": study.Baseline, "metrics": study.Metrics, "units": study.Units,
	}[f.experiment]
	switch {
	case !known:
		return cli.BadInputf("unknown experiment %q: choose tours, baseline, metrics or units", f.experiment)
	case len(paths) == 0 && f.experiment != "units":
		return cli.BadInputf("give the folder that holds the paper's TSPLIB instances, or some files")
	}
	if study.Subjects, err = paper.Load(paths...); err != nil {
		return cli.BadInput(err)
	}

	tables, err := experiment(ctx)
	bar.stop()
	if err != nil {
		return err
	}
	var texts []string
	for _, table := range tables {
		texts = append(texts, table.String())
	}
	_, err = io.WriteString(env.Stdout, strings.Join(texts, "\n"))
	return err
}
