package isdn_test

import (
	"fmt"
	"log"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/isdn"
)

// A terminal calls the test line and holds the call.
func Example() {
	line := isdn.Line{Number: ansi41.MustNumber("5550101"), Hold: true, Reserve: 1}
	testLine := ansi41.MustNumber("5550100")
	exchange, err := isdn.NewExchange(isdn.Config{TestLine: testLine, RecordID: func() string { return "1" }})
	if err == nil {
		err = exchange.AddLine(line)
	}
	if err != nil {
		log.Fatal(err)
	}
	terminal, err := isdn.NewTerminal(line, isdn.Options{})
	if err != nil {
		log.Fatal(err)
	}

	var now time.Time
	messages := func(step func(time.Time, call.Event) []call.Effect, events []call.Event) (sent []call.Event) {
		for _, event := range events {
			for _, effect := range step(now, event) {
				if m, ok := effect.(isdn.Message); ok {
					sent = append(sent, m)
				}
			}
		}
		return sent
	}
	for _, request := range []isdn.Request{{Action: isdn.Dial, Party: testLine}, {Action: isdn.Hold}} {
		for events := []call.Event{request}; len(events) > 0; {
			events = messages(exchange.Step, messages(terminal.Step, events))
		}
		reserved, free := exchange.Channels(line.Number)
		fmt.Println(terminal.Status().State, "reserved", reserved, "free", free)
	}
	// Output:
	// talking reserved 0 free 1
	// holding reserved 1 free 1
}
