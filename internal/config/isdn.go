package config

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/sim"
)

// ISDN is the kind of a party at an exchange.
const ISDN PartyKind = "an ISDN party"

// maxISDNParties bounds the parties of a file.
const maxISDNParties = 1000

func init() {
	fields := append(isdnOptionFields(),
		KeyFunc("parties", "The users of the exchange, by name.", Map("names", isdnPartyType()), (*Setup).addISDNParties))
	AddSection(Group("isdn", "The ISDN exchange: its choices for Call Hold, and its users.", fields...))
}

// ISDNProfile is the standard that an exchange follows.
func ISDNProfile() Type[isdn.Profile] { return Numbered[isdn.Profile]("profile", "ansi", "itu") }

// isdnOption checks the options after each key, so that an error has that key's line.
func isdnOption[V any](name, doc string, t Type[V], at func(*isdn.Options) *V) Field[Setup] {
	return KeyFunc(name, doc, t, func(s *Setup, v V) error {
		options := &s.ISDN().Options
		*at(options) = v
		return options.Validate()
	})
}

func isdnOptionFields() []Field[Setup] {
	type options = isdn.Options
	return []Field[Setup]{
		isdnOption("profile", "ATIS-1000616, the default, or Q.953.", ISDNProfile(), func(o *options) *isdn.Profile { return &o.Profile }),
		isdnOption("T-hld", "How long a terminal awaits the answer to HOLD: 1s to 10s. The default is 4s.", Timer(),
			func(o *options) *time.Duration { return &o.HoldTimer }),
		isdnOption("T-ret", "How long a terminal awaits the answer to RETRIEVE: 1s to 10s. The default is 4s.", Timer(),
			func(o *options) *time.Duration { return &o.RetrieveTimer }),
		isdnOption("hold-capacity", "How many calls the exchange can hold at once. The default is no limit.", Int(1, 1_000_000),
			func(o *options) *int { return &o.HoldCapacity }),
		isdnOption("CH-T1", "ANSI: clears a call that has been held for so long: 30m to 48h. The default is off.", guardType(),
			func(o *options) *time.Duration { return &o.Guard }),
		isdnOption("release-feature", "ANSI: the feature identifier of reservation release. The default is 1.", Int(1, 16383),
			func(o *options) *int { return &o.ReleaseFeature }),
		isdnOption("hold-from", "ITU: when a caller may first hold. The default is proceeding.",
			Numbered[isdn.Stage]("stage", "proceeding", "alerting", "answer"), func(o *options) *isdn.Stage { return &o.HoldFrom }),
		isdnOption("notify-after-answer", "ITU: a notification waits for the answer, and not only for alerting.", Bool(),
			func(o *options) *bool { return &o.NotifyAfterAnswer }),
		isdnOption("capacity-cause", "ITU: the cause for a hold beyond the capacity, 47 or 34. The default is 47.",
			Convert(Int(34, 47), isNoChannelCause), func(o *options) *bool { return &o.NoChannelCause }),
		isdnOption("not-offered", "ITU: every hold is rejected with cause 69.", Bool(), func(o *options) *bool { return &o.NotOffered }),
	}
}

func isNoChannelCause(cause int) (bool, error) {
	if cause != 34 && cause != 47 {
		return false, fmt.Errorf("want cause 47 or 34, found %d", cause)
	}
	return cause == 34, nil
}

// isdnParty is an entry of isdn.parties.
type isdnParty struct {
	sim.ISDNParty
	at Word
}

func isdnPartyType() Type[isdnParty] {
	type party = isdnParty
	fields := []Field[party]{
		Key("number", "The default is the exchange's next free number, from 5550101.", Number(), func(p *party) *ansi41.Number { return &p.Number }),
		Key("at", "The party's exchange. The default is the first.", Later("an exchange"), func(p *party) *Word { return &p.at }),
		Key("rate", "The default is basic, with two B-channels.", Switch("basic", "primary"), func(p *party) *bool { return &p.Primary }),
		Key("interface", "Parties that name the same interface share its B-channels.", Text("a name"), func(p *party) *string { return &p.Interface }),
		Key("hold", "Subscribes to Call Hold. The default is true.", Bool(), func(p *party) *bool { return &p.Hold }),
		Key("notify", "The other party is told of each hold and retrieval. The default is true.", Bool(), func(p *party) *bool { return &p.Notify }),
		Key("reserve", "The most channels kept while calls are held: M in ANSI, 0 or 1 in ITU. The default is 0.", Int(0, 30),
			func(p *party) *int { return &p.Reserve }),
		Key("release", "ANSI: may give up its reservation.", Bool(), func(p *party) *bool { return &p.MayRelease }),
		Key("call-waiting", "Is offered a call even when no channel is free.", Bool(), func(p *party) *bool { return &p.CallWaiting }),
		Key("interworking", "Lies beyond a network that is not an ISDN, which no notification crosses.", Bool(),
			func(p *party) *bool { return &p.Interworking }),
		Key("external", "Its terminal is the one on the socket of serve --isdn.", Bool(), func(p *party) *bool { return &p.External }),
	}
	return Type[party]{objectShape(fields), func(n *Node) (p party, err error) {
		p.Hold, p.Notify = true, true
		err = readFields(&p, n, fields)
		return p, err
	}}
}

func (s *Setup) addISDNParties(entries []Entry[isdnParty]) error {
	if len(entries) > maxISDNParties {
		return entries[maxISDNParties].Key.Errorf("a file has %d ISDN parties at most", maxISDNParties)
	}
	// Those with a number go first, so that no default takes it.
	slices.SortStableFunc(entries, func(a, b Entry[isdnParty]) int { return min(b.Value.Number.Len(), 1) - min(a.Value.Number.Len(), 1) })
	for _, e := range entries {
		if err := s.addISDNParty(e.Key, e.Value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Setup) addISDNParty(name Word, p isdnParty) (err error) {
	if p.Name = name.Text; p.at.Line != 0 {
		if p.At, err = s.Node(p.at.Text, sim.Exchange); err != nil {
			return p.at.Wrap(err)
		}
	}
	if err := s.AddISDNParty(&p.ISDNParty); err != nil {
		return name.Errorf("%q: %w", name.Text, err)
	}
	return cmp.Or(s.Declare(Party{Word: name, Kind: ISDN, Number: p.Number}), s.claim(name, "number", p.Number.String()))
}
