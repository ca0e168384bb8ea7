// Embed shows how a program drives package msc. It plays the radio side of one
// MSC, keeps its timers, and writes its records.
//
// A caller is put on Answer Hold and forgotten, until the MSC's guard timer
// releases the call. The caller tries again, and this time is retrieved.
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
)

// driver is all that the engine needs around it. Its clock is virtual.
type driver struct {
	node       *msc.MSC
	out        io.Writer
	start, now time.Time
	records    []cdr.Record
}

// do gives the MSC an event, and then the events that its effects cause.
func (d *driver) do(event call.Event) {
	// The effects are valid only until the next Step, so replies wait their turn.
	for queue := []call.Event{event}; len(queue) > 0; queue = queue[1:] {
		for _, effect := range d.node.Step(d.now, queue[0]) {
			switch e := effect.(type) {
			case call.Order:
				if e.Kind == call.Page {
					queue = append(queue, call.PageResponse{MIN: e.MIN})
				}
			case call.StateChange:
				fmt.Fprintf(d.out, "%-5v  %s is %s\n", d.now.Sub(d.start), e.MIN, e.State)
			case call.Record:
				d.records = append(d.records, e.Record)
			case call.Problem:
				log.Println(e.Kind, e.Detail)
			}
			// With peers, each call.Send goes to the node at its DPC, as a call.Receive.
		}
	}
}

// wait lets time pass, stopping at each of the MSC's deadlines.
func (d *driver) wait(length time.Duration) {
	end := d.now.Add(length)
	for next, ok := d.node.Deadline(); ok && !next.After(end); next, ok = d.node.Deadline() {
		d.now = next
		d.do(call.Tick{})
	}
	d.now = end
}

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer) error {
	node, err := msc.New(msc.Config{
		PointCode: ss7.NewPointCode(1, 1, 3),
		MSCID:     ansi41.MSCID{Market: 1, Switch: 3},
		Options:   call.Options{Guard: time.Minute},
		Epoch:     1, // a real node needs a new one on every start
	})
	if err != nil {
		return err
	}
	start := time.Date(2025, 1, 31, 9, 30, 0, 0, time.UTC)
	d := &driver{node: node, out: w, start: start, now: start}

	const bob ansi41.MIN = 2125550101
	dial := call.Dial{From: call.Identity{Number: ansi41.MustNumber("2125550199")}, Digits: bob.Number()}
	var keys call.CodePoints // the defaults
	d.do(msc.Visit{Profile: features.Profile{MIN: bob, ESN: 0x82000001, Indicator: features.NewSet(features.AH).Indicator()}})

	d.do(dial)
	d.do(keys.InvokeKey(bob))
	d.wait(90 * time.Second)

	d.do(dial)
	d.do(keys.InvokeKey(bob))
	d.wait(20 * time.Second)
	d.do(keys.RetrieveKey(bob))
	d.wait(10 * time.Second)
	d.do(call.End{MIN: bob})

	out := cdr.NewWriter(w, cdr.CSV)
	for _, r := range d.records {
		if err := out.Write(r); err != nil {
			return err
		}
	}
	return out.Flush()
}
