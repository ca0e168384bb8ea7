package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
)

func setupOf(documents []*Node, err error) (sim.Config, error) {
	if err != nil || len(documents) == 0 {
		return sim.Config{}, err
	}
	s, err := Object(Sections(func(s *Setup) *Setup { return s })...).Read(documents[0])
	return s.Config, err
}

func read(content string) (sim.Config, error) { return setupOf(Parse("f.yaml", content)) }

const everyKey = `
network:
  hlr: {point-code: 2-2-1}
  gate: {point-code: 2-2-2, gateway: true, redirection: false, prefix: 720555, length: 10, trunks: 24}
  old: {point-code: 2.2.3, generation: 1g, mscid: 7-9, channels: 2, circuits: 3, remote: yes}
link-delay: 5ms
options:
  ah-end: release
  ah-during-cw: release-first
  recall-tone: true
  warning-tone: true
  authenticate-flash: true
  ah-guard: 2 minutes
  ah-signal: digits
  ah-notify: true
  path-minimization: true
  timers: {frt: 3s, no_answer: 1m}
  ah-tag: 0x145
  ah-invoke: 010
  ah-retrieve: 11
  ah-invoke-code: "*46"
  ah-retrieve-code: "*460"
  conference-code: "*62"
parties:
  zoé:
  carol: {number: (720) 555-0101, restricted: true, at: GATE}
subscribers:
  bob:
    min: 012-555-0101
    esn: 13000004660
    mdn: 2125550199
    at: old
    features: AH, cw
    forward: {cfb: Zoé, CFNA: 5550100}
    accept: [carol, 3035550199]
    password: 0042
    priority: dave
    key: 0102030405060708
    encrypt: true
    announcement: hold.wav
    alert-code: {pitch: high, cadence: short-short, action: 1}
    no-answer-time: 9s
    one-time: {cw-future: priority, cw-this-call: none, mwn: true, cnir: true, paca: false, flash-privileges: off}
    routing-digits: 77
    triggers: {busy: launch, routing-failure: leg, no-page-response: launch, no-answer: leg, none-reachable: true}
    leg: 5
    group: 6
`

