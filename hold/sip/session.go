package sip

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

// Errors of a [Session]. Each leaves it as it was.
var (
	// ErrEmergency refuses to hold an emergency call that this end started (TS 24.410 4.5.2.1).
	ErrEmergency = errors.New("an emergency call cannot be held by its caller")
	// ErrPending means that an offer of this end awaits its answer. To a received offer, SIP replies 491.
	ErrPending = errors.New("an offer awaits its answer")
	// ErrNoMedia means that no stream of an offer can be accepted. SIP replies 488.
	ErrNoMedia = errors.New("no stream has a format in common")
)

// The sides of a Session's Holds.
const (
	near Side = iota
	far
)

// Config describes one end of a session.
type Config struct {
	// ID is the session ID of the o= line. It must be below 2^63.
	ID uint64
	// Streams is what this end can do, and its first offer. It has at least
	// one stream, and each has an IP address, a port and a format.
	Streams []Stream
	// Emergency marks an emergency call that this end started.
	Emergency bool
}

// Session is one user agent's side of the offer/answer exchanges of a dialog.
type Session struct {
	config  Config
	origin  Origin
	slots   []slot       // one for each m= line
	local   *Description // the agreed descriptions, or nil before the first exchange
	remote  *Description
	holds   Holds
	offered *Description // the offer that awaits its answer
	asked   []slot       // what slots becomes if it is accepted
}

// slot ties an m= line to the configured stream that serves it.
type slot struct {
	able    int  // index in Config.Streams, or -1 if the line is rejected
	holding bool // the user's wish, which the last direction alone does not show
}

// NewSession returns a session before its first offer.
func NewSession(c Config) *Session { return &Session{config: c} }

// Offer returns an offer that changes no hold of this end: the first offer, or
// the one for the 200 to a re-INVITE with no body. It offers the directions and
// formats that this end is willing to use (RFC 3261 14.2), so that the other end
// can resume, or change its codec, in its answer.
func (s *Session) Offer() ([]byte, error) {
	if s.offered != nil {
		return nil, ErrPending
	}
	if s.local == nil {
		slots := make([]slot, len(s.config.Streams))
		for i := range slots {
			slots[i].able = i
		}
		return s.offer(s.config.Streams, slots, false), nil
	}
	streams := slices.Clone(s.local.streams)
	for i, slot := range s.slots {
		if slot.able >= 0 {
			streams[i].Direction = s.wish(slot)
			streams[i].Formats = streams[i].widened(s.config.Streams[slot.able])
		}
	}
	return s.offer(streams, s.slots, false), nil
}

// Hold returns the offer that holds the streams with the given indexes, or with
// none, the whole session: sendrecv becomes sendonly, and recvonly inactive.
func (s *Session) Hold(streams ...int) ([]byte, error) {
	if s.config.Emergency {
		return nil, ErrEmergency
	}
	return s.change(true, streams)
}

// Resume returns the offer that resumes the streams with the given indexes, or with
// none, the whole session: sendonly becomes sendrecv, and inactive recvonly.
func (s *Session) Resume(streams ...int) ([]byte, error) { return s.change(false, streams) }

func (s *Session) change(hold bool, indexes []int) ([]byte, error) {
	if s.offered != nil {
		return nil, ErrPending
	}
	if s.local == nil {
		return nil, errors.New("the session is not established")
	}
	for _, i := range indexes {
		if i < 0 || i >= len(s.slots) || s.slots[i].able < 0 {
			return nil, fmt.Errorf("the session has no stream with index %d", i)
		}
	}
	streams, slots := slices.Clone(s.local.streams), slices.Clone(s.slots)
	whole := true
	for i := range slots {
		if slots[i].able < 0 {
			continue
		}
		if len(indexes) > 0 && !slices.Contains(indexes, i) {
			whole = false
			continue
		}
		slots[i].holding = hold
		streams[i].Direction = streams[i].Direction.resume() & s.wish(slots[i])
	}
	return s.offer(streams, slots, whole), nil
}

// wish returns what this end would do on a stream if the other end allowed everything.
func (s *Session) wish(slot slot) Direction {
	d := s.config.Streams[slot.able].Direction
	if slot.holding {
		return d.hold()
	}
	return d
}

func (s *Session) offer(streams []Stream, slots []slot, whole bool) []byte {
	s.offered, s.asked = s.describe(streams, whole), slots
	return s.origin.Write(s.offered)
}

func (s *Session) describe(streams []Stream, whole bool) *Description {
	if s.local != nil && slices.EqualFunc(streams, s.local.streams, sameStream) {
		return s.local // keeps its spelling, and so its version
	}
	return describe(s.config.ID, s.config.Streams[0].Addr.Addr(), streams, whole)
}

