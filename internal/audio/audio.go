// Package audio turns WAV files and tone patterns into G.711 sound for RTP.
package audio

import "github.com/zaf/g711"

// Rate is the G.711 sample rate, in hertz.
const Rate = 8000

// Law is a G.711 companding law.
type Law uint8

// The two laws.
const (
	MuLaw Law = iota
	ALaw
)

// Encode compands one linear sample.
func (l Law) Encode(sample int16) byte {
	if l == ALaw {
		return g711.EncodeAlawFrame(sample)
	}
	return g711.EncodeUlawFrame(sample)
}

// Decode expands one G.711 octet.
func (l Law) Decode(octet byte) int16 {
	if l == ALaw {
		return g711.DecodeAlawFrame(octet)
	}
	return g711.DecodeUlawFrame(octet)
}

// Clip is a sound that plays in a loop, held ready in both laws. It never
// changes, so any number of calls may share it.
type Clip struct {
	octets [2][]byte
}

// NewClip encodes mono samples taken at Rate. No samples make a silent clip.
func NewClip(samples []int16) *Clip {
	if len(samples) == 0 {
		samples = []int16{0}
	}
	var c Clip
	for _, law := range []Law{MuLaw, ALaw} {
		c.octets[law] = make([]byte, len(samples))
		for i, s := range samples {
			c.octets[law][i] = law.Encode(s)
		}
	}
	return &c
}

// Len returns the number of samples in one pass of the clip.
func (c *Clip) Len() int { return len(c.octets[MuLaw]) }

// Fill fills frame from position at, starting again at the end of the clip,
// and returns the position of the next frame.
func (c *Clip) Fill(frame []byte, law Law, at int) int {
	for len(frame) > 0 {
		n := copy(frame, c.octets[law][at:])
		frame, at = frame[n:], (at+n)%c.Len()
	}
	return at
}
