package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
)

// subscriber is an entry of the section subscribers, before its names are resolved.
type subscriber struct {
	features.Subscriber
	at               Word
	forward          map[features.Feature]Word
	accept, priority []Word
	// raw is set when cfi has given the indicator.
	raw bool
}

var forwardFeatures = []features.Feature{features.CFU, features.CFB, features.CFNA, features.CFD}

func subscribersSection() Field[Setup] {
	return KeyFunc("subscribers", "The mobiles, by name.", Map("names", subscriberType()), (*Setup).addSubscribers)
}

func subscriberType() Type[subscriber] {
	party := Later("a name or digits")
	fields := []Field[subscriber]{
		Key("min", "Ten digits. The default counts up from 2125550101.", Parsed("a MIN", parseMIN), func(s *subscriber) *ansi41.MIN { return &s.MIN }),
		Key("esn", "8 hexadecimal or 11 decimal digits. The default counts up from 82000001.", Parsed("an ESN", parseESN),
			func(s *subscriber) *ansi41.ESN { return &s.ESN }),
		Key("mdn", "The number that callers dial. The default is the MIN.", Number(), func(s *subscriber) *ansi41.Number { return &s.MDN }),
		Key("at", "Where the mobile starts. The default is the first MSC that is not a gateway.", Later("an MSC"), func(s *subscriber) *Word { return &s.at }),
		KeyFunc("cfi", "The CallingFeaturesIndicator, in place of the features that it has a field for.",
			Parsed("hexadecimal octets", ansi41.ParseCallingFeaturesIndicator), (*subscriber).setIndicator),
		KeyFunc("features", "The features that are authorised and active.", featuresType(), (*subscriber).addFeatures),
		Key("forward", "Where CFU, CFB, CFNA and CFD send a call. Naming one activates it. A new name makes an outside party.",
			Table("forwarding feature", forwardFeatures, party), func(s *subscriber) *map[features.Feature]Word { return &s.forward }),
		Key("accept", "The callers whom SCA lets through.", List(party), func(s *subscriber) *[]Word { return &s.accept }),
		Key("password", "What PCA asks of a caller.", Parsed("digits", parsePassword), func(s *subscriber) *ansi41.Number { return &s.Password }),
		Key("priority", "The callers whose calls are priority calls for PCW.", List(party), func(s *subscriber) *[]Word { return &s.priority }),
		Key("key", "The secret that the mobile shares with the authentication centre.", Parsed("16 hexadecimal digits", features.ParseKey),
			func(s *subscriber) *features.Key { return &s.Key }),
		Key("encrypt", "The authentication centre provides an SMEKEY for each call.", Bool(), func(s *subscriber) *bool { return &s.Encrypt }),
		KeyFunc("announcement", "The subscriber's own AH announcement, relative to this file.", Later("a WAV file"),
			func(s *subscriber, w Word) error { s.Announcement = w.Path(); return nil }),
	}
	return Object(append(fields, Within(func(s *subscriber) *features.Delivery { return &s.Delivery }, deliveryFields()...)...)...)
}

func parseMIN(s string) (ansi41.MIN, error) {
	min, err := ansi41.ParseMIN(s)
	if err == nil && min == 0 {
		err = errors.New("a MIN cannot be all zeros")
	}
	return min, err
}

func parseESN(s string) (ansi41.ESN, error) {
	esn, err := ansi41.ParseESN(s)
	if err == nil && esn == 0 {
		err = errors.New("an ESN cannot be all zeros")
	}
	return esn, err
}

// parsePassword leaves the secret out of its error, which may be logged.
func parsePassword(s string) (ansi41.Number, error) {
	n, err := ansi41.ParseNumber(s)
	if err != nil || n.Len() == 0 {
		return n, fmt.Errorf("a password is 1 to %d digits", ansi41.MaxDigits)
	}
	return n, nil
}

func featuresType() Type[[]features.Feature] {
	list := List(OneOf("feature", features.All()...))
	read := list.Read
	list.Read = func(n *Node) ([]features.Feature, error) {
		if n.Kind != Scalar {
			return read(n)
		}
		words := &Node{Place: n.Place, Kind: Sequence} // a list without its brackets
		for word := range strings.FieldsFuncSeq(n.Text, func(r rune) bool { return r == ',' || r == ';' || r == ' ' }) {
			words.Items = append(words.Items, &Node{Place: n.Place, Kind: Scalar, Text: word})
		}
		return read(words)
	}
	return list
}

func (s *subscriber) setIndicator(indicator ansi41.CallingFeaturesIndicator) error {
	s.Features, s.raw = features.FromIndicator(indicator), true
	return nil
}

func (s *subscriber) addFeatures(list []features.Feature) error {
	for _, f := range list {
		with := s.Features.With(f)
		if s.raw && with.Indicator() != s.Features.Indicator() {
			return fmt.Errorf("cfi says that %s is not active; give one of cfi and features", f)
		}
		s.Features = with
	}
	return nil
}

// AlertCode is the way in which a mobile rings.
func AlertCode() Type[ansi41.AlertCode] {
	type code = ansi41.AlertCode
	var cadences []string
	for c := ansi41.CadenceNoTone; c <= ansi41.CadenceShortShortShortShort; c++ {
		cadences = append(cadences, fold(c.String()))
	}
	return Object(
		Key("pitch", "The default is medium.", Numbered[ansi41.Pitch]("pitch", "medium", "high", "low"), func(c *code) *ansi41.Pitch { return &c.Pitch }),
		Required(Key("cadence", "The rhythm.", Numbered[ansi41.Cadence]("cadence", cadences...), func(c *code) *ansi41.Cadence { return &c.Cadence })),
		Key("action", "0 alerts without waiting to report, and 1 gives one reminder alert.", Int[uint8](0, 1), func(c *code) *uint8 { return &c.Action }),
	)
}