func sameStream(a, b Stream) bool {
	return a.Media == b.Media && a.Proto == b.Proto && a.Addr == b.Addr && a.Direction == b.Direction &&
		slices.Equal(a.Formats, b.Formats)
}

// Accept takes the answer to this end's offer. A bad answer counts as a refusal.
func (s *Session) Accept(answer *Description) error {
	offer, slots := s.offered, slices.Clone(s.asked)
	s.Refused()
	if offer == nil {
		return errors.New("an answer came with no offer")
	}
	if err := answer.CheckAnswer(offer); err != nil {
		return err
	}
	for i, stream := range answer.streams {
		if offered := offer.streams[i]; stream.Enabled() && offered.Enabled() && len(stream.shared(offered)) == 0 {
			return fmt.Errorf("stream %d of the answer has none of the offered formats", i+1)
		}
	}
	s.holds = s.holds.After(near, offer, answer)
	for i, stream := range answer.streams {
		if !stream.Enabled() && slots[i].able >= 0 {
			slots[i] = slot{able: -1}
			streams := slices.Clone(offer.streams)
			streams[i] = streams[i].disabled()
			offer = s.describe(streams, false)
		}
	}
	s.local, s.remote, s.slots = offer, answer, slots
	return nil
}

// Refused takes back this end's offer, after a failure response or a timeout.
// The session is then as it was before the offer.
func (s *Session) Refused() { s.offered, s.asked = nil, nil }

// Answer takes an offer from the other end and returns the answer. Streams that
// this end holds stay held.
func (s *Session) Answer(offer *Description) ([]byte, error) {
	if s.offered != nil {
		return nil, ErrPending
	}
	if err := offer.CheckOffer(s.remote); err != nil {
		return nil, err
	}
	streams, slots := make([]Stream, len(offer.streams)), s.assign(offer)
	for i, offered := range offer.streams {
		if slots[i].able < 0 {
			streams[i] = offered.disabled()
			continue
		}
		able := s.config.Streams[slots[i].able]
		streams[i] = able
		streams[i].Formats = offered.shared(able)
		for j, f := range streams[i].Formats { // the offer's numbers, with this end's parameters
			streams[i].Formats[j].Parameters = able.Formats[slices.IndexFunc(able.Formats, f.is)].Parameters
		}
		streams[i].Direction = s.wish(slots[i]) & offered.Direction.Reverse()
	}
	removesAll := s.local != nil && !slices.ContainsFunc(offer.streams, Stream.Enabled)
	if !slices.ContainsFunc(streams, Stream.Enabled) && !removesAll {
		return nil, ErrNoMedia
	}
	s.local, s.remote, s.slots = s.describe(streams, false), offer, slots
	s.local.sdp.TimeDescriptions = offer.sdp.TimeDescriptions // RFC 3264 6
	s.holds = s.holds.After(far, offer, s.local)
	return s.origin.Write(s.local), nil
}

// assign gives each offered stream a configured one. Streams already in the
// session keep theirs; new ones take the first that is free and fits.
func (s *Session) assign(offer *Description) []slot {
	slots := make([]slot, len(offer.streams))
	taken := make([]bool, len(s.config.Streams))
	take := func(i int, candidate slot) {
		if slots[i].able >= 0 || candidate.able < 0 || taken[candidate.able] {
			return
		}
		offered, able := offer.streams[i], s.config.Streams[candidate.able]
		unicast := offered.Enabled() && !offered.Addr.Addr().IsMulticast()
		if unicast && offered.Media == able.Media && offered.Proto == able.Proto && len(offered.shared(able)) > 0 {
			slots[i], taken[candidate.able] = candidate, true
		}
	}
	for i := range slots {
		if slots[i].able = -1; i < len(s.slots) {
			take(i, s.slots[i])
		}
	}
	for i := range slots {
		for able := range taken {
			take(i, slot{able: able})
		}
	}
	return slots
}

// Holding reports whether this end holds any stream.
func (s *Session) Holding() bool {
	return slices.ContainsFunc(s.slots, func(slot slot) bool { return slot.holding })
}

// Held reports whether the other end holds any stream.
func (s *Session) Held() bool { return s.holds.Any(far) }

// Media returns the agreed streams, one for each m= line, as this end must use
// them: Addr is where to send, Direction is what this end may do, and Formats
// are the common ones, best first, with the other end's payload types.
func (s *Session) Media() []Stream {
	media := make([]Stream, len(s.slots))
	for i := range media {
		local, remote := s.local.streams[i], s.remote.streams[i]
		media[i] = remote
		media[i].Direction = local.Direction & remote.Direction.Reverse()
		media[i].Formats = remote.shared(local)
		if !local.Enabled() {
			media[i].Addr = netip.AddrPort{}
		}
	}
	return media
}