func TestEveryKey(t *testing.T) {
	got, err := read(everyKey)
	require.NoError(t, err)
	number := ansi41.MustNumber
	assert.Equal(t, []sim.NodeConfig{
		{Name: "hlr", Role: sim.HLR, PointCode: ss7.NewPointCode(2, 2, 1)},
		{Name: "gate", Role: sim.MSC, PointCode: ss7.NewPointCode(2, 2, 2), Gateway: true, NoRedirection: true, Prefix: number("720555"), Length: 10, Trunks: 24},
		{Name: "old", Role: sim.MSC, PointCode: ss7.NewPointCode(2, 2, 3), Generation: call.FirstGeneration,
			MSCID: ansi41.MSCID{Market: 7, Switch: 9}, Channels: 2, Circuits: 3, Remote: true},
	}, got.Nodes)
	assert.Equal(t, 5*time.Millisecond, got.LinkDelay)
	assert.Equal(t, call.Options{
		ReleaseOnEnd: true, ReleaseFirstCall: true, RecallTone: true, WarningTone: true, AuthenticateFlash: true, Guard: 2 * time.Minute,
		SignalDigits: true, Notify: true, PathMinimization: true, Timers: call.Timers{call.FRT: 3 * time.Second, call.NoAnswerTimer: time.Minute},
		CodePoints: call.CodePoints{Tag: 325, Invoke: 10, Retrieve: 11, InvokeCode: number("*46"), RetrieveCode: number("*460"), ConferenceCode: number("*62")},
	}, got.Options)
	assert.Equal(t, []sim.Line{
		{Name: "carol", Number: number("7205550101"), Restricted: true, At: "gate"},
		{Name: "zoé", Number: number("7205550102")},
		{Name: "dave", Number: number("7205550103")},
	}, got.Lines)
	assert.Equal(t, []sim.Subscriber{{At: "old", Subscriber: features.Subscriber{
		Name: "bob", MIN: 125550101, ESN: 0x82001234, MDN: number("2125550199"),
		Features: features.NewSet(features.AH, features.CW, features.CFB, features.CFNA),
		Forward:  features.Forwarding{CFB: number("7205550102"), CFNA: number("5550100")},
		Accept:   []ansi41.Number{number("7205550101"), number("3035550199")}, Password: number("0042"),
		Priority: []ansi41.Number{number("7205550103")}, Key: features.Key{1, 2, 3, 4, 5, 6, 7, 8}, Encrypt: true, Announcement: "hold.wav",
		Delivery: features.Delivery{
			AlertCode:    ansi41.Some(ansi41.AlertCode{Pitch: ansi41.PitchHigh, Cadence: ansi41.CadenceShortShort, Action: 1}),
			NoAnswerTime: 9 * time.Second, RoutingDigits: number("77"), Leg: 5, Group: 6,
			OneTime: ansi41.OneTimeFeatureIndicator{CWFuture: ansi41.CWPriority, CWThisCall: ansi41.CWNone, MWN: ansi41.OverrideOn,
				CNIR: ansi41.OverrideOn, PACA: ansi41.OverrideOff, FlashPrivileges: ansi41.OverrideOff},
			Triggers: ansi41.TerminationTriggers{Busy: ansi41.TriggerLaunch, RoutingFailure: ansi41.TriggerLeg,
				NoPageResponse: ansi41.TriggerLaunch, NoAnswer: ansi41.TriggerLeg, NoneReachable: true},
		},
	}}}, got.Subscribers)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.yaml")
	load := func(content string, code encoding.Encoding) sim.Config {
		data, err := code.NewEncoder().String(content)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, []byte(data), 0o600))
		got, err := setupOf(ReadFile(path))
		require.NoError(t, err)
		return got
	}
	want := load(everyKey, unicode.UTF8)
	for _, code := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		assert.Equal(t, want, load(strings.ReplaceAll(everyKey, "\n", "\r\n"), code), "%v", code)
	}
	for _, change := range [][]string{
		{"options", "OPTIONS", "ah-end: release", "AH_End: Release", "features", "Features"},
		{"  ", "\u00a0 "},
		{`"*46"`, "“*46”"},
		{"\nnetwork", "%YAML 1.2\n---\n---\n# title\nnetwork"},
		{"012-555-0101", "0125550101", "13000004660", "0x82001234"},
		{"012-555-0101", "!!str (012) 555.0101", "13000004660", "82001234"},
		{"\n", " \n\n"},
		{"\nnetwork", "```yaml\nnetwork", "group: 6\n", "group: 6\n```"},
	} {
		assert.Equal(t, want, load(strings.NewReplacer(change...).Replace(everyKey), unicode.UTF8), "%q", change)
	}
}

func TestDigitsAreNeverNumbers(t *testing.T) {
	for cfi, want := range map[string]ansi41.CallingFeaturesIndicator{"00000030": 0x30000000, "55e5": 0xE555, "0x5555": 0x5555, "0b11": 0x110B} {
		got, err := read("subscribers: {bob: {min: 0000000017, esn: 12e45678, cfi: " + cfi + "}}")
		require.NoError(t, err)
		bob := got.Subscribers[0]
		assert.Equal(t, want, bob.Features.Indicator())
		assert.Equal(t, ansi41.MIN(17), bob.MIN)
		assert.Equal(t, ansi41.ESN(0x12E45678), bob.ESN)
	}
}

func TestAnchorsAndMerges(t *testing.T) {
	got, err := read("subscribers:\n  bob: &b {features: [AH], at: b}\n  sue: *b\n  tom: {<<: *b, at: c}\n")
	require.NoError(t, err)
	for i, at := range []string{"b", "b", "c"} {
		assert.Equal(t, at, got.Subscribers[i].At)
		assert.True(t, got.Subscribers[i].Features.Has(features.AH))
	}
}

