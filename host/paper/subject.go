package paper

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/tourmaline-hdl/tourmaline/host/bench"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// instances names the paper's TSPLIB instances, in its order.
var instances = []string{
	"burma14", "ulysses16", "ulysses22", "bays29", "berlin52", "eil76", "eil101", "gr120", "ch150", "gr202", "tsp225",
	"a280", "pa561", "gr666", "pr1002", "pr2392", "rl5934", "pla7397", "usa13509", "d18512", "pla33810",
}

// Subject is an instance with what the paper reports of it. A figure that is not at hand is 0.
type Subject struct {
	*instance.Instance
	Mean, Best, Reference, ParallelSeconds float64
}

// Load reads instances, and the paper's figures from any paper.csv beside them.
// A folder stands for the paper's instances in it, zipped or not.
func Load(paths ...string) (subjects []Subject, err error) {
	for _, path := range paths {
		files := []string{path}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			files = filesIn(path)
		}
		for _, file := range files {
			in, err := cityfile.ReadFile(file, cityfile.Options{})
			if err != nil {
				return nil, err
			}
			if in.Unplaced {
				return nil, fmt.Errorf("%s has only distances, and the paper's experiments need coordinates", file)
			}
			figures, err := bench.ReadFigures(filepath.Join(filepath.Dir(file), "paper.csv"))
			if err != nil {
				return nil, err
			}
			in.Name = cityfile.Stem(file)
			row := figures[in.Name]
			subjects = append(subjects,
				Subject{in.Raw(), row["mean_length"], row["best_length"], row["reference_length"], row["parallel_seconds_i7"]})
		}
	}
	return subjects, nil
}

func filesIn(folder string) (files []string) {
	for _, name := range instances {
		file := filepath.Join(folder, name+".tsp")
		if _, err := os.Stat(file + ".gz"); err == nil {
			file += ".gz"
		}
		files = append(files, file)
	}
	return files
}
