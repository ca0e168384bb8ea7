package call

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// Port is a place where a voice path enters a node: a line, a mobile that the
// node anchors, or an ISUP trunk. Only one of the three is set.
type Port struct {
	Line ansi41.Number
	MIN  ansi41.MIN
	// Peer and CIC name a trunk.
	Peer ss7.PointCode
	CIC  isup.CIC
}

// Sound is what a party hears.
type Sound string

// The sounds of the network.
const (
	Silence              Sound = "silence"
	Speech               Sound = "speech"
	RingbackTone         Sound = "ringback"
	BusyTone             Sound = "busy-tone"
	ReorderTone          Sound = "reorder-tone"
	CallWaitingTone      Sound = "call-waiting-tone"
	WarningTone          Sound = "warning-tone"
	AHAnnouncement       Sound = "ah-announcement"
	HoldAnnouncement     Sound = "hold-announcement"
	NoAnswerAnnouncement Sound = "no-answer-announcement"
	RefusalAnnouncement  Sound = "refusal-announcement"
	PasswordPrompt       Sound = "password-prompt"
)

// Sounds lists every Sound.
func Sounds() []Sound {
	return []Sound{
		Silence, Speech, RingbackTone, BusyTone, ReorderTone, CallWaitingTone, WarningTone,
		AHAnnouncement, HoldAnnouncement, NoAnswerAnnouncement, RefusalAnnouncement, PasswordPrompt,
	}
}

// Voice is what a node sends into a port. No bearer joins the nodes, so a driver
// learns what a party hears by following Voices from node to node.
type Voice struct {
	// Through, when its Peer is set, is the trunk to which the node has switched
	// the port. The other fields are then unset: ask the peer.
	Through Port
	Sound   Sound
	// Hold is Held or AHHeld when the far party has put the call on hold.
	Hold State
	// From is the far party's port on this node, if it has one.
	From Port
}
