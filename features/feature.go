// Package features holds subscribers and their features: what the HLR stores,
// what it tells an MSC, and which feature comes before which.
package features

import (
	"encoding/json"
	"slices"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/text"
)

// Feature is a service of TIA/EIA-664 that a subscriber can have.
type Feature string

// The features.
const (
	AH           Feature = "AH"            // Answer Hold
	CW           Feature = "CW"            // Call Waiting
	PCW          Feature = "PCW"           // Priority Call Waiting
	CFU          Feature = "CFU"           // Call Forwarding, Unconditional
	CFB          Feature = "CFB"           // Call Forwarding, Busy
	CFNA         Feature = "CFNA"          // Call Forwarding, No Answer
	CFD          Feature = "CFD"           // Call Forwarding, Default
	ThreeWay     Feature = "3WC"           // Three-Way Calling
	CT           Feature = "CT"            // Call Transfer
	CC           Feature = "CC"            // Conference Calling
	CNIP         Feature = "CNIP"          // Calling Number Identification Presentation
	CNIR         Feature = "CNIR"          // Calling Number Identification Restriction
	CNIROverride Feature = "CNIR-override" // sees restricted numbers
	CNAP         Feature = "CNAP"          // Calling Name Presentation
	DND          Feature = "DND"           // Do Not Disturb
	PCA          Feature = "PCA"           // Password Call Acceptance
	SCA          Feature = "SCA"           // Selective Call Acceptance
	PACA         Feature = "PACA"          // Priority Access and Channel Assignment
	VP           Feature = "VP"            // Voice Privacy
)

var all = []Feature{AH, CW, PCW, CFU, CFB, CFNA, CFD, ThreeWay, CT, CC, CNIP, CNIR, CNIROverride, CNAP, DND, PCA, SCA, PACA, VP}

// indicatorFields maps the features that have a field in the
// CallingFeaturesIndicator. The others live in the HLR.
var indicatorFields = map[Feature]ansi41.Feature{
	AH: ansi41.FeatureAH, CW: ansi41.FeatureCW, PCW: ansi41.FeaturePCW,
	CFU: ansi41.FeatureCFU, CFB: ansi41.FeatureCFB, CFNA: ansi41.FeatureCFNA,
	ThreeWay: ansi41.Feature3WC, CT: ansi41.FeatureCT, VP: ansi41.FeatureVP,
	CNIP: ansi41.FeatureCNIP1, CNIR: ansi41.FeatureCNIR, CNIROverride: ansi41.FeatureCNIROverride,
}

// All lists every feature.
func All() []Feature { return slices.Clone(all) }

// Parse reads a feature's abbreviation, in any letter case.
func Parse(word string) (Feature, error) {
	for _, f := range all {
		if strings.EqualFold(string(f), strings.TrimSpace(word)) {
			return f, nil
		}
	}
	return "", text.Unknown("feature", word, all)
}

// UnmarshalText reads what Parse reads.
func (f *Feature) UnmarshalText(word []byte) (err error) {
	*f, err = Parse(string(word))
	return err
}

// Set holds the features that are authorised and active. The zero value is empty.
type Set struct {
	// changed holds the CallingFeaturesIndicator as its difference from blank.
	changed ansi41.CallingFeaturesIndicator
	inHLR   uint32
}

// blank is the indicator of a subscriber who has Call Delivery and nothing else.
var blank = func() ansi41.CallingFeaturesIndicator {
	var indicator ansi41.CallingFeaturesIndicator
	for field := ansi41.FeatureCFU; field <= ansi41.FeatureAH; field++ {
		indicator = indicator.With(field, ansi41.NotAuthorized)
	}
	return indicator.With(ansi41.FeatureCD, ansi41.Activated)
}()

// NewSet returns the set of the given features.
func NewSet(list ...Feature) Set {
	var s Set
	for _, f := range list {
		s = s.With(f)
	}
	return s
}

// FromIndicator returns the set whose Indicator is exactly the one given.
func FromIndicator(indicator ansi41.CallingFeaturesIndicator) Set {
	return Set{changed: indicator ^ blank}
}

// Indicator returns the features as the HLR sends them to an MSC.
func (s Set) Indicator() ansi41.CallingFeaturesIndicator { return s.changed ^ blank }

// Has tells whether a feature is authorised and active.
func (s Set) Has(f Feature) bool {
	if field, ok := indicatorFields[f]; ok {
		return s.Indicator().Active(field)
	}
	return s.inHLR&f.bit() != 0
}

// With returns the set with a feature authorised and active.
func (s Set) With(f Feature) Set {
	if field, ok := indicatorFields[f]; ok {
		s.changed = s.Indicator().With(field, ansi41.Activated) ^ blank
	} else {
		s.inHLR |= f.bit()
	}
	return s
}

// Without returns the set with a feature withdrawn.
func (s Set) Without(f Feature) Set {
	if field, ok := indicatorFields[f]; ok {
		s.changed = s.Indicator().With(field, ansi41.NotAuthorized) ^ blank
	} else {
		s.inHLR &^= f.bit()
	}
	return s
}

// List returns the features of the set, in the order of All.
func (s Set) List() []Feature {
	return slices.DeleteFunc(All(), func(f Feature) bool { return !s.Has(f) })
}

func (f Feature) bit() uint32 {
	if i := slices.Index(all, f); i >= 0 {
		return 1 << i
	}
	return 0
}

// storedSet is the JSON form of a Set. The indicator keeps the fields that a list
// of names cannot, such as "authorised but deactivated".
type storedSet struct {
	Active    []Feature                       `json:"active"`
	Indicator ansi41.CallingFeaturesIndicator `json:"cfi"`
}

// MarshalJSON writes the active features and the indicator.
func (s Set) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedSet{Active: s.List(), Indicator: s.Indicator()})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Set) UnmarshalJSON(data []byte) error {
	stored := storedSet{Indicator: blank}
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	*s = FromIndicator(stored.Indicator)
	for _, f := range stored.Active {
		*s = s.With(f)
	}
	return nil
}
