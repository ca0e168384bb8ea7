// Command planted searches one world, then runs any counterexample as a scenario,
// and prints what each found. The tests build it over an engine with planted faults.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"example.com/msc-ah/internal/explore"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	var out struct {
		Found    *explore.Counterexample
		Replayed []report.Problem
	}
	out.Found = must(explore.Run(context.Background(), must(explore.Choose(os.Args[1:])), explore.Default())).Counterexample
	if out.Found != nil {
		out.Replayed = must(scenario.Run(must(scenario.Parse("found.yaml", out.Found.Scenario))[0])).Problems
	}
	os.Stdout.Write(must(json.Marshal(out)))
}
