// Package hlr is a home location register with its authentication centre: as much
// of both as Answer Hold and the features that meet it need.
package hlr

import (
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/auth"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
)

// Config describes an HLR.
type Config struct {
	PointCode ss7.PointCode
	MSCID     ansi41.MSCID
	Options   call.Options
	// Subscribers is the caller's to change; call.ProfileChange then tells the HLR.
	Subscribers *features.Store
	// Signer defaults to auth.Keyed.
	Signer auth.Signer
	Epoch  uint64
	Trace  bool
}

// HLR implements call.Node.
type HLR struct {
	config  Config
	clock   timers.Queue
	port    *dialog.Port
	effects []call.Effect
	// locations changes with every handoff's end, so it is kept out of the store.
	locations  map[ansi41.MIN]location
	challenges uint64
}

type location struct {
	vlr ss7.PointCode
	esn ansi41.ESN
}

// New returns an HLR that knows where no mobile is.
func New(config Config) *HLR {
	config.Options.CodePoints = config.Options.CodePoints.WithDefaults()
	if config.Signer == nil {
		config.Signer = auth.Keyed{}
	}
	h := &HLR{config: config, locations: map[ansi41.MIN]location{}}
	h.port = dialog.NewPort(dialog.Config{
		Local: config.PointCode, Subsystems: []ss7.SSN{ss7.HLR, ss7.AC}, Epoch: config.Epoch, Timers: config.Options.Timers,
		Queue: &h.clock, Emit: h.emit, Handle: h.invoked,
	})
	return h
}

func (h *HLR) emit(e call.Effect) { h.effects = append(h.effects, e) }

// Step implements call.Node.
func (h *HLR) Step(now time.Time, event call.Event) []call.Effect {
	clear(h.effects)
	h.effects = h.effects[:0]
	h.port.Advance(now)
	switch e := event.(type) {
	case call.Receive:
		if e.Service == ss7.SCCP {
			h.port.Receive(e.Message)
		} else {
			h.emit(call.Problem{Kind: "unknown user part", Detail: "the HLR has only SCCP; from " + e.OPC.String()})
		}
	case call.ProfileChange:
		h.profileChanged(e.MIN, directiveTries)
	}
	return h.effects
}

// Deadline implements call.Node.
func (h *HLR) Deadline() (time.Time, bool) { return h.port.Deadline() }

// Voice implements call.Node. An HLR carries no voice.
func (h *HLR) Voice(call.Port) call.Voice { return call.Voice{Sound: call.Silence} }

// Resources implements call.Node.
func (h *HLR) Resources() call.Resources {
	return call.Resources{Transactions: h.port.Open(), Timers: h.clock.Len()}
}

func (h *HLR) invoked(x *dialog.Exchange) bool {
	switch x.Operation {
	case ansi41.OpRegistrationNotification:
		h.onRegistration(x)
	case ansi41.OpQualificationRequest:
		h.onQualification(x)
	case ansi41.OpLocationRequest:
		h.onLocation(x)
	case ansi41.OpTransferToNumberRequest:
		h.onTransfer(x)
	case ansi41.OpFeatureRequest:
		h.onFeature(x)
	case ansi41.OpAuthenticationRequest:
		h.onAuthentication(x)
	case ansi41.OpAuthenticationStatusReport:
		h.onStatusReport(x)
	default:
		return false
	}
	return true
}

// subscriber returns the subscriber that an invoke names. If there is none, or the
// ESN is another's, it refuses the invoke and returns nil.
func (h *HLR) subscriber(x *dialog.Exchange, min ansi41.MIN, esn ansi41.ESN) *features.Subscriber {
	switch s := h.config.Subscribers.ByMIN(min); {
	case s == nil:
		x.Fail(ansi41.UnrecognizedMIN)
	case s.ESN != esn:
		x.Fail(ansi41.UnrecognizedESN)
	default:
		return s
	}
	return nil
}

// unlessZero returns a parameter that is present unless it has its zero value.
func unlessZero[T comparable](v T) ansi41.Optional[T] {
	var zero T
	return ansi41.Optional[T]{Value: v, Present: v != zero}
}
