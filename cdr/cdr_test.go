package cdr

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
)

var usage = Record{
	ID: "1-3-7-2", Type: AHUsage, InvocationID: "1-3-7-1", FeatureIndicator: AnswerHold,
	BillingID: ansi41.BillingID{MSCID: ansi41.MSCID{Market: 1, Switch: 2}, Number: 42},
	MIN:       125550101, ESN: 0x8200ABCD, Calling: "+12125550199", Called: "*72#",
	AnchorMSCID: ansi41.MSCID{Market: 1, Switch: 3}, ServingMSCID: ansi41.MSCID{Market: 1, Switch: 4},
	Start: time.Date(2025, 1, 31, 9, 30, 0, 50e6, time.UTC), Duration: 20 * time.Second, Outcome: Retrieved,
}

const usageJSON = `{"version":1,"id":"1-3-7-2","type":"ah-usage","invocation_id":"1-3-7-1","feature_indicator":37,` +
	`"billing_id":"1-2-42-0","min":"0125550101","esn":"8200ABCD","calling":"+12125550199","called":"*72#",` +
	`"anchor_mscid":"1-3","serving_mscid":"1-4","start":"2025-01-31T09:30:00.050Z","duration_ms":20000,"outcome":"retrieved"}`

func written(t *testing.T, format Format, records ...Record) string {
	var out strings.Builder
	w := NewWriter(&out, format)
	for _, r := range records {
		require.NoError(t, w.Write(r))
	}
	require.NoError(t, w.Flush())
	return out.String()
}

func readAll(s string) (records []Record, err error) {
	for r, err := range ReadJSONLines(strings.NewReader(s)) {
		if err != nil {
			return records, err
		}
		records = append(records, r)
	}
	return records, nil
}

func TestJSONLines(t *testing.T) {
	hold := Record{ID: "sip-1-1", Type: Hold, Calling: "\"Zoë\"\n", Start: usage.Start.In(time.FixedZone("", 3600))}
	got := written(t, JSONLines, usage, hold)
	require.Equal(t, usageJSON+"\n"+
		`{"version":1,"id":"sip-1-1","type":"hold","calling":"\"Zoë\"\n","start":"2025-01-31T09:30:00.050Z","duration_ms":0}`+"\n", got)

	records, err := readAll("\uFEFF" + strings.ReplaceAll(got, "\n", "\r\n\r\n"))
	require.NoError(t, err)
	hold.Start = usage.Start
	require.Equal(t, []Record{usage, hold}, records)
}

func TestBadLinesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`"version":1`, `"version":2`, `record version "2": this program reads version 1`},
		{`"id":"1-3-7-2",`, ``, "the record has no id"},
		{`retrieved`, `retreived`, `did you mean "retrieved"?`},
		{`20000`, `-1`, `duration_ms "-1": want a whole number`},
		{`37`, `256`, `feature_indicator "256"`},
		{`"*72#"`, `[]`, "called: want a string or a number"},
		{`.050Z`, ``, "want an RFC 3339 time"},
		{`0125550101`, `12`, "MIN"},
		{`*72#`, "caf\xE9", "not UTF-8"},
		{usageJSON, `[1]`, "not a JSON object"},
		{`*72#`, strings.Repeat("1", maxLine), "longer than"},
	} {
		records, err := readAll(usageJSON + "\n" + strings.Replace(usageJSON, c[0], c[1], 1))
		require.Len(t, records, 1)
		require.ErrorContains(t, err, "line 2: ")
		require.ErrorContains(t, err, c[2])
	}
	for n := 1; n < len(usageJSON); n++ {
		_, err := readAll(usageJSON[:n])
		require.ErrorContains(t, err, "line 1: not JSON")
	}
}

func TestCSV(t *testing.T) {
	const header = "version,id,type,invocation_id,feature_indicator,billing_id,min,esn,calling,called,holder,anchor_mscid,serving_mscid,start,duration_ms,outcome\n"
	require.Equal(t, header, written(t, CSV))
	require.Equal(t, header+"1,1-3-7-2,ah-usage,1-3-7-1,37,1-2-42-0,0125550101,8200ABCD,'+12125550199,*72#,,1-3,1-4,2025-01-31T09:30:00.050Z,20000,retrieved\n",
		written(t, CSV, usage))

	for calling, want := range map[string]string{
		"=1+1": "'=1+1", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "\t=1": `\t=1`, "a\r\n=1": `a\r\n=1`,
		`x;=1`: `x;'=1`, `a,"b"`: `a,"b"`, "sip:bob@example.com;user=phone": "sip:bob@example.com;user=phone",
	} {
		rows, err := csv.NewReader(strings.NewReader(written(t, CSV, Record{Calling: calling}))).ReadAll()
		require.NoError(t, err)
		require.Equal(t, want, rows[1][8])
	}
}

func TestFieldsByName(t *testing.T) {
	var r Record
	for _, c := range [][3]string{
		{"MIN", "212-555-0101", "2125550101"},
		{"esn", "13000004660", "82001234"},
		{"outcome", "Retrieved", "retrieved"},
		{"start", "2025-01-31T10:30:00+01:00", "2025-01-31T09:30:00.000Z"},
		{"min", "", ""},
	} {
		require.NoError(t, r.SetField(c[0], c[1]))
		require.Equal(t, c[2], r.Field(c[0]))
	}
	require.EqualError(t, r.SetField("duration", "1"), `unknown record field "duration"; did you mean "duration_ms"?`)
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.CSV": CSV, "a.csv.jsonl": JSONLines, "a.txt": ""} {
		got, err := FormatOf(path)
		require.Equal(t, want, got)
		require.Equal(t, want == "", err != nil)
	}
}

func TestWritingDoesNotAllocate(t *testing.T) {
	r := usage
	r.Calling = "2125550199"
	for _, format := range []Format{JSONLines, CSV} {
		w := NewWriter(io.Discard, format)
		require.Zero(t, testing.AllocsPerRun(100, func() { _ = w.Write(r) }), format)
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(usageJSON)
	f.Add(`{"version":1,"id":"\u0000\ud800","type":"call","start":"2025-01-31T10:30:00+01:00","min":null}`)
	f.Fuzz(func(t *testing.T, line string) {
		fast, general := make([]string, len(fields)), make([]string, len(fields))
		if splitOwn(line, fast) {
			require.NoError(t, splitAny([]byte(line), general))
			require.Equal(t, general, fast)
		}
		var first, second Record
		if first.UnmarshalJSON([]byte(line)) != nil || first.Start.Truncate(time.Millisecond).IsZero() {
			return
		}
		data := first.AppendJSON(nil)
		require.NoError(t, json.Unmarshal(data, &second))
		require.Equal(t, data, second.AppendJSON(nil))
	})
}

func BenchmarkAppendJSON(b *testing.B) {
	var buf []byte
	for b.Loop() {
		buf = usage.AppendJSON(buf[:0])
	}
}

func BenchmarkUnmarshalJSON(b *testing.B) {
	data := []byte(usageJSON)
	var r Record
	for b.Loop() {
		if err := r.UnmarshalJSON(data); err != nil {
			b.Fatal(err)
		}
	}
}
