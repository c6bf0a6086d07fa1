package golden_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// BenchmarkSolve shows how time and memory grow with the cities, and what a second core gives.
func BenchmarkSolve(b *testing.B) {
	for _, effort := range []golden.Effort{golden.Fast, golden.Good} {
		for _, n := range []int{20_000, 200_000} {
			job := golden.Job{Cities: uniform(n), Settings: effort.SettingsFor(golden.Chain, n)}
			for workers := 1; workers <= 2; workers++ {
				b.Run(fmt.Sprintf("effort=%s/cities=%d/workers=%d", effort, n, workers), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						solve(b, job, golden.Options{Workers: workers})
					}
				})
			}
		}
	}
}
