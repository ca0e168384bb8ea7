package node

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

var (
	// ErrUnavailable marks a failure that is the node's and not the request's.
	ErrUnavailable = errors.New("service unavailable")
	// ErrUnknownParty marks a name that no party of the process has.
	ErrUnknownParty = errors.New("unknown party")
)

// Do carries out actions in order, each whether or not an earlier one failed, and
// returns the error of each. It returns when their records are on disk.
func (p *Process) Do(ctx context.Context, actions ...sim.Action) ([]error, error) {
	errs := make([]error, len(actions))
	for start := 0; start < len(actions); {
		if provisions(actions[start]) {
			errs[start] = p.changeFeature(actions[start])
			start++
			continue
		}
		from, end := start, len(actions)
		if n := slices.IndexFunc(actions[from:], provisions); n >= 0 {
			end = from + n
		}
		err := p.call(ctx, func() {
			for i := from; i < end; i++ {
				errs[i] = p.act(actions[i])
			}
		})
		if err != nil {
			return nil, err
		}
		start = end
	}
	return errs, nil
}

func provisions(a sim.Action) bool { return a.Verb == sim.Gains || a.Verb == sim.Loses }

func (p *Process) act(a sim.Action) error {
	if a.Verb == sim.Calls && p.refusal != "" {
		return fmt.Errorf("%w: %s", ErrUnavailable, p.refusal)
	}
	a.Party = spelling(p.network, a.Party)
	if a.Verb != sim.Calls && !p.network.HasParty(a.Party) {
		return unknownParty(p.network, a.Party)
	}
	if a.Target != "" && (a.Verb == sim.Calls || a.Verb == sim.Flashes) {
		if a.Target = spelling(p.network, a.Target); !p.network.HasParty(a.Target) {
			return unknownParty(p.network, a.Target)
		}
	}
	return p.network.Do(a)
}

// spelling lets "Bob" stand for bob, where it would otherwise make a new party.
func spelling(n *sim.Network, name string) string {
	if !n.HasParty(name) && n.HasParty(strings.ToLower(name)) {
		return strings.ToLower(name)
	}
	return name
}

// unknownParty suggests a name only among a few parties, as the search holds up the loop.
func unknownParty(n *sim.Network, name string) error {
	const searchable = 200
	why := fmt.Errorf("%w %q", ErrUnknownParty, name)
	if n.PartyCount() > 0 && n.PartyCount() <= searchable {
		why = fmt.Errorf("%w (the nearest is %q)", why, text.Nearest(name, n.Parties()))
	}
	return fmt.Errorf("%w; an outside party is known only during its call", why)
}

// Party tells how a party stands, as far as this process knows.
func (p *Process) Party(ctx context.Context, name string) (sim.Status, error) {
	return Ask(ctx, p, func(n *sim.Network) (sim.Status, error) {
		if name := spelling(n, name); n.HasParty(name) {
			return n.Status(name)
		}
		return sim.Status{}, unknownParty(n, name)
	})
}

func (p *Process) changeFeature(a sim.Action) error {
	return p.provision(func(n *sim.Network) (before []features.Subscriber, mins []ansi41.MIN, err error) {
		a.Party = spelling(n, a.Party)
		status, err := n.Status(a.Party)
		if err != nil {
			return nil, nil, err
		}
		if s := n.Subscribers().ByNumber(status.Number); s != nil {
			before, mins = append(before, *s), append(mins, s.MIN)
		}
		return before, mins, n.Do(a)
	})
}

// Provision adds or replaces subscribers, and saves them. On an error nothing changes.
func (p *Process) Provision(subscribers ...sim.Subscriber) error {
	return p.provision(func(n *sim.Network) (before []features.Subscriber, mins []ansi41.MIN, err error) {
		for i := range subscribers {
			mins = append(mins, subscribers[i].MIN)
			if s := n.Subscribers().ByMIN(subscribers[i].MIN); s != nil {
				before = append(before, *s)
			}
		}
		return before, mins, n.Provision(subscribers...)
	})
}

// provision makes a change to the subscribers with some MINs, then saves it. If
// the disk refuses, the subscribers go back to how they were before. A request
// that is cancelled must not stop it half way, so it takes no context.
func (p *Process) provision(change func(*sim.Network) (before []features.Subscriber, mins []ansi41.MIN, err error)) error {
	p.provisioning.Lock()
	defer p.provisioning.Unlock()
	var before []features.Subscriber
	after, err := Ask(context.Background(), p, func(n *sim.Network) (after []features.Subscriber, err error) {
		var mins []ansi41.MIN
		if before, mins, err = change(n); err != nil {
			return nil, err
		}
		for _, min := range mins {
			after = append(after, *n.Subscribers().ByMIN(min))
		}
		return after, nil
	})
	if err != nil {
		return err
	}
	if err = p.store.PutSubscribers(after...); err == nil {
		return nil
	}
	_, undoErr := Ask(context.Background(), p, func(n *sim.Network) (struct{}, error) { return struct{}{}, undo(n, before, after) })
	return errors.Join(fmt.Errorf("%w: %w", ErrUnavailable, err), undoErr)
}

func undo(n *sim.Network, before, after []features.Subscriber) error {
	existed := map[ansi41.MIN]bool{}
	restored := make([]sim.Subscriber, len(before))
	for i := range before {
		existed[before[i].MIN], restored[i].Subscriber = true, before[i]
	}
	for i := range after {
		if !existed[after[i].MIN] {
			n.Remove(after[i].MIN)
		}
	}
	return n.Provision(restored...)
}

// Remove ends a subscription and its calls, and reports whether there was one.
func (p *Process) Remove(min ansi41.MIN) (bool, error) {
	p.provisioning.Lock()
	defer p.provisioning.Unlock()
	if err := p.store.DeleteSubscriber(min); err != nil {
		return false, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return Ask(context.Background(), p, func(n *sim.Network) (bool, error) { return n.Remove(min), nil })
}

// Subscribers returns the subscribers, for reading.
func (p *Process) Subscribers() *features.Store { return p.network.Subscribers() }

// withSaved adds the saved subscribers to those of the configuration. A saved one
// replaces any with which it shares a name, a number or an ESN.
func withSaved(configured []sim.Subscriber, saved []features.Subscriber) []sim.Subscriber {
	names, numbers, esns := map[string]bool{}, map[ansi41.Number]bool{}, map[ansi41.ESN]bool{}
	places := map[ansi41.MIN]string{}
	for i := range configured {
		places[configured[i].MIN] = configured[i].At
	}
	all := make([]sim.Subscriber, len(saved))
	for i, s := range saved {
		names[s.Name], numbers[s.Number()], numbers[s.MIN.Number()], esns[s.ESN] = s.Name != "", true, true, true
		all[i] = sim.Subscriber{Subscriber: s, At: places[s.MIN]}
	}
	for _, s := range configured {
		if !names[s.Name] && !numbers[s.Number()] && !numbers[s.MIN.Number()] && !esns[s.ESN] {
			all = append(all, s)
		}
	}
	return all
}

// Unplaced returns subscribers whose mobiles start at the default MSC.
func Unplaced(rows []features.Subscriber) []sim.Subscriber {
	list := make([]sim.Subscriber, len(rows))
	for i := range rows {
		list[i].Subscriber = rows[i]
	}
	return list
}
