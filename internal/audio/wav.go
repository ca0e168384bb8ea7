package audio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// The limits on a WAV file.
const (
	maxFileSize = 128 << 20
	maxSeconds  = 600
	maxChannels = 8
	minRate     = 4000
	maxRate     = 192000
)

// The WAVE format tags that can be read.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xFFFE
)

// unknownSize and above is what programs writing to a pipe give as the size of
// the data chunk, since they cannot go back to correct it.
const unknownSize = 0x7FFF0000

var le = binary.LittleEndian

// Load reads a WAV file and converts it to mono G.711.
func Load(path string) (*Clip, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", path) // a pipe could block for ever
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	file, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(file) > maxFileSize {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", path, maxFileSize>>20)
	}
	samples, err := decodeWAV(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return NewClip(samples), nil
}

// decodeWAV returns a WAV file's sound as mono samples at Rate.
func decodeWAV(file []byte) ([]int16, error) {
	header, data, err := chunks(file)
	if err != nil {
		return nil, err
	}
	f, err := parseFormat(header)
	if err != nil {
		return nil, fmt.Errorf("fmt chunk: %w", err)
	}
	frames := len(data) / (f.width * f.channels)
	if frames == 0 {
		return nil, errors.New("the data chunk holds no sound")
	}
	if frames > maxSeconds*f.rate {
		return nil, fmt.Errorf("lasts %d s; the limit is %d s", (frames+f.rate-1)/f.rate, maxSeconds)
	}
	mono := make([]float32, frames)
	for i := range mono {
		var sum float64
		for range f.channels {
			sum += f.sample(data)
			data = data[f.width:]
		}
		mono[i] = float32(sum / float64(f.channels))
		if s := float64(mono[i]); math.IsNaN(s) || math.IsInf(s, 0) {
			return nil, fmt.Errorf("sample %d is not a finite number", i)
		}
	}
	return resample(mono, f.rate), nil
}

// chunks finds the fmt and data chunks, in either order.
func chunks(file []byte) (header, data []byte, err error) {
	if len(file) < 12 || string(file[:4]) != "RIFF" || string(file[8:12]) != "WAVE" {
		return nil, nil, fmt.Errorf("%s; convert it, as with: sox INPUT -r 8000 -c 1 -b 16 OUTPUT.wav", otherKind(file))
	}
	for at := 12; header == nil || data == nil; {
		if at+8 > len(file) {
			if header == nil {
				return nil, nil, errors.New("no fmt chunk")
			}
			return nil, nil, errors.New("no data chunk")
		}
		name, size, rest := string(file[at:at+4]), int64(le.Uint32(file[at+4:])), file[at+8:]
		if name == "data" && size >= unknownSize {
			size = int64(len(rest))
		}
		if size > int64(len(rest)) {
			return nil, nil, fmt.Errorf("cut short: the %q chunk at offset %d needs %d bytes and has %d", name, at, size, len(rest))
		}
		switch name {
		case "fmt ":
			header = rest[:size]
		case "data":
			data = rest[:size]
		}
		at += 8 + int(size+size&1)
	}
	return header, data, nil
}

// otherKind names what people most often give in place of a WAV file.
func otherKind(file []byte) string {
	for magic, kind := range map[string]string{
		"ID3": "an MP3", "OggS": "an Ogg", "fLaC": "a FLAC", "FORM": "an AIFF", ".snd": "an AU",
		"RIFX": "a big-endian WAV", "RF64": "an RF64",
	} {
		if bytes.HasPrefix(file, []byte(magic)) {
			return "this is " + kind + " file, which cannot be read"
		}
	}
	return "not a WAV file"
}

type format struct {
	channels, rate, width int
	// sample reads the first sample of its argument, scaled to between -1 and 1.
	sample func([]byte) float64
}

func parseFormat(b []byte) (format, error) {
	if len(b) < 16 {
		return format{}, fmt.Errorf("%d bytes; want at least 16", len(b))
	}
	tag, channels, rate := le.Uint16(b), int(le.Uint16(b[2:])), le.Uint32(b[4:])
	block, bits := int(le.Uint16(b[12:])), int(le.Uint16(b[14:]))
	if tag == tagExtensible && len(b) >= 26 {
		tag = le.Uint16(b[24:])
	}
	f := format{channels: channels, rate: int(rate), width: (bits + 7) / 8}
	f.sample = sampleReader(tag, f.width)
	switch {
	case f.sample == nil:
		return f, fmt.Errorf("format %#04x with %d bits a sample; want PCM, floating point, A-law or µ-law", tag, bits)
	case channels < 1 || channels > maxChannels:
		return f, fmt.Errorf("%d channels; want 1 to %d", channels, maxChannels)
	case rate < minRate || rate > maxRate:
		return f, fmt.Errorf("%d samples a second; want %d to %d", rate, minRate, maxRate)
	case block != channels*f.width:
		return f, fmt.Errorf("a block of %d bytes does not hold %d channels of %d bits", block, channels, bits)
	}
	return f, nil
}

func sampleReader(tag uint16, width int) func([]byte) float64 {
	switch [2]int{int(tag), width} {
	case [2]int{tagPCM, 1}:
		return func(b []byte) float64 { return (float64(b[0]) - 128) / (1 << 7) }
	case [2]int{tagPCM, 2}:
		return func(b []byte) float64 { return float64(int16(le.Uint16(b))) / (1 << 15) }
	case [2]int{tagPCM, 3}:
		return func(b []byte) float64 { return float64(int32(le.Uint16(b))|int32(int8(b[2]))<<16) / (1 << 23) }
	case [2]int{tagPCM, 4}:
		return func(b []byte) float64 { return float64(int32(le.Uint32(b))) / (1 << 31) }
	case [2]int{tagFloat, 4}:
		return func(b []byte) float64 { return float64(math.Float32frombits(le.Uint32(b))) }
	case [2]int{tagFloat, 8}:
		return func(b []byte) float64 { return math.Float64frombits(le.Uint64(b)) }
	case [2]int{tagALaw, 1}:
		return func(b []byte) float64 { return float64(ALaw.Decode(b[0])) / (1 << 15) }
	case [2]int{tagMuLaw, 1}:
		return func(b []byte) float64 { return float64(MuLaw.Decode(b[0])) / (1 << 15) }
	}
	return nil
}
