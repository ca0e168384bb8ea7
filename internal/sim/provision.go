package sim

import (
	"cmp"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/text"
)

// Subscribers returns the subscribers, for reading. Provision and Remove change them.
func (n *Network) Subscribers() *features.Store { return n.subscribers }

// Provision adds subscribers, whose mobiles then register, or replaces those with
// the same MIN, whose MSCs are then told. A subscriber without a name is known by
// its MIN. On an error nothing changes.
func (n *Network) Provision(subscribers ...Subscriber) error {
	places, err := n.checkSubscribers(subscribers)
	if err != nil {
		return err
	}
	rows := make([]features.Subscriber, len(subscribers))
	for i := range subscribers {
		rows[i] = subscribers[i].Subscriber
	}
	if err := n.subscribers.Put(rows...); err != nil {
		return err
	}
	for i := range rows {
		s := &rows[i]
		n.reserve(s.Number(), n.hlr)
		m := n.mobiles[s.MIN]
		if m == nil {
			m = &mobile{net: n, min: s.MIN, state: call.Idle, at: places[i]}
			n.mobiles[s.MIN] = m
		} else {
			if n.parties[m.name] == party(m) {
				delete(n.parties, m.name)
			}
			n.post(n.hlr, call.ProfileChange{MIN: s.MIN})
		}
		m.name, m.esn, m.number, m.key, m.stranger = cmp.Or(s.Name, s.MIN.String()), s.ESN, s.Number(), s.Key, false
		n.parties[m.name] = m
		n.strayed = append(n.strayed, m)
		n.settle()
	}
	return nil
}

// checkSubscribers checks what the store cannot, and returns where each mobile starts.
func (n *Network) checkSubscribers(subscribers []Subscriber) ([]*node, error) {
	places := make([]*node, len(subscribers))
	names := make(map[string]bool, len(subscribers))
	for i := range subscribers {
		s := &subscribers[i]
		name := cmp.Or(s.Name, s.MIN.String())
		if m, ok := n.parties[name].(*mobile); names[name] || n.parties[name] != nil && (!ok || m.min != s.MIN) {
			return nil, fmt.Errorf("two parties have the name %q", name)
		}
		names[name] = true
		if l := n.lines[s.Number()]; l != nil {
			return nil, fmt.Errorf("subscriber %q has the number of %q, %s", name, l.identity.Name, s.Number())
		}
		places[i] = n.homeCell
		if s.At != "" {
			var err error
			if places[i], err = n.findNode(s.At, MSC); err != nil {
				return nil, fmt.Errorf("subscriber %q: %w", name, err)
			}
		}
	}
	return places, nil
}

// Remove ends a subscriber's calls and subscription. It reports whether there was one.
func (n *Network) Remove(min ansi41.MIN) bool {
	if !n.subscribers.Delete(min) {
		return false
	}
	m := n.mobiles[min]
	for range maxDrops {
		m.drop()
		n.settle()
	}
	delete(n.mobiles, min)
	delete(n.parties, m.name)
	n.post(n.hlr, call.ProfileChange{MIN: min})
	n.settle()
	return true
}

func (n *Network) changeFeature(m *mobile, a Action) error {
	stored := n.subscribers.ByMIN(m.min)
	if stored == nil || n.hlr.engine == nil {
		return fmt.Errorf("the HLR of %s runs elsewhere", text.Safe(m.name))
	}
	feature, err := features.Parse(string(a.Feature))
	if err != nil {
		return err
	}
	s := *stored
	if a.Verb == Gains {
		s.Features = s.Features.With(feature)
	} else {
		s.Features = s.Features.Without(feature)
	}
	return n.Provision(Subscriber{Subscriber: s})
}
