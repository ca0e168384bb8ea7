package features

import (
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
)

// Subscriber is what the HLR and its authentication centre know of one mobile.
type Subscriber struct {
	// Name is the subscriber's calling name, and what scenarios call it.
	Name string     `json:"name,omitzero"`
	MIN  ansi41.MIN `json:"min"`
	ESN  ansi41.ESN `json:"esn"`
	// MDN is the number that callers dial. Without one, they dial the MIN.
	MDN      ansi41.Number `json:"mdn,omitzero"`
	Features Set           `json:"features"`
	Forward  Forwarding    `json:"forward,omitzero"`
	// Accept lists the callers whom SCA lets through.
	Accept []ansi41.Number `json:"accept,omitzero"`
	// Password is what PCA asks of a caller.
	Password ansi41.Number `json:"password,omitzero"`
	// Priority lists the callers whose calls are priority calls for PCW.
	Priority []ansi41.Number `json:"priority,omitzero"`
	// Key is the secret that the mobile shares with the authentication centre.
	Key Key `json:"key,omitzero"`
	// Encrypt makes the authentication centre provide an SMEKEY for each call.
	Encrypt  bool     `json:"encrypt,omitzero"`
	Delivery Delivery `json:"delivery,omitzero"`
	// Announcement is the WAV file of the subscriber's own AH announcement.
	Announcement string `json:"announcement,omitzero"`
}

// Key is an authentication key. It prints as asterisks.
type Key [8]byte

// ParseKey reads sixteen hexadecimal digits. Its error does not repeat them.
func ParseKey(s string) (Key, error) {
	octets, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(s, " ", "")), "0x"))
	if err != nil || len(octets) != len(Key{}) {
		return Key{}, errors.New("a key is 16 hexadecimal digits")
	}
	return Key(octets), nil
}

func (Key) String() string { return "********" }

// Forwarding holds the forward-to numbers. A feature that is active without its
// number forwards nothing.
type Forwarding struct {
	CFU  ansi41.Number `json:"cfu,omitzero"`
	CFB  ansi41.Number `json:"cfb,omitzero"`
	CFNA ansi41.Number `json:"cfna,omitzero"`
	CFD  ansi41.Number `json:"cfd,omitzero"`
}

// Delivery holds what the HLR adds to each call that it routes to the
// subscriber, for the branches of MS Termination Alerting (3.3.5).
type Delivery struct {
	AlertCode ansi41.Optional[ansi41.AlertCode] `json:"alert_code,omitzero"`
	// NoAnswerTime, if above zero, replaces the no-answer timer. It travels in
	// whole seconds, 255 at most.
	NoAnswerTime  time.Duration                  `json:"no_answer_time,omitzero"`
	OneTime       ansi41.OneTimeFeatureIndicator `json:"one_time,omitzero"`
	RoutingDigits ansi41.Number                  `json:"routing_digits,omitzero"`
	Triggers      ansi41.TerminationTriggers     `json:"triggers,omitzero"`
	// Leg and Group, if not zero, are sent as LegInformation and GroupInformation.
	Leg   uint32 `json:"leg,omitzero"`
	Group uint32 `json:"group,omitzero"`
}

// Number returns the number that callers dial.
func (s *Subscriber) Number() ansi41.Number {
	if s.MDN.Len() > 0 {
		return s.MDN
	}
	return s.MIN.Number()
}

// SetForward sets the forward-to number of CFU, CFB, CFNA or CFD, and activates
// that feature. It reports false for any other feature.
func (s *Subscriber) SetForward(f Feature, to ansi41.Number) bool {
	number := s.Forward.of(f)
	if number == nil {
		return false
	}
	*number = to
	s.Features = s.Features.With(f)
	return true
}

func (f *Forwarding) of(feature Feature) *ansi41.Number {
	switch feature {
	case CFU:
		return &f.CFU
	case CFB:
		return &f.CFB
	case CFNA:
		return &f.CFNA
	case CFD:
		return &f.CFD
	}
	return nil
}

// Profile is the part of a Subscriber that an MSC is told.
type Profile struct {
	MIN       ansi41.MIN
	ESN       ansi41.ESN
	MDN       ansi41.Number
	Indicator ansi41.CallingFeaturesIndicator
	Triggers  ansi41.TerminationTriggers
	// RoutingDigits select an internal trunk group for the subscriber's calls.
	RoutingDigits ansi41.Number
	PACA          bool
	// Authenticate asks the MSC to contact the authentication centre for each call.
	Authenticate bool
}

// Profile returns what an MSC is told of the subscriber. CFD has no field in the
// indicator, so it reaches the MSC as termination triggers.
func (s *Subscriber) Profile() Profile {
	triggers := s.Delivery.Triggers
	if s.Features.Has(CFD) {
		triggers.Busy, triggers.NoAnswer, triggers.NoPageResponse = ansi41.TriggerLaunch, ansi41.TriggerLaunch, ansi41.TriggerLaunch
	}
	return Profile{
		MIN: s.MIN, ESN: s.ESN, MDN: s.MDN, Indicator: s.Features.Indicator(), Triggers: triggers,
		RoutingDigits: s.Delivery.RoutingDigits, PACA: s.Features.Has(PACA), Authenticate: s.Encrypt,
	}
}

// Number returns the number that callers dial.
func (p *Profile) Number() ansi41.Number {
	if p.MDN.Len() > 0 {
		return p.MDN
	}
	return p.MIN.Number()
}
