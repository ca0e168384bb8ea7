package api

import (
	"bufio"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/sim"
)

// EndEvent is the last line of a stream that the node ends. Its name says why.
const EndEvent sim.EventKind = "end"

func eventKinds(r *http.Request) (kinds []sim.EventKind, err error) {
	for word := range strings.FieldsFuncSeq(strings.Join(r.URL.Query()["kind"], ","), func(r rune) bool { return r == ',' }) {
		kind, err := config.Find("kind", word, node.EventKinds())
		if err != nil {
			return nil, err
		}
		kinds = append(kinds, kind)
	}
	if len(kinds) == 0 {
		return node.EventKinds(), nil
	}
	return kinds, nil
}

// events streams JSON Lines. The headers go once the watch is in place, so a
// client that has them misses nothing.
func (h handlers) events(w http.ResponseWriter, r *http.Request) error {
	kinds, err := eventKinds(r)
	if err != nil {
		return err
	}
	control := http.NewResponseController(w)
	if err := control.SetReadDeadline(time.Time{}); err != nil {
		return err
	}
	watch, err := h.process.Watch(r.Context(), kinds)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/x-ndjson")
	out := bufio.NewWriterSize(w, 32<<10)
	encoder := json.NewEncoder(out)
	var events []node.Event
	for ended := error(nil); out.Flush() == nil && control.Flush() == nil && ended == nil; {
		if events, ended = watch.Next(events); ended != nil {
			events = []node.Event{{Kind: EndEvent, Name: ended.Error()}}
		}
		_ = control.SetWriteDeadline(time.Now().Add(bodyTime)) // a failure shows at the flush
		for i := range events {
			_ = encoder.Encode(&events[i]) // likewise
		}
	}
	return nil
}
