package features

import (
	"slices"

	"example.com/msc-ah/ansi41"
)

// Action is what the HLR does with a call.
type Action uint8

// The actions.
const (
	Deliver     Action = iota // route the call to the mobile
	Refuse                    // refuse the call
	Forward                   // send the call to another number
	AskPassword               // ask the caller for a password, then screen again
)

// Decision is an Action, with the feature that chose it.
type Decision struct {
	Action Action
	// By is empty when no feature stepped in.
	By Feature
	// To is the number for Forward.
	To ansi41.Number
}

// Screen decides a call to the subscriber. The order is SCA, PCA, CFU, DND, then
// delivery; all of them come before AH (X.1.4). The password is absent until the
// caller has been asked for one.
func (s *Subscriber) Screen(caller ansi41.Number, password ansi41.Optional[ansi41.Number]) Decision {
	if s.Features.Has(SCA) && !slices.Contains(s.Accept, caller) {
		return Decision{Action: Refuse, By: SCA}
	}
	if s.Features.Has(PCA) {
		switch {
		case s.Password.Len() == 0, password.Present && password.Value != s.Password:
			return Decision{Action: Refuse, By: PCA}
		case !password.Present:
			return Decision{Action: AskPassword, By: PCA}
		}
	}
	if d := s.forwardBy(CFU); d.Action == Forward {
		return d
	}
	if s.Features.Has(DND) {
		return Decision{Action: Refuse, By: DND}
	}
	return Decision{Action: Deliver}
}

// Redirect decides a call that could not be delivered: CFB or CFNA as the reason
// asks, else CFD, else Refuse.
func (s *Subscriber) Redirect(reason ansi41.RedirectionReason) Decision {
	first := CFNA
	switch reason {
	case ansi41.RedirectBusy:
		first = CFB
	case ansi41.RedirectUnconditional:
		first = CFU
	}
	if d := s.forwardBy(first); d.Action == Forward {
		return d
	}
	return s.forwardBy(CFD)
}

func (s *Subscriber) forwardBy(f Feature) Decision {
	if to := *s.Forward.of(f); to.Len() > 0 && s.Features.Has(f) {
		return Decision{Action: Forward, By: f, To: to}
	}
	return Decision{Action: Refuse}
}

// IsPriority tells whether a caller's calls are priority calls for PCW.
func (s *Subscriber) IsPriority(caller ansi41.Number) bool {
	return s.Features.Has(PCW) && slices.Contains(s.Priority, caller)
}
