package golden_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func ExampleSolve() {
	cities := []golden.Point{{X: 300}, {X: 100}, {X: 400}, {X: 200}}
	job := golden.Job{
		Cities:   cities,
		Anchors:  &golden.Anchors{Before: golden.Point{X: 0}, After: golden.Point{X: 500}},
		Settings: golden.Good.Settings(len(cities)),
	}
	result, err := golden.Solve(context.Background(), golden.DefaultConfig(), job)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Tour)
	// Output: [{100 0} {200 0} {300 0} {400 0}]
}
