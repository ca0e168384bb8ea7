// Package isdn is the Call Hold supplementary service of ISDN, in the profiles
// of ATIS-1000616 and ITU-T Q.953 clause 2, with the basic call that it rests on.
//
// Exchange is the network side and Terminal the user side. Both are
// deterministic: events and the time go in, effects come out, and they speak to
// each other in the bytes of Q.931.
package isdn

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
)

// Message is a Q.931 message on a line's D channel. It is an effect of the side
// that sends it, and an event for the side that receives it.
type Message struct {
	call.IsEvent
	call.IsEffect
	Line ansi41.Number
	Data []byte
}

// LinkChange tells either side that a line's data link has failed or come back.
// A failure clears the line's calls at once. A link starts in service.
type LinkChange struct {
	call.IsEvent
	Line ansi41.Number
	Up   bool
}

// Subscribe tells an exchange that a line is given Call Hold, or has it withdrawn.
// A call that is held stays so, and can be retrieved.
type Subscribe struct {
	call.IsEvent
	Line ansi41.Number
	Hold bool
}

// Profile selects the standard to follow.
type Profile uint8

// The profiles.
const (
	ANSI Profile = iota // ATIS-1000616
	ITU                 // ITU-T Q.953 clause 2
)

// Stage is how far an outgoing call has come.
type Stage uint8

// The stages at which the ITU profile can begin to allow a hold.
const (
	Proceeding Stage = iota
	Alerting
	Answered
)

// Options are the choices that the standards leave to the service provider. The
// zero value is the ANSI profile with every default.
type Options struct {
	Profile Profile
	// HoldTimer and RetrieveTimer are a terminal's T-hld and T-ret: 1 to 10 s, 4 s by default.
	HoldTimer, RetrieveTimer time.Duration
	// HoldCapacity, if above zero, is how many calls the exchange can hold at once.
	HoldCapacity int

	// Guard, in the ANSI profile, is CH-T1: off by default, or 30 min to 48 h.
	Guard time.Duration
	// ReleaseFeature, in the ANSI profile, is the feature identifier of "B-channel
	// reservation release": up to 16383, 1 by default.
	ReleaseFeature int

	// HoldFrom, in the ITU profile, is the first stage at which a caller may hold.
	HoldFrom Stage
	// NotifyAfterAnswer, in the ITU profile, keeps notifications until the answer,
	// as the ANSI profile always does. By default they pass once alerting has begun.
	NotifyAfterAnswer bool
	// NoChannelCause, in the ITU profile, rejects a hold beyond HoldCapacity with
	// cause 34 in place of 47.
	NoChannelCause bool
	// NotOffered, in the ITU profile, rejects every hold with cause 69.
	NotOffered bool
}

const maxFeature = 1<<14 - 1

func (o Options) withDefaults() Options {
	o.HoldTimer = cmp.Or(o.HoldTimer, 4*time.Second)
	o.RetrieveTimer = cmp.Or(o.RetrieveTimer, 4*time.Second)
	o.ReleaseFeature = cmp.Or(o.ReleaseFeature, 1)
	return o
}

// Validate reports the first option that is out of range, or belongs to the other profile.
func (o Options) Validate() error {
	switch {
	case o.Profile > ITU || o.HoldFrom > Answered:
		return errors.New("the profile or the first stage for a hold is not one of the named values")
	case o.HoldCapacity < 0:
		return fmt.Errorf("the hold capacity %d is negative", o.HoldCapacity)
	case o.ReleaseFeature < 0 || o.ReleaseFeature > maxFeature:
		return fmt.Errorf("the feature identifier %d is not from 1 to %d", o.ReleaseFeature, maxFeature)
	case o.Profile == ITU && (o.Guard != 0 || o.ReleaseFeature != 0):
		return errors.New("the ITU profile has neither CH-T1 nor reservation release")
	case o.Profile == ANSI && (o.HoldFrom != Proceeding || o.NoChannelCause || o.NotOffered):
		return errors.New("only the ITU profile can put off holding, choose the cause for lack of resources, or not offer the service")
	}
	return cmp.Or(
		checkTimer("T-hld", o.HoldTimer, time.Second, 10*time.Second, "1s to 10s"),
		checkTimer("T-ret", o.RetrieveTimer, time.Second, 10*time.Second, "1s to 10s"),
		checkTimer("CH-T1", o.Guard, 30*time.Minute, 48*time.Hour, "30m to 48h"),
	)
}

func checkTimer(name string, d, least, most time.Duration, span string) error {
	if d != 0 && (d < least || d > most) {
		return fmt.Errorf("%s is %s; its range is %s", name, d, span)
	}
	return nil
}

// notifiesEarly reports whether notifications pass while the called party is being alerted.
func (o *Options) notifiesEarly() bool { return o.Profile == ITU && !o.NotifyAfterAnswer }

// Line is one user: a terminal with a number, a data link and a subscription.
type Line struct {
	Number ansi41.Number
	// Interface, if set, names an interface whose B-channels the line shares with
	// the other lines that name it.
	Interface string
	// Primary selects primary rate: 23 B-channels in the ANSI profile, 30 in the ITU
	// one. Basic rate has two.
	Primary bool

	// Hold subscribes to Call Hold.
	Hold bool
	// Notify has the other party told of each hold and retrieval.
	Notify bool
	// Reserve is the most channels kept for the user while calls are held: M in the
	// ANSI profile, 0 or 1 in the ITU one.
	Reserve int
	// MayRelease, in the ANSI profile, lets the user give up its reservation.
	MayRelease bool
	// CallWaiting has a call offered even when no channel is free.
	CallWaiting bool
	// Interworking puts the user beyond a network that is not an ISDN. Its calls are
	// marked so, and carry no notification.
	Interworking bool
}

// Validate reports the first setting of the line that the profile does not allow.
func (l Line) Validate(profile Profile) error {
	most := channelsOf(profile, l.Primary).len()
	switch {
	case l.Number.Len() == 0:
		return errors.New("the line has no number")
	case profile == ITU && l.MayRelease:
		return errors.New("the ITU profile has no reservation release")
	case profile == ITU && l.Reserve > 1:
		return fmt.Errorf("it reserves %d channels; the ITU profile reserves at most one", l.Reserve)
	case l.Reserve < 0 || l.Reserve > most:
		return fmt.Errorf("it reserves %d channels; the interface allows 0 to %d", l.Reserve, most)
	}
	return nil
}
