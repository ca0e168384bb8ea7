package call

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
)

// Options are the choices that the standard leaves to a network. The zero value
// gives every default.
type Options struct {
	// ReleaseOnEnd makes END release an AH-held caller instead of ringing the
	// mobile back (table 1.1c).
	ReleaseOnEnd bool
	// ReleaseFirstCall makes AH on a waiting call release the call in progress
	// (table 1.1b).
	ReleaseFirstCall bool
	// RecallTone plays ringback to a held party during recall (table 1.1c).
	RecallTone bool
	// WarningTone plays a tone to the mobile when a flash changes its connection
	// (3.2.2).
	WarningTone bool
	// AuthenticateFlash authenticates each flash (3.2.2 step 1).
	AuthenticateFlash bool
	// Guard, if above zero, releases a call that AH has held for so long.
	Guard time.Duration
	// SignalDigits makes a serving MSC send AH as a feature code instead of as
	// CDMA_FeatureIndicator. An anchor accepts both.
	SignalDigits bool
	// Notify tells an AH-held caller of hold and retrieval, by ISUP CPG.
	Notify bool
	// PathMinimization takes a tandem out of the path, by HandoffToThird.
	PathMinimization bool
	Timers           Timers
	CodePoints       CodePoints
}

// CodePoints are the values that the draft leaves unassigned. A zero field takes
// its provisional default.
type CodePoints struct {
	// Tag is the tag number of CDMA_FeatureIndicator.
	Tag ansi41.Tag
	// Invoke and Retrieve are the values of the FEATURE field.
	Invoke, Retrieve ansi41.CDMAFeatureIndicator
	// InvokeCode and RetrieveCode are the feature codes.
	InvokeCode, RetrieveCode ansi41.Number
	// ConferenceCode, dialled before a number, invokes Conference Calling.
	ConferenceCode ansi41.Number
}

// WithDefaults fills in the zero fields: tag 324, values 3 and 4, codes *45 and
// *450, and *61 for a conference.
func (c CodePoints) WithDefaults() CodePoints {
	return CodePoints{
		Tag:            cmp.Or(c.Tag, ansi41.DefaultFeatureIndicatorTag),
		Invoke:         cmp.Or(c.Invoke, ansi41.DefaultAHInvoke),
		Retrieve:       cmp.Or(c.Retrieve, ansi41.DefaultAHRetrieve),
		InvokeCode:     cmp.Or(c.InvokeCode, ansi41.MustNumber("*45")),
		RetrieveCode:   cmp.Or(c.RetrieveCode, ansi41.MustNumber("*450")),
		ConferenceCode: cmp.Or(c.ConferenceCode, ansi41.MustNumber("*61")),
	}
}

// InvokeKey returns the flash with which a mobile invokes Answer Hold.
func (c CodePoints) InvokeKey(min ansi41.MIN) Flash {
	return Flash{MIN: min, Feature: ansi41.Some(cmp.Or(c.Invoke, ansi41.DefaultAHInvoke))}
}

// RetrieveKey returns the flash with which a mobile retrieves the held call.
func (c CodePoints) RetrieveKey(min ansi41.MIN) Flash {
	return Flash{MIN: min, Feature: ansi41.Some(cmp.Or(c.Retrieve, ansi41.DefaultAHRetrieve))}
}

// Request is what a flash asks for.
type Request uint8

// The meanings of a flash.
const (
	PlainFlash Request = iota // no digits, and no AH value
	InvokeAH
	RetrieveAH
	DialledFlash // digits that are not an AH code
)

// Request tells what a flash asks for. The FEATURE field comes before the digits.
// The receiver must have its defaults filled in.
func (c *CodePoints) Request(digits ansi41.Number, feature ansi41.Optional[ansi41.CDMAFeatureIndicator]) Request {
	switch {
	case feature == ansi41.Some(c.Invoke):
		return InvokeAH
	case feature == ansi41.Some(c.Retrieve):
		return RetrieveAH
	case digits == c.InvokeCode:
		return InvokeAH
	case digits == c.RetrieveCode:
		return RetrieveAH
	case digits.Len() > 0:
		return DialledFlash
	}
	return PlainFlash
}

// Validate reports the first option that cannot work.
func (o Options) Validate() error {
	if o.Guard < 0 {
		return fmt.Errorf("the AH guard time %s is negative", o.Guard)
	}
	for _, name := range slices.Sorted(maps.Keys(o.Timers)) {
		if _, ok := timerDefaults[name]; !ok {
			return fmt.Errorf("unknown timer %q", name)
		}
		if d := o.Timers[name]; d <= 0 {
			return fmt.Errorf("timer %s is %s; it must be above zero", name, d)
		}
	}
	points := o.CodePoints.WithDefaults()
	if points.Invoke == points.Retrieve {
		return errors.New("the FEATURE values to invoke and to retrieve are the same")
	}
	if points.InvokeCode == points.RetrieveCode {
		return errors.New("the feature codes to invoke and to retrieve are the same")
	}
	return nil
}
