// Command planted searches one world, then runs any counterexample as a scenario,
// and prints what each found. The tests build it over an engine with planted faults.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"

	"example.com/msc-ah/internal/explore"
	"example.com/msc-ah/internal/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// replay returns how a scenario fails.
func replay(file string) (failures []string) {
	defer func() {
		if cause := recover(); cause != nil {
			failures = []string{fmt.Sprint(cause)}
		}
	}()
	for _, p := range must(scenario.Run(must(scenario.Parse("found.yaml", file))[0])).Problems {
		failures = append(failures, p.Text)
	}
	return failures
}

func main() {
	var out struct {
		Found    *explore.Counterexample
		Replayed []string
	}
	out.Found = must(explore.Run(context.Background(), must(explore.Choose(os.Args[1:])), explore.Default())).Counterexample
	if out.Found != nil {
		out.Replayed = replay(out.Found.Scenario)
	}
	os.Stdout.Write(must(json.Marshal(out)))
}
