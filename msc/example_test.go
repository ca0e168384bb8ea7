package msc_test

import (
	"fmt"
	"log"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
)

// An MSC with no HLR takes a call from one of its own lines. The mobile puts
// the call on Answer Hold, and retrieves it 20 seconds later.
func Example() {
	m, err := msc.New(msc.Config{PointCode: ss7.NewPointCode(1, 1, 3), MSCID: ansi41.MSCID{Market: 1, Switch: 3}})
	if err != nil {
		log.Fatal(err)
	}
	now := time.Date(2025, 1, 31, 9, 30, 0, 0, time.UTC)
	step := func(event call.Event) {
		for _, effect := range m.Step(now, event) {
			switch e := effect.(type) {
			case call.StateChange:
				fmt.Println("state:", e.State)
			case call.Record:
				fmt.Println("record:", e.Type, e.Duration)
			}
		}
	}

	const bob ansi41.MIN = 2125550101
	var keys call.CodePoints // the defaults
	alice := ansi41.MustNumber("2125550199")
	step(msc.Visit{Profile: features.Profile{MIN: bob, Indicator: features.NewSet(features.AH).Indicator()}})
	step(call.Dial{From: call.Identity{Number: alice}, Digits: bob.Number()})
	step(call.PageResponse{MIN: bob})
	step(keys.InvokeKey(bob))
	fmt.Println("alice hears:", m.Voice(call.Port{Line: alice}).Sound)
	now = now.Add(20 * time.Second)
	step(keys.RetrieveKey(bob))
	fmt.Println("alice hears:", m.Voice(call.Port{Line: alice}).Sound)
	// Output:
	// state: paging
	// state: alerting
	// record: ah-invocation 0s
	// state: answer-hold
	// alice hears: ah-announcement
	// record: ah-usage 20s
	// state: two-way
	// alice hears: speech
}
