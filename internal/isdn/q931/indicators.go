package q931

import (
	"errors"
	"fmt"
)

// Notification is the Notification indicator element.
type Notification uint8

// The notifications of Call Hold.
const (
	RemoteHold      Notification = 0x79
	RemoteRetrieval Notification = 0x7A
)

var notificationNames = map[Notification]string{
	0x00: "user suspended", 0x01: "user resumed", 0x60: "call is a waiting call",
	RemoteHold: "remote hold", RemoteRetrieval: "remote retrieval", 0x7B: "call is diverting",
}

func (n Notification) String() string { return named(notificationNames, n, "notification") }

// Element returns the Notification indicator element.
func (n Notification) Element() Element {
	return Element{ID: NotificationID, Data: []byte{0x80 | byte(n)}}
}

// Notification returns what a NOTIFY tells.
func (m Message) Notification() (Notification, bool) {
	return read(m, NotificationID, octet[Notification](0x7F))
}

// Signal is the Signal element.
type Signal uint8

// The signals that the exchange gives.
const (
	DialTone       Signal = 0x00
	RingBack       Signal = 0x01
	CongestionTone Signal = 0x03
	BusyTone       Signal = 0x04
	TonesOff       Signal = 0x3F
)

var signalNames = map[Signal]string{
	DialTone: "dial tone on", RingBack: "ring back tone on", BusyTone: "busy tone on",
	CongestionTone: "congestion tone on", TonesOff: "tones off",
}

func (s Signal) String() string { return named(signalNames, s, "signal") }

// Element returns the Signal element.
func (s Signal) Element() Element { return Element{ID: SignalID, Data: []byte{byte(s)}} }

// Description is the progress description of a Progress indicator element.
type Description uint8

// The descriptions that the exchange gives.
const (
	NotEndToEndISDN Description = 1
	InBand          Description = 8
)

var descriptionNames = map[Description]string{
	NotEndToEndISDN: "call is not end-to-end ISDN", 2: "destination is not ISDN", 3: "origin is not ISDN",
	4: "call has returned to the ISDN", InBand: "in-band information available",
}

func (d Description) String() string { return named(descriptionNames, d, "progress") }

// Element returns the Progress indicator element, as the local network gives it.
func (d Description) Element() Element {
	return Element{ID: ProgressID, Data: []byte{0x80 | byte(LocalNetwork), 0x80 | byte(d)}}
}

func parseProgress(data []byte) (Description, error) {
	if len(data) < 2 {
		return 0, errShort
	}
	return Description(data[1] & 0x7F), nil
}

// Feature is a feature identifier of Q.932 clause 8.2: a number up to 16383
// to which the user's service profile gives a meaning.
type Feature uint16

func (f Feature) String() string { return fmt.Sprintf("feature %d", uint16(f)) }

func (f Feature) octets() []byte {
	if f > 0x7F {
		return []byte{byte(f>>7) & 0x7F, 0x80 | byte(f)}
	}
	return []byte{0x80 | byte(f)}
}

// Element returns the Feature activation element.
func (f Feature) Element() Element { return Element{ID: FeatureActivationID, Data: f.octets()} }

// Activation returns the feature that the user asks for.
func (m Message) Activation() (Feature, bool) { return read(m, FeatureActivationID, parseFeature) }

func parseFeature(data []byte) (f Feature, err error) {
	octets, _, err := group(data)
	if len(octets) > 2 {
		return 0, errors.New("its feature identifier is longer than two octets")
	}
	for _, b := range octets {
		f = f<<7 | Feature(b&0x7F)
	}
	return f, err
}

// Indication is the Feature indication element.
type Indication struct {
	Feature Feature
	Status  FeatureStatus
}

// FeatureStatus is the state of a feature's lamp.
type FeatureStatus uint8

// The states that reservation release uses.
const (
	Deactivated FeatureStatus = 0
	Activated   FeatureStatus = 1
)

var statusNames = map[FeatureStatus]string{Deactivated: "deactivated", Activated: "activated", 2: "prompt", 3: "pending"}

func (i Indication) String() string {
	return i.Feature.String() + " " + named(statusNames, i.Status, "status")
}

// Element returns the Feature indication element.
func (i Indication) Element() Element {
	return Element{ID: FeatureIndicationID, Data: append(i.Feature.octets(), byte(i.Status))}
}

// Indication returns the state of a feature that the network reports.
func (m Message) Indication() (Indication, bool) {
	return read(m, FeatureIndicationID, parseIndication)
}

func parseIndication(data []byte) (Indication, error) {
	feature, err := parseFeature(data)
	if err != nil {
		return Indication{}, err
	}
	_, rest, _ := group(data)
	status, err := octet[FeatureStatus](0x0F)(rest)
	return Indication{feature, status}, err
}
