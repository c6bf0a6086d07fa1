package golden

import "github.com/tourmaline-hdl/tourmaline/internal/refinement"

// Revision numbers the algorithm. A board says which it has, and golden keeps every one that was released.
// Revisions differ only in jobs that the chain refiner works on.
type Revision uint8

// The revisions. Zero stands for Revision1, since a configuration that names none was made when that was the only one.
const (
	Revision1 Revision = 1 // of releases 3e04a90 and 59055b8
	Revision2 Revision = 2 // adds path jobs, and lets a job's splits and levels run side by side
)

func (c Config) kind() refinement.Kind { return refinement.Of(c.Refiner, c.Revision) }

// TakesPaths reports whether the configuration can solve a job that has a Path.
func (c Config) TakesPaths() bool { return c.Window > 0 && c.kind().TakesPaths }

// RefinesLevels reports whether the job has its clusters reordered after each level of splits.
func (c Config) RefinesLevels(job Job) bool {
	isSkipped := c.kind().SkipsSmallLevels && refinement.FitsOneWindow(len(job.Cities), c.Window)
	return job.Refines() && job.Path == nil && !isSkipped
}
