package call

import (
	"slices"
	"time"
)

// Timer names a timer.
type Timer string

// The timers. TimerTable gives their defaults and meanings.
const (
	ADFT   Timer = "ADFT"
	ART    Timer = "ART"
	ASRT   Timer = "ASRT"
	CTT    Timer = "CTT"
	FRRT   Timer = "FRRT"
	FRT    Timer = "FRT"
	HOT    Timer = "HOT"
	HTT    Timer = "HTT"
	IFT    Timer = "IFT"
	ISAT   Timer = "ISAT"
	ISPRT  Timer = "ISPRT"
	ISSRT  Timer = "ISSRT"
	ISSWT  Timer = "ISSWT"
	LRT    Timer = "LRT"
	MAT    Timer = "MAT"
	MHOT   Timer = "MHOT"
	QDT    Timer = "QDT"
	QRT    Timer = "QRT"
	RCT    Timer = "RCT"
	RDRT   Timer = "RDRT"
	RNT    Timer = "RNT"
	RRT    Timer = "RRT"
	RSTT   Timer = "RSTT"
	RUDT   Timer = "RUDT"
	TLDNAT Timer = "TLDNAT"
	TTNRT  Timer = "TTNRT"

	T1 Timer = "T1"
	T5 Timer = "T5"
	T7 Timer = "T7"
	T9 Timer = "T9"

	AlertingTimer  Timer = "alerting"
	NoAnswerTimer  Timer = "no-answer"
	PageTimer      Timer = "page"
	ChallengeTimer Timer = "challenge"
	PasswordTimer  Timer = "password"
	PACATimer      Timer = "paca"
)

// TimerSpec is one row of the timer table.
type TimerSpec struct {
	Name    Timer
	Default time.Duration
	// Awaits says what the timer waits for.
	Awaits string
}

// The draft's timer table is missing, so every default is unverified.
var timerTable = []TimerSpec{
	{ADFT, 20 * time.Second, "the AuthenticationDirectiveForward result"},
	{ART, 6 * time.Second, "the AuthenticationRequest result"},
	{ASRT, 6 * time.Second, "the AuthenticationStatusReport result"},
	{CTT, 7 * time.Second, "the FacilitiesRelease result"},
	{FRRT, 16 * time.Second, "the FeatureRequest result"},
	{FRT, 15 * time.Second, "the FlashRequest result"},
	{HOT, 12 * time.Second, "the FacilitiesDirective or HandoffBack result"},
	{HTT, 18 * time.Second, "the HandoffToThird result"},
	{IFT, 6 * time.Second, "the InformationForward result"},
	{ISAT, 6 * time.Second, "the InterSystemAnswer result"},
	{ISPRT, 10 * time.Second, "the InterSystemPage2 result"},
	{ISSRT, 10 * time.Second, "the InterSystemSetup result"},
	{ISSWT, 15 * time.Second, "InterSystemSetup, at the MSC that found the mobile"},
	{LRT, 16 * time.Second, "the LocationRequest result"},
	{MAT, 13 * time.Second, "the mobile, at the target of a handoff"},
	{MHOT, 7 * time.Second, "word that the mobile reached the target of a handoff"},
	{QDT, 6 * time.Second, "the QualificationDirective result"},
	{QRT, 6 * time.Second, "the QualificationRequest result"},
	{RCT, 6 * time.Second, "the RegistrationCancellation result"},
	{RDRT, 16 * time.Second, "the RedirectionRequest result"},
	{RNT, 12 * time.Second, "the RegistrationNotification result"},
	{RRT, 10 * time.Second, "the RoutingRequest result"},
	{RSTT, 6 * time.Second, "the ResetCircuit result"},
	{RUDT, 30 * time.Second, "the RemoteUserInteractionDirective result"},
	{TLDNAT, 20 * time.Second, "the call to a TLDN"},
	{TTNRT, 6 * time.Second, "the TransferToNumberRequest result"},
	{T1, 15 * time.Second, "ISUP RLC, before REL is sent again"},
	{T5, 60 * time.Second, "ISUP RLC, before the trunk is reset"},
	{T7, 30 * time.Second, "ISUP ACM"},
	{T9, 180 * time.Second, "ISUP ANM"},
	{AlertingTimer, 60 * time.Second, "an answer, before the caller is told that there is none"},
	{NoAnswerTimer, 20 * time.Second, "an answer, before the call is forwarded"},
	{PageTimer, 5 * time.Second, "a page response"},
	{ChallengeTimer, 5 * time.Second, "the mobile's reply to a unique challenge"},
	{PasswordTimer, 15 * time.Second, "the caller's PCA password"},
	{PACATimer, 5 * time.Minute, "a channel, for a call in the PACA queue"},
}

var timerDefaults = func() map[Timer]time.Duration {
	defaults := make(map[Timer]time.Duration, len(timerTable))
	for _, spec := range timerTable {
		defaults[spec.Name] = spec.Default
	}
	return defaults
}()

// TimerTable lists every timer.
func TimerTable() []TimerSpec { return slices.Clone(timerTable) }

// Timers holds the timers that differ from their defaults.
type Timers map[Timer]time.Duration

// Get returns how long a timer runs.
func (t Timers) Get(name Timer) time.Duration {
	if d, ok := t[name]; ok {
		return d
	}
	return timerDefaults[name]
}
