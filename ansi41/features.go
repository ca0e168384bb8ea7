package ansi41

import (
	"encoding/hex"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/dict"
)

// Feature is one field of a CallingFeaturesIndicator.
type Feature uint8

// The fields of figure 27 of the Answer Hold standard, from bits BA of octet 1 upward.
const (
	FeatureCFU          Feature = iota // Call Forwarding, Unconditional
	FeatureCFB                         // Call Forwarding, Busy
	FeatureCFNA                        // Call Forwarding, No Answer
	FeatureCW                          // Call Waiting
	Feature3WC                         // Three-Way Calling
	FeatureCD                          // Call Delivery
	FeatureVP                          // Voice Privacy
	FeatureCT                          // Call Transfer
	FeatureCNIP1                       // Calling Number Identification Presentation, one number
	FeatureCNIP2                       // Calling Number Identification Presentation, two numbers
	FeatureCNIR                        // Calling Number Identification Restriction
	FeatureCNIROverride                // override of that restriction
	FeaturePCW                         // Priority Call Waiting
	FeatureDP                          // Data Privacy
	FeatureAH                          // Answer Hold
	FeatureUSCF                        // User Selective Call Forwarding
)

func (f Feature) String() string { return dict.Features.Of(uint8(f)) }

// FeatureActivity is the state of one feature (table 125).
type FeatureActivity uint8

// The feature activities.
const (
	NotUsed FeatureActivity = iota
	NotAuthorized
	Deactivated // authorized, but not in force
	Activated   // authorized and in force
)

func (a FeatureActivity) String() string { return dict.FeatureActivity.Of(uint8(a)) }

// CallingFeaturesIndicator holds the activity of each Feature. Octet 1 is the
// least significant. A field beyond the octets received is NotUsed. Its text
// form is its octets in hexadecimal, in wire order.
type CallingFeaturesIndicator uint32

// ParseCallingFeaturesIndicator reads two or more octets in hexadecimal, such as
// "D5555575" or "d5 55 55 75". Octets after the fourth are ignored.
func ParseCallingFeaturesIndicator(s string) (CallingFeaturesIndicator, error) {
	text := ungrouped.Replace(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(s)), "0x", ""))
	octets, err := hex.DecodeString(text)
	if err != nil {
		return 0, fmt.Errorf("CallingFeaturesIndicator %q: want pairs of hexadecimal digits, such as D5555575", s)
	}
	if len(octets) < 2 {
		return 0, fmt.Errorf("CallingFeaturesIndicator %q: want at least 2 octets, not %d", s, len(octets))
	}
	return featuresOf(octets), nil
}

func featuresOf(octets []byte) (c CallingFeaturesIndicator) {
	for i, octet := range octets[:min(len(octets), 4)] {
		c |= CallingFeaturesIndicator(octet) << (8 * i)
	}
	return c
}

// Activity returns the state of one feature.
func (c CallingFeaturesIndicator) Activity(f Feature) FeatureActivity {
	return FeatureActivity(c >> (2 * uint(f)) & 3)
}

// Active reports whether a feature is authorized and activated.
func (c CallingFeaturesIndicator) Active(f Feature) bool { return c.Activity(f) == Activated }

// With returns the indicator with one field changed.
func (c CallingFeaturesIndicator) With(f Feature, a FeatureActivity) CallingFeaturesIndicator {
	shift := 2 * uint(f)
	return c&^(3<<shift) | CallingFeaturesIndicator(a&3)<<shift
}

// appendOctets appends the significant octets, and two at least.
func (c CallingFeaturesIndicator) appendOctets(dst []byte) []byte {
	dst = append(dst, byte(c), byte(c>>8))
	for rest := c >> 16; rest != 0; rest >>= 8 {
		dst = append(dst, byte(rest))
	}
	return dst
}

// MarshalText writes the significant octets in hexadecimal.
func (c CallingFeaturesIndicator) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what ParseCallingFeaturesIndicator reads.
func (c *CallingFeaturesIndicator) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCallingFeaturesIndicator(string(text))
	return err
}

func (c CallingFeaturesIndicator) String() string { return fmt.Sprintf("%X", c.appendOctets(nil)) }

// CDMAFeatureIndicator is the FEATURE field that a CDMA mobile sent with a flash.
type CDMAFeatureIndicator uint8

// The default values for Answer Hold. They are provisional: the standard leaves
// them to the air interface.
const (
	DefaultAHInvoke   CDMAFeatureIndicator = 3
	DefaultAHRetrieve CDMAFeatureIndicator = 4
)

// OneTimeFeatureIndicator overrides features for one call. The zero value overrides nothing.
type OneTimeFeatureIndicator struct {
	// CWFuture says which calls may wait behind this one.
	CWFuture CallWaiting
	// CWThisCall says how this call may wait behind another.
	CWThisCall      CallWaiting
	MWN             Override
	CNIR            Override
	PACA            Override
	FlashPrivileges Override
}

// CallWaiting is a Call Waiting field of a OneTimeFeatureIndicator.
type CallWaiting uint8

// The Call Waiting values.
const (
	CWIgnore CallWaiting = iota
	CWNone
	CWNormal
	CWPriority
)

// Override is an on-or-off field of a OneTimeFeatureIndicator.
type Override uint8

// The overrides.
const (
	OverrideIgnore Override = iota
	OverrideOff
	OverrideOn
)

// TerminationTriggers says what to do when a call cannot be delivered.
type TerminationTriggers struct {
	Busy, RoutingFailure, NoPageResponse, NoAnswer Trigger
	NoneReachable                                  bool
}

// Trigger is one field of TerminationTriggers.
type Trigger uint8

// The triggers.
const (
	TriggerCall   Trigger = iota // apply the usual treatment to the call
	TriggerLaunch                // launch a RedirectionRequest or TransferToNumberRequest
	TriggerLeg                   // drop this leg
)

// PACAIndicator is a subscriber's Priority Access and Channel Assignment.
type PACAIndicator struct {
	// Level runs from 1, the highest, to 15.
	Level     uint8
	Permanent bool
}

// AuthenticationCapability says whether a mobile must be authenticated.
type AuthenticationCapability uint8

// The authentication capabilities.
const (
	AuthenticationNotRequired AuthenticationCapability = 1
	AuthenticationRequired    AuthenticationCapability = 2
)

// AuthorizationPeriod is how long a serving system may rely on a profile.
type AuthorizationPeriod struct {
	Period Period
	// Value counts the hours, days or weeks.
	Value uint8
}

// Period is the unit of an AuthorizationPeriod.
type Period uint8

// The periods.
const (
	PeriodPerCall Period = iota + 1
	PeriodHours
	PeriodDays
	PeriodWeeks
	PeriodPerAgreement
	PeriodIndefinite
)
