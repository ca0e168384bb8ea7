package audio

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
)

func chunk(name string, body []byte) []byte {
	b := append(le.AppendUint32([]byte(name), uint32(len(body))), body...)
	return append(b, make([]byte, len(body)&1)...)
}

func fmtChunk(tag, channels, rate, bits int) []byte {
	block := channels * bits / 8
	b, _ := binary.Append(nil, le, struct {
		Tag, Channels uint16
		Rate, Bytes   uint32
		Block, Bits   uint16
	}{uint16(tag), uint16(channels), uint32(rate), uint32(rate * block), uint16(block), uint16(bits)})
	return chunk("fmt ", b)
}

func riff(chunks ...[]byte) []byte {
	return chunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

// level returns the peak amplitude of one frequency.
func level(samples []int16, hertz float64) float64 {
	var sum complex128
	for i, s := range samples {
		sum += cmplx.Rect(float64(s), 2*math.Pi*hertz*float64(i)/Rate)
	}
	return 2 * cmplx.Abs(sum) / float64(len(samples))
}

func linear(c *Clip, law Law) []int16 {
	octets := make([]byte, c.Len())
	c.Fill(octets, law, 0)
	samples := make([]int16, len(octets))
	for i, o := range octets {
		samples[i] = law.Decode(o)
	}
	return samples
}

func TestLawsGiveTheCodesOfG711(t *testing.T) {
	for sample, want := range map[int16][2]byte{0: {0xFF, 0xD5}, 32767: {0x80, 0xAA}, -32767: {0x00, 0x2A}, -32768: {0x00, 0x2A}} {
		assert.Equal(t, want, [2]byte{MuLaw.Encode(sample), ALaw.Encode(sample)}, "sample %d", sample)
	}
	for _, law := range []Law{MuLaw, ALaw} {
		for code := range 256 {
			sample := law.Decode(byte(code))
			assert.Equal(t, sample, law.Decode(law.Encode(sample)), "law %d, code %#x", law, code)
		}
	}
}

func TestFillLoops(t *testing.T) {
	frame := make([]byte, 5)
	next := NewClip([]int16{0, 32767, -32767}).Fill(frame, MuLaw, 2)
	assert.Equal(t, []byte{0x00, 0xFF, 0x80, 0x00, 0xFF}, frame)
	assert.Equal(t, 1, next)
}

func TestTones(t *testing.T) {
	ring := linear(Ringback(), ALaw)
	require.Len(t, ring, 6*Rate)
	assert.InDelta(t, 5000, level(ring[:2*Rate], 440), 100)
	assert.InDelta(t, 5000, level(ring[:2*Rate], 480), 100)
	assert.Less(t, level(ring[2*Rate:], 440), 1.0)

	notes := linear(Announcement(), MuLaw)
	require.Len(t, notes, 2*Rate)
	for i, hertz := range []float64{523.25, 659.25, 783.99} {
		assert.InDelta(t, 5000, level(notes[i*1600:][:1600], hertz), 200)
	}
	assert.Equal(t, []int16{0}, linear(Silence(), MuLaw))
}

func TestResamplingKeepsTheVoiceBandAndStopsAliases(t *testing.T) {
	for _, rate := range []int{11025, 16000, 22050, 32000, 44100, 48000, 96000} {
		in := make([]float32, rate/2)
		for i := range in {
			for _, hertz := range []float64{300, 3400, 5000} {
				in[i] += float32(math.Sin(2*math.Pi*hertz*float64(i)/float64(rate)) / 4)
			}
		}
		out := resample(in, rate)
		require.InDelta(t, Rate/2, len(out), 1)
		out = out[400:3600]
		assert.InDelta(t, 8192, level(out, 300), 20, "rate %d", rate)
		assert.InDelta(t, 8192, level(out, 3400), 20, "rate %d", rate)
		assert.Less(t, level(out, Rate-5000), 4.0, "rate %d", rate)
	}
}

func TestWAVLayouts(t *testing.T) {
	mono, half := fmtChunk(tagPCM, 1, Rate, 16), chunk("data", []byte{0, 0x40, 0, 0xC0})
	for name, file := range map[string][]byte{
		"plain":            riff(mono, half),
		"odd chunk first":  riff(chunk("LIST", []byte("odd")), mono, half),
		"data first":       riff(half, mono),
		"junk after":       append(riff(mono, half), "TAG"...),
		"written to pipe":  append(riff(mono), "data\xff\xff\xff\xff\x00\x40\x00\xc0"...),
		"8 bits, unsigned": riff(fmtChunk(tagPCM, 1, Rate, 8), chunk("data", []byte{0xC0, 0x40})),
		"24 bits":          riff(fmtChunk(tagPCM, 1, Rate, 24), chunk("data", []byte{0, 0, 0x40, 0, 0, 0xC0})),
		"stereo":           riff(fmtChunk(tagPCM, 2, Rate, 16), chunk("data", []byte{0, 0x60, 0, 0x20, 0, 0x80, 0, 0})),
	} {
		got, err := decodeWAV(file)
		require.NoError(t, err, name)
		assert.Equal(t, []int16{16384, -16384}, got, name)
	}
}

func TestBadWAV(t *testing.T) {
	mono, data := fmtChunk(tagPCM, 1, Rate, 16), chunk("data", make([]byte, 8))
	good := riff(mono, data)
	for want, file := range map[string][]byte{
		"not a WAV file":                    nil,
		"an MP3 file":                       []byte("ID3\x04"),
		"no fmt chunk":                      riff(data),
		"no data chunk":                     riff(mono),
		"holds no sound":                    riff(mono, chunk("data", nil)),
		"offset 36 needs 8 bytes and has 7": good[:len(good)-1],
		"format 0x0011":                     riff(fmtChunk(0x11, 1, Rate, 4), data),
		"0 channels":                        riff(fmtChunk(tagPCM, 0, Rate, 16), data),
		"1 samples a second":                riff(fmtChunk(tagPCM, 1, 1, 16), data),
		"sample 0 is not a finite number":   riff(fmtChunk(tagFloat, 1, Rate, 32), chunk("data", []byte{0, 0, 0xC0, 0x7F})),
		"lasts 601 s":                       riff(fmtChunk(tagPCM, 1, minRate, 8), chunk("data", make([]byte, 600*minRate+1))),
	} {
		path := filepath.Join(t.TempDir(), "bad.wav")
		require.NoError(t, os.WriteFile(path, file, 0o600))
		_, err := Load(path)
		assert.ErrorContains(t, err, path)
		assert.ErrorContains(t, err, want)
	}
	for n := range len(good) {
		_, err := decodeWAV(good[:n])
		assert.Error(t, err, "prefix of %d bytes", n)
	}
}

func TestFilesThatSoxWrites(t *testing.T) {
	sox := peertest.Program(t, "sox")
	for i, options := range []string{
		"-r 8000 -c 1 -e u-law", "-r 8000 -c 1 -e a-law", "-r 6000 -c 1 -b 16", "-r 11025 -c 1 -b 8", "-r 44100 -c 2 -b 16",
		"-r 48000 -c 6 -b 24", "-r 22050 -c 2 -b 32", "-r 16000 -c 1 -e float -b 32", "-r 96000 -c 2 -e float -b 64",
	} {
		path := filepath.Join(t.TempDir(), fmt.Sprint(i, ".wav"))
		args := slices.Concat([]string{"-n"}, strings.Fields(options), []string{path}, strings.Fields("synth 0.5 sine 1000 vol 0.5"))
		out, err := exec.Command(sox, args...).CombinedOutput()
		require.NoError(t, err, "%s", out)
		clip, err := Load(path)
		require.NoError(t, err, options)
		assert.InDelta(t, Rate/2, clip.Len(), 1, options)
		assert.InEpsilon(t, 16384, level(linear(clip, MuLaw), 1000), 0.03, options)
	}
}

func FuzzWAV(f *testing.F) {
	f.Add(riff(fmtChunk(tagPCM, 2, 44100, 16), chunk("data", make([]byte, 64))))
	f.Add(riff(chunk("data", make([]byte, 9)), fmtChunk(tagFloat, 1, minRate, 32)))
	f.Fuzz(func(t *testing.T, file []byte) {
		if samples, err := decodeWAV(file); err == nil {
			require.NotEmpty(t, samples)
			require.LessOrEqual(t, len(samples), len(file)*Rate/minRate)
		}
	})
}
