package sip

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"

	"github.com/pion/sdp/v3"
)

// Description is a session description: an offer or an answer. It never changes.
type Description struct {
	sdp     sdp.SessionDescription
	streams []Stream
}

// describe builds a user agent's description. With whole set, a direction that
// all enabled streams share is given once, at session level.
func describe(id uint64, host netip.Addr, streams []Stream, whole bool) *Description {
	c := connection(host)
	d := &Description{streams: streams, sdp: sdp.SessionDescription{
		Origin: sdp.Origin{
			Username: "-", SessionID: id, SessionVersion: 1,
			NetworkType: c.NetworkType, AddressType: c.AddressType, UnicastAddress: c.Address.Address,
		},
		SessionName: "-", ConnectionInformation: c, TimeDescriptions: []sdp.TimeDescription{{}},
	}}
	first := slices.IndexFunc(streams, Stream.Enabled)
	whole = whole && first >= 0 && !slices.ContainsFunc(streams, func(s Stream) bool {
		return s.Enabled() && s.Direction != streams[first].Direction
	})
	if whole {
		d.sdp.WithPropertyAttribute(streams[first].Direction.String())
	}
	for _, s := range streams {
		m := s.section()
		if s.Addr.Addr() == host {
			m.ConnectionInformation = nil
		}
		if whole && s.Enabled() {
			m.Attributes = m.Attributes[:len(m.Attributes)-1]
		}
		d.sdp.WithMedia(m)
	}
	return d
}

// Streams returns the m= sections in order. The caller must not change them.
func (d *Description) Streams() []Stream { return d.streams }

// With returns a copy in which stream i is replaced, as a server does to put
// its announcement in the place of the holding party's audio.
func (d *Description) With(i int, s Stream) *Description {
	c := &Description{sdp: d.sdp, streams: slices.Clone(d.streams)}
	c.sdp.MediaDescriptions = slices.Clone(d.sdp.MediaDescriptions)
	c.streams[i], c.sdp.MediaDescriptions[i] = s, s.section()
	if old := d.sdp.MediaDescriptions[i]; old.ConnectionInformation == nil && len(d.streams) == 1 && s.Addr.IsValid() {
		// Some phones look for the address at session level alone.
		m := c.sdp.MediaDescriptions[i]
		c.sdp.ConnectionInformation, m.ConnectionInformation = m.ConnectionInformation, nil
	}
	return c
}

// CheckOffer reports why d cannot be offered after the description previous,
// which is nil at the start of a session (RFC 3264 8).
func (d *Description) CheckOffer(previous *Description) error {
	if previous != nil && len(d.streams) < len(previous.streams) {
		return fmt.Errorf("the offer has %d streams, and the session has %d", len(d.streams), len(previous.streams))
	}
	return nil
}

// CheckAnswer reports why d is no answer to offer (RFC 3264 6).
func (d *Description) CheckAnswer(offer *Description) error {
	if len(d.streams) != len(offer.streams) {
		return fmt.Errorf("the answer has %d streams, and the offer has %d", len(d.streams), len(offer.streams))
	}
	for i, s := range d.streams {
		if s.Media != offer.streams[i].Media {
			return fmt.Errorf("stream %d is %.20q in the answer and %.20q in the offer", i+1, s.Media, offer.streams[i].Media)
		}
	}
	return nil
}

// Origin writes the descriptions that are sent in one dialog. All get the o=
// line of the first, and its version rises by one exactly when the rest differs
// from the description written before (RFC 3264 8). The zero value is ready.
type Origin struct {
	line sdp.Origin
	last []byte
}

// Write returns d as a message body, which the caller must not change.
func (o *Origin) Write(d *Description) []byte {
	if o.last == nil {
		o.line = d.sdp.Origin
	}
	body := o.marshal(d)
	if o.last != nil && !bytes.Equal(body, o.last) {
		o.line.SessionVersion++
		body = o.marshal(d)
	}
	o.last = body
	return body
}

func (o *Origin) marshal(d *Description) []byte {
	s := d.sdp
	s.Origin = o.line
	body, _ := s.Marshal() // it has no failing case
	return body
}
