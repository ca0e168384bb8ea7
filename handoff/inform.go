package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// tones are the sounds that an anchor plays to a mobile, and their codes.
var tones = []struct {
	sound call.Sound
	code  ansi41.Tone
}{
	{call.Silence, ansi41.TonesOff},
	{call.CallWaitingTone, ansi41.ToneCallWaiting},
	{call.WarningTone, ansi41.ToneWarning},
	{call.BusyTone, ansi41.ToneBusy},
	{call.ReorderTone, ansi41.ToneCongestion},
}

// Tell gives the order Alert or Play to a mobile, wherever it is served. After a
// handoff it travels as InformationForward.
func Tell(m *engine.Mobile, o call.Order) {
	if m.Down == nil {
		if m.OnAir {
			m.Order(o)
		}
		return
	}
	invoke := &ansi41.InformationForward{Circuit: m.Down.ID, MIN: m.MIN, ESN: ansi41.Some(m.ESN)}
	invoke.CallingNumberString, invoke.DisplayText = encodeCaller(o.Display.Caller)
	if o.Kind == call.Alert {
		invoke.AlertCode = ansi41.Some(o.Display.AlertCode)
	} else {
		invoke.AnnouncementList = ansi41.Some(ansi41.PlayTone(toneCode(o.Sound)))
	}
	m.Switch.MAP.Tell(m.Down.Peer, invoke, call.IFT)
}

func toneCode(sound call.Sound) ansi41.Tone {
	for _, t := range tones {
		if t.sound == sound {
			return t.code
		}
	}
	return ansi41.ToneIntercept
}

func toneSound(code ansi41.Tone) call.Sound {
	for _, t := range tones {
		if t.code == code {
			return t.sound
		}
	}
	return call.ReorderTone
}

func onInformation(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.InformationForward
	if !x.Decode(&invoke) {
		return
	}
	m := FromAbove(sw, x, invoke.Circuit, invoke.MIN)
	if m == nil {
		return
	}
	o := call.Order{Display: call.Display{Caller: decodeCaller(invoke.CallingNumberString, invoke.DisplayText), AlertCode: invoke.AlertCode.Value}}
	if list, ok := invoke.AnnouncementList.Get(); ok {
		o.Kind, o.Sound = call.Play, toneSound(list.First.Tone)
		m.Ringing = m.Ringing && o.Sound != call.Silence
	} else if invoke.AlertCode.Present {
		o.Kind, m.Ringing = call.Alert, true
	}
	if m.Down != nil {
		Relay(sw, x, m.Down, call.IFT)
		return
	}
	x.ResultRaw(nil)
	if o.Kind != "" {
		Tell(m, o)
	}
}

func encodeCaller(c call.Identity) (number ansi41.Optional[ansi41.Digits], name ansi41.Optional[ansi41.Name]) {
	if c.Number.Len() > 0 || c.Restricted {
		number = ansi41.Some(ansi41.Digits{Number: c.Number})
	}
	if c.Restricted {
		number.Value.Nature = ansi41.NatureRestricted
	}
	if c.Name != "" {
		name = ansi41.Some(ansi41.NewName(c.Name))
	}
	return number, name
}

func decodeCaller(number ansi41.Optional[ansi41.Digits], name ansi41.Optional[ansi41.Name]) call.Identity {
	if number.Value.Restricted() {
		return call.Identity{Restricted: true}
	}
	return call.Identity{Number: number.Value.Number, Name: name.Value.String()}
}
