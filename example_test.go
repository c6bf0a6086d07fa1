package tourmaline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/tourmaline-hdl/tourmaline"
)

func ExampleSolve() {
	points := []tourmaline.Point{{X: 0, Y: 0}, {X: 4, Y: 3}, {X: 4, Y: 0}, {X: 0, Y: 3}, {X: 2, Y: 3}}
	solution, err := tourmaline.Solve(context.Background(), points, tourmaline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(solution.Tour), "stops, length", solution.Length)
	// Output: 5 stops, length 14
}

func ExampleSolvePath() {
	points, depot := []tourmaline.Point{{X: 5}, {X: 1}, {X: 0}, {X: 9}}, 1
	solution, err := tourmaline.SolvePath(context.Background(), points, tourmaline.Ends{Start: &depot}, tourmaline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Tour, "length", solution.Length)
	// Output: [1 2 0 3] length 10
}

func ExampleSolveMany() {
	sets := [][]tourmaline.Point{{{X: 0}, {X: 3}, {Y: 4}}, {}, {{X: 0}, {X: 1, Y: 1}, {X: 1}, {Y: 1}}}
	instances := tourmaline.Instances(slices.Values(sets))
	for solution, err := range tourmaline.SolveMany(context.Background(), instances, tourmaline.Options{}) {
		fmt.Println(solution.Length, err)
	}
	// Output:
	// 12 <nil>
	// 0 there are no points to visit
	// 4 <nil>
}

func ExampleGenerate() {
	dir, err := os.MkdirTemp("", "icebreaker")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	build, err := tourmaline.Generate("icebreaker", tourmaline.GenerateOptions{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(build.Manifest.Top, "for", build.Manifest.Part)
	// Output: tourmaline_top for up5k-sg48
}
