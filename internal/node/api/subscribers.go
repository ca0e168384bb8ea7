package api

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/subscribers"
)

// Subscriber is a subscriber on the wire.
type Subscriber struct {
	Name     string             `json:"name,omitzero"`
	MIN      ansi41.MIN         `json:"min"`
	ESN      ansi41.ESN         `json:"esn"`
	MDN      ansi41.Number      `json:"mdn,omitzero"`
	Features []features.Feature `json:"features"`
	// CFI is the CallingFeaturesIndicator, where Features does not say it all.
	CFI          *ansi41.CallingFeaturesIndicator `json:"cfi,omitzero"`
	Forward      features.Forwarding              `json:"forward,omitzero"`
	Accept       []ansi41.Number                  `json:"accept,omitzero"`
	Priority     []ansi41.Number                  `json:"priority,omitzero"`
	Encrypt      bool                             `json:"encrypt,omitzero"`
	Announcement string                           `json:"announcement,omitzero"`
	// At is the MSC at which a new subscriber's mobile starts.
	At string `json:"at,omitzero"`
	// The secrets are never sent back, so one that a request leaves out stays as it is.
	Key      *string `json:"key,omitzero"`
	Password *string `json:"password,omitzero"`
}

func shown(s *features.Subscriber) Subscriber {
	out := Subscriber{
		Name: s.Name, MIN: s.MIN, ESN: s.ESN, MDN: s.MDN, Features: append([]features.Feature{}, s.Features.List()...),
		Forward: s.Forward, Accept: s.Accept, Priority: s.Priority, Encrypt: s.Encrypt, Announcement: s.Announcement,
	}
	if indicator := s.Features.Indicator(); indicator != features.NewSet(out.Features...).Indicator() {
		out.CFI = &indicator
	}
	return out
}

func (h handlers) complete(given *Subscriber) (sim.Subscriber, error) {
	s := sim.Subscriber{At: given.At, Subscriber: features.Subscriber{
		Name: given.Name, MIN: given.MIN, ESN: given.ESN, MDN: given.MDN, Forward: given.Forward,
		Accept: given.Accept, Priority: given.Priority, Encrypt: given.Encrypt, Announcement: given.Announcement,
	}}
	if s.MIN == 0 || s.ESN == 0 {
		return s, errors.New("a subscriber needs a min and an esn")
	}
	if old := h.process.Subscribers().ByMIN(s.MIN); old != nil {
		s.Key, s.Password, s.Delivery = old.Key, old.Password, old.Delivery
	}
	if given.CFI != nil {
		s.Features = features.FromIndicator(*given.CFI)
	}
	for _, feature := range given.Features {
		s.Features = s.Features.With(feature)
	}
	var err error
	if given.Key != nil {
		if s.Key, err = features.ParseKey(*given.Key); err != nil {
			return s, err
		}
	}
	if given.Password != nil {
		if s.Password, err = ansi41.ParseNumber(*given.Password); err != nil {
			return s, fmt.Errorf("a password is at most %d digits", ansi41.MaxDigits)
		}
	}
	return s, nil
}

// maxImport bounds the time for which an import holds up the event loop.
const maxImport = 100_000

// provision keeps a client from naming any file on the machine.
func (h handlers) provision(list ...sim.Subscriber) error {
	if len(list) > maxImport {
		return failf(http.StatusRequestEntityTooLarge, "%d subscribers are too many for one request: the limit is %d", len(list), maxImport)
	}
	for i := range list {
		s := &list[i]
		old := h.process.Subscribers().ByMIN(s.MIN)
		if s.Announcement != "" && !filepath.IsLocal(s.Announcement) && (old == nil || old.Announcement != s.Announcement) {
			return fmt.Errorf("subscriber %s: the announcement must be a file under the node's working folder", s.MIN)
		}
	}
	return h.process.Provision(list...)
}

func (h handlers) listSubscribers(w http.ResponseWriter, _ *http.Request) error {
	list := []Subscriber{}
	for s := range h.process.Subscribers().All() {
		list = append(list, shown(s))
	}
	return reply(w, http.StatusOK, list)
}

// Imported is the reply to an import.
type Imported struct {
	Imported int `json:"imported"`
}

func (h handlers) importSubscribers(w http.ResponseWriter, r *http.Request) error {
	read := h.readList
	if mediaType(r) == csvType {
		read = readTable
	} else if mediaType(r) != jsonType {
		return failf(http.StatusUnsupportedMediaType, "send Content-Type: %s or %s", csvType, jsonType)
	}
	list, err := read(r)
	if err == nil {
		err = h.provision(list...)
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, Imported{len(list)})
}

func readTable(r *http.Request) ([]sim.Subscriber, error) {
	rows, err := subscribers.Read(r.Body)
	return node.Unplaced(rows), err
}

func (h handlers) readList(r *http.Request) ([]sim.Subscriber, error) {
	var items []json.RawMessage
	if err := readJSON(r, subscribers.MaxSize, &items); err != nil {
		return nil, err
	}
	var list []sim.Subscriber
	for i, item := range items {
		var given Subscriber
		err := decodeStrictly(item, &given)
		s, incomplete := h.complete(&given)
		if err = cmp.Or(err, incomplete); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
		list = append(list, s)
	}
	return list, nil
}

func (h handlers) getSubscriber(w http.ResponseWriter, r *http.Request) error {
	min, err := ansi41.ParseMIN(r.PathValue("min"))
	if err != nil {
		return err
	}
	s := h.process.Subscribers().ByMIN(min)
	if s == nil {
		return noSubscriber(min)
	}
	return reply(w, http.StatusOK, shown(s))
}

func noSubscriber(min ansi41.MIN) error {
	return failf(http.StatusNotFound, "no subscriber has the MIN %s", min)
}

func (h handlers) putSubscriber(w http.ResponseWriter, r *http.Request) error {
	min, err := ansi41.ParseMIN(r.PathValue("min"))
	if err != nil {
		return err
	}
	var given Subscriber
	if err := readJSON(r, maxBody, &given); err != nil {
		return err
	}
	if given.MIN = cmp.Or(given.MIN, min); given.MIN != min {
		return fmt.Errorf("the body has the MIN %s, and the path %s", given.MIN, min)
	}
	s, err := h.complete(&given)
	if err != nil {
		return err
	}
	if err := h.provision(s); err != nil {
		return err
	}
	return h.getSubscriber(w, r)
}

func (h handlers) deleteSubscriber(w http.ResponseWriter, r *http.Request) error {
	min, err := ansi41.ParseMIN(r.PathValue("min"))
	if err != nil {
		return err
	}
	existed, err := h.process.Remove(min)
	if err != nil {
		return err
	}
	if !existed {
		return noSubscriber(min)
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
