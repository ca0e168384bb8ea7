package ansi41

import "example.com/msc-ah/internal/dict"

// AlertCode says how a mobile rings.
type AlertCode struct {
	Pitch   Pitch
	Cadence Cadence
	// Action is 0 to alert without waiting to report, 1 for one reminder alert.
	Action uint8
}

func (a AlertCode) String() string { return a.Pitch.String() + " pitch, " + a.Cadence.String() }

// Pitch is the pitch of an AlertCode.
type Pitch uint8

// The pitches.
const (
	PitchMedium Pitch = iota
	PitchHigh
	PitchLow
)

func (p Pitch) String() string { return dict.Pitch.Of(uint8(p)) }

// Cadence is the rhythm of an AlertCode.
type Cadence uint8

// The common cadences.
const (
	CadenceNoTone Cadence = iota
	CadenceLong
	CadenceShortShort
	CadenceShortShortLong
	CadenceShortShort2
	CadenceShortLongShort
	CadenceShortShortShortShort
)

func (c Cadence) String() string { return dict.Cadence.Of(uint8(c)) }

// AnnouncementList holds one or two tones or announcements.
type AnnouncementList struct {
	First  AnnouncementCode
	Second Optional[AnnouncementCode]
}

// PlayTone returns the list that plays one tone.
func PlayTone(t Tone) AnnouncementList { return AnnouncementList{First: AnnouncementCode{Tone: t}} }

// PlayAnnouncement returns the list that plays one standard announcement.
func PlayAnnouncement(a Announcement) AnnouncementList {
	return AnnouncementList{First: AnnouncementCode{Tone: TonesOff, Standard: a}}
}

// AnnouncementCode is a tone, an announcement, or both.
type AnnouncementCode struct {
	Tone Tone
	// Sequential plays it before the call is routed, rather than meanwhile.
	Sequential bool
	Standard   Announcement
	// Custom is an announcement by agreement between operators; 0 is none.
	Custom uint8
}

// Tone is the tone of an AnnouncementCode.
type Tone uint8

// The tones that call handling uses.
const (
	ToneDial                   Tone = 0
	ToneRingback               Tone = 1
	ToneIntercept              Tone = 2
	ToneCongestion             Tone = 3
	ToneBusy                   Tone = 4
	ToneConfirmation           Tone = 5
	ToneCallWaiting            Tone = 7
	ToneRecallDial             Tone = 17
	TonesOff                   Tone = 63
	ToneWarning                Tone = 195
	ToneDenialBurst            Tone = 196
	TonePriorityAdditionalCall Tone = 251
)

func (t Tone) String() string { return dict.Tone.Of(uint8(t)) }

// Announcement is a standard announcement; 0 is none.
type Announcement uint8

// The announcements that call handling uses.
const (
	AnnounceVacantNumber    Announcement = 80
	AnnounceDenyTermination Announcement = 81
	AnnounceInaccessible    Announcement = 84
	AnnounceRefuseCall      Announcement = 87
	AnnounceNoPageResponse  Announcement = 89
	AnnounceNoAnswer        Announcement = 90
	AnnounceEnterPassword   Announcement = 138
)

// DigitCollectionControl says how to collect digits from a caller.
type DigitCollectionControl struct {
	// Break lets a digit cut the announcement short.
	Break bool
	// TypeAhead keeps digits entered before the announcement.
	TypeAhead bool
	// Maximum and Minimum count digits, up to 31. A Maximum of 0 collects none.
	Maximum, Minimum uint8
	// Seconds limits the whole interaction.
	Seconds uint8
}
