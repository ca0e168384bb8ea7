package audio

import (
	"math"
	"sync"
)

// note is a sum of sine waves, or a pause if it has none.
type note struct {
	millis int
	hertz  []float64
}

// Announcement returns the default announcement: three rising notes and a
// pause, two seconds in all, unlike any call-progress tone.
var Announcement = pattern(
	note{200, []float64{523.25}}, note{200, []float64{659.25}}, note{400, []float64{783.99}}, note{millis: 1200})

// Ringback returns the North American audible ringing tone.
var Ringback = pattern(note{2000, []float64{440, 480}}, note{millis: 4000})

// Silence returns a clip with no sound.
var Silence = pattern()

func pattern(notes ...note) func() *Clip {
	return sync.OnceValue(func() *Clip {
		var samples []int16
		for _, n := range notes {
			samples = n.appendTo(samples)
		}
		return NewClip(samples)
	})
}

func (n note) appendTo(samples []int16) []int16 {
	const (
		peak = 5000       // of each wave: about -13 dBm0
		fade = Rate / 200 // 5 ms at each end, so that the note does not click
	)
	count := n.millis * Rate / 1000
	for i := range count {
		var sum float64
		for _, hz := range n.hertz {
			sum += math.Sin(2 * math.Pi * hz * float64(i) / Rate)
		}
		gain := float64(min(i, count-1-i, fade)) / fade
		samples = append(samples, int16(math.Round(peak*gain*sum)))
	}
	return samples
}