func deliveryFields() []Field[features.Delivery] {
	type delivery = features.Delivery
	identifier := Int[uint32](1, math.MaxUint32)
	return []Field[delivery]{
		KeyFunc("alert-code", "The AlertCode of each call (3.3.5).", AlertCode(),
			func(d *delivery, c ansi41.AlertCode) error { d.AlertCode = ansi41.Some(c); return nil }),
		Key("no-answer-time", "The NoAnswerTime of each call: whole seconds, up to 255.", Convert(Timer(), wholeSeconds),
			func(d *delivery) *time.Duration { return &d.NoAnswerTime }),
		Key("one-time", "The OneTimeFeatureIndicator of each call.", oneTimeType(), func(d *delivery) *ansi41.OneTimeFeatureIndicator { return &d.OneTime }),
		Key("routing-digits", "The RoutingDigits of each call.", Number(), func(d *delivery) *ansi41.Number { return &d.RoutingDigits }),
		Key("triggers", "The TerminationTriggers: the usual treatment (call), a request to the HLR (launch), or the end of the leg (leg).",
			triggersType(), func(d *delivery) *ansi41.TerminationTriggers { return &d.Triggers }),
		Key("leg", "The LegInformation of each call.", identifier, func(d *delivery) *uint32 { return &d.Leg }),
		Key("group", "The GroupInformation of each call.", identifier, func(d *delivery) *uint32 { return &d.Group }),
	}
}

func wholeSeconds(d time.Duration) (time.Duration, error) {
	if d%time.Second != 0 || d > math.MaxUint8*time.Second {
		return 0, fmt.Errorf("a NoAnswerTime is whole seconds, up to 255; %s is not", d)
	}
	return d, nil
}

func oneTimeType() Type[ansi41.OneTimeFeatureIndicator] {
	type oneTime = ansi41.OneTimeFeatureIndicator
	waiting := Numbered[ansi41.CallWaiting]("value", "ignore", "none", "normal", "priority")
	override := Convert(Bool(), func(on bool) (ansi41.Override, error) {
		if on {
			return ansi41.OverrideOn, nil
		}
		return ansi41.OverrideOff, nil
	})
	return Object(
		Key("cw-future", "Which calls may wait behind this one.", waiting, func(o *oneTime) *ansi41.CallWaiting { return &o.CWFuture }),
		Key("cw-this-call", "How this call may wait behind another.", waiting, func(o *oneTime) *ansi41.CallWaiting { return &o.CWThisCall }),
		Key("mwn", "Message Waiting Notification.", override, func(o *oneTime) *ansi41.Override { return &o.MWN }),
		Key("cnir", "Calling Number Identification Restriction.", override, func(o *oneTime) *ansi41.Override { return &o.CNIR }),
		Key("paca", "Priority Access and Channel Assignment.", override, func(o *oneTime) *ansi41.Override { return &o.PACA }),
		Key("flash-privileges", "With false, every flash in the call is ignored.", override, func(o *oneTime) *ansi41.Override { return &o.FlashPrivileges }),
	)
}

func triggersType() Type[ansi41.TerminationTriggers] {
	type triggers = ansi41.TerminationTriggers
	trigger := Numbered[ansi41.Trigger]("trigger", "call", "launch", "leg")
	return Object(
		Key("busy", "The mobile is busy.", trigger, func(t *triggers) *ansi41.Trigger { return &t.Busy }),
		Key("routing-failure", "The call cannot be routed.", trigger, func(t *triggers) *ansi41.Trigger { return &t.RoutingFailure }),
		Key("no-page-response", "The mobile answers no page.", trigger, func(t *triggers) *ansi41.Trigger { return &t.NoPageResponse }),
		Key("no-answer", "Nobody answers.", trigger, func(t *triggers) *ansi41.Trigger { return &t.NoAnswer }),
		Key("none-reachable", "No member of a group can be reached.", Bool(), func(t *triggers) *bool { return &t.NoneReachable }),
	)
}

func (s *Setup) addSubscribers(entries []Entry[subscriber]) error {
	for _, e := range entries {
		given := e.Value
		given.Name = e.Key.Text
		if err := s.Declare(Party{Word: e.Key, Kind: Subscriber}); err != nil {
			return err
		}
		at, err := s.place(given.at)
		if err != nil {
			return err
		}
		i := len(s.Subscribers)
		s.Subscribers = append(s.Subscribers, sim.Subscriber{Subscriber: given.Subscriber, At: at})
		s.Defer(func() error { return s.completeSubscriber(e.Key, &s.Subscribers[i].Subscriber, &given) })
	}
	return nil
}

// completeSubscriber runs once the subscriber has its default identities.
func (s *Setup) completeSubscriber(name Word, to *features.Subscriber, given *subscriber) (err error) {
	if err := cmp.Or(
		s.claim(name, "number", to.MIN.String()), s.claim(name, "number", to.MDN.String()), s.claim(name, "ESN", to.ESN.String()),
	); err != nil {
		return err
	}
	for _, f := range forwardFeatures {
		if word, ok := given.forward[f]; ok {
			number, err := s.Resolve(word)
			if err != nil {
				return err
			}
			to.SetForward(f, number)
		}
	}
	if to.Accept, err = s.callers(given.accept); err != nil {
		return err
	}
	to.Priority, err = s.callers(given.priority)
	return err
}

func (s *Setup) callers(words []Word) (numbers []ansi41.Number, err error) {
	if len(words) > features.MaxListed {
		return nil, words[features.MaxListed].Errorf("a list of callers holds %d at most", features.MaxListed)
	}
	for _, word := range words {
		number, err := s.Resolve(word)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}
