package call

// State is where a party stands in its calls.
type State string

// The states of a subscriber, which its anchor MSC owns.
const (
	Idle           State = "idle"
	Paging         State = "paging"          // a call has come, and the mobile is being looked for
	Alerting       State = "alerting"        // ringing for an unanswered call
	TwoWay         State = "two-way"         // talking to one party
	CWNotification State = "cw-notification" // talking, and a second call waits
	AnswerHold     State = "answer-hold"     // one party held by AH, nobody talking
	TwoWayAH       State = "two-way-ah"      // talking, and one party held by AH
	TwoWayCW       State = "two-way-cw"      // talking, and one party on ordinary hold
	Consulting     State = "consulting"      // on ordinary hold after a flash, nobody talking
	Recall         State = "recall"          // ringing back for a party left on hold
	SecondLeg      State = "second-leg"      // on a call dialled while the others are held
	ThreeWay       State = "three-way"       // talking to two parties (3WC)
	Conference     State = "conference"      // talking to several parties (CC)
	PACAWaiting    State = "paca-waiting"    // queued for a channel
	Calling        State = "calling"         // has dialled, and hears nothing yet
	Ringback       State = "ringback"        // has dialled, and the called party is being alerted
	Forwarded      State = "forwarded"       // has dialled, and the call was diverted
	Prompted       State = "prompted"        // has dialled, and is asked for a password (PCA)
)

// The further states of an outside party.
const (
	Talking  State = "talking"
	AHHeld   State = "ah-held"
	Held     State = "held"
	Holding  State = "holding" // an ISDN or SIP party that holds the other
	Busy     State = "busy"
	Refused  State = "refused"
	NoAnswer State = "no-answer"
)

// SubscriberStates lists the states that a subscriber can be in.
func SubscriberStates() []State {
	return []State{
		Idle, Paging, Alerting, TwoWay, CWNotification, AnswerHold, TwoWayAH, TwoWayCW, Consulting, Recall,
		SecondLeg, ThreeWay, Conference, PACAWaiting, Calling, Ringback, Forwarded, Prompted,
	}
}

// OutsideStates lists the states that a party that is not a mobile can be in.
func OutsideStates() []State {
	return []State{Idle, Calling, Ringback, Forwarded, Prompted, Alerting, Talking, AHHeld, Held, Holding, Busy, Refused, NoAnswer}
}