func TestErrors(t *testing.T) {
	const bob = "subscribers:\n  bob:\n    "
	for content, want := range map[string]string{
		"\nsubscriber: {}":                                `f.yaml:2: unknown key "subscriber"; did you mean "subscribers"?`,
		bob + "features:\n      - AH\n      - CWW":        `f.yaml:5: unknown feature "CWW"; did you mean "CW"?`,
		bob + "min: 2.13E+09":                             `f.yaml:3: MIN "2.13E+09": a spreadsheet has rounded it`,
		bob + "min:":                                      `f.yaml:3: want a MIN, found nothing`,
		bob + "min: [1]":                                  `f.yaml:3: want a MIN, found a list`,
		bob + "min: 0000000000":                           `f.yaml:3: a MIN cannot be all zeros`,
		bob + "at: hlr":                                   `f.yaml:3: unknown MSC "hlr"`,
		bob + "at: a\n    AT: b":                          `f.yaml:4: the key "AT" is given twice; it is also on line 3`,
		bob + "forward: {CW: x}":                          `f.yaml:3: unknown forwarding feature "CW"`,
		bob + "cfi: 5555\n    features: [AH]":             `f.yaml:4: cfi says that AH is not active`,
		bob + "key: secret":                               `f.yaml:3: a key is 16 hexadecimal digits`,
		bob + "no-answer-time: 1500ms":                    `f.yaml:3: a NoAnswerTime is whole seconds`,
		bob + "password: 12 #34":                          `f.yaml:3: YAML takes "#34" for a comment`,
		bob + "min: 2125550109\n  sue: {mdn: 2125550109}": `f.yaml:4: "sue" has the same number 2125550109 as "bob" on line 2`,
		bob + "features:[AH]":                             `f.yaml:3: want keys such as min, found "features:[AH]"; put a space after the colon`,
		"subscribers: {bob: }\nparties: {BOB: }":          `f.yaml:2: "BOB" is already a subscriber, on line 1`,
		"subscribers: {home: }":                           `f.yaml:1: "home" is the name of a node`,
		"subscribers: {no: }":                             `f.yaml:1: "no" means something to YAML or to a step`,
		"subscribers: {null: }":                           `f.yaml:1: "null" means something to YAML or to a step`,
		"subscribers: {007: }":                            `f.yaml:1: the name "007" could be read as digits`,
		"subscribers: {bob smith: }":                      `f.yaml:1: the name "bob smith" is not one word`,
		"options: {ah-end: recal}":                        `f.yaml:1: unknown value "recal"; did you mean "recall"?`,
		"options: {timers: {FRX: 1s}}":                    `f.yaml:1: unknown timer "FRX"; did you mean "FRT"?`,
		"options: {timers: {FRT: 0s}}":                    `f.yaml:1: a timer must be above zero`,
		"options: {ah-guard: 30}":                         `f.yaml:1: want a duration with its unit`,
		"options: {ah-guard: 1 0s}":                       `f.yaml:1: want a duration with its unit`,
		"options: {ah-invoke: 4}":                         `f.yaml:1: the FEATURE values to invoke and to retrieve are the same`,
		"options:\n  ah-invoke-code: *45":                 `f.yaml:2: YAML takes *45 for an alias`,
		"options:\n\tah-end: recall":                      `f.yaml:2: not valid YAML: it has a tab`,
		"options: {ah-end: recall\n":                      `not valid YAML`,
		"network:\n  hlr: {}":                             `f.yaml:2: the key "point-code" is missing`,
		"network:\n  hlr: {point-code: 1-1-1}\n  a: {point-code: 1-1-1}": `f.yaml:3: node "a": "hlr" has the same point code`,
	} {
		_, err := read(content)
		assert.ErrorContains(t, err, want, content)
	}
}

func TestLimits(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	keys, indented := "", ""
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
		indented += strings.Repeat(" ", i) + "a:\n"
	}
	for i := range maxKeys + 1 {
		keys += fmt.Sprintf("k%d: 1\n", i)
	}
	for content, want := range map[string]string{
		bomb:                               "too many values",
		keys:                               "too many keys",
		strings.Repeat("-\n", 20_000):      "too many empty values",
		"{" + strings.Repeat("a,", 20_000): "too many keys",
		indented:                           "nested too deeply",
		strings.Repeat("[", 20_000):        "nested too deeply",
		strings.Repeat("- ", 20_000):       "nested too deeply",
		"a: &a [*a]":                       "has no anchor",
		strings.Repeat("#", MaxSize+1):     "too large",
	} {
		_, err := Parse("f.yaml", content)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(everyKey)
	f.Add("a: &a {<<: [*a]}\n---\n? !!x |\n  y\n: - &b\n")
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := read(content); err != nil {
			assert.True(t, strings.HasPrefix(err.Error(), "f.yaml"), err)
		}
	})
}

func TestFormatVersion(t *testing.T) {
	_, err := read("version: 1\n")
	require.NoError(t, err)
	_, err = read("link-delay: 1s\nversion: 2\n")
	require.ErrorContains(t, err, "f.yaml:2")
	require.ErrorContains(t, err, "format version 2, and this release reads only version 1")
}
