package subscribers

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
)

const plain = "name,min,esn,features,cfb\nZoë,0125550101,82001234,AH CW,*86\nbob,2125550102,8200ABCD,,\n"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := []features.Subscriber{
		{
			Name: "Zoë", MIN: 125550101, ESN: 0x82001234,
			Features: features.NewSet(features.AH, features.CW, features.CFB), Forward: features.Forwarding{CFB: ansi41.MustNumber("*86")},
		},
		{Name: "bob", MIN: 2125550102, ESN: 0x8200ABCD},
	}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	require.NoError(t, err)
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	for name, file := range map[string]string{
		"plain":              plain,
		"BOM and CRLF":       "\uFEFF" + with("\n", "\r\n"),
		"UTF-16 with tabs":   utf16,
		"Windows-1252":       with("ë", "\xEB"),
		"semicolons":         "sep=;\n" + with(",", ";", "AH CW", "AH,CW"),
		"letter case":        with("name,min,esn", "Name,MIN,Esn", "AH CW", "ah Cw", "ABCD", "abcd"),
		"title, empty rows":  "Lab \"B\" phones; min, max,,\n,,,,\n\n" + with("\n", "\n,,,,\n\n"),
		"padding":            with(",", " ,\u00a0"),
		"empty first column": "," + with("\n", ",\n,"),
		"remarks":            with("cfb", "cfb,Remarks,notes", "*86", "*86,x,y"),
		"short row":          with(",,\n", ""),
		"repeated header":    with("bob", "name,min,esn,features,cfb\nbob"),
		"typed identities":   with("0125550101", "012-555-0101", "82001234", "130-00004660", "8200ABCD", "0x8200abcd"),
		"protected zero":     with("0125550101", `"=""0125550101"""`, "2125550102", "'2125550102"),
		"bare formula":       with("0125550101", `="0125550101"`),
	} {
		got, err := Read(strings.NewReader(file))
		require.NoError(t, err, name)
		require.Equal(t, want, got, name)
	}
}

func TestEveryColumn(t *testing.T) {
	got, err := Read(strings.NewReader("features,cfi,min,esn,mdn,cfu,cfna,cfd,accept,priority,password,key,encrypt,announcement,notes\n" +
		"DND,555555D5,2125550101,82000001,555-0101,1,2,3,212 555 0199|911,411,0042,0102030405060708,TRUE,hold.wav,anything\n"))
	require.NoError(t, err)
	n := ansi41.MustNumber
	set := features.FromIndicator(0xD5555555).With(features.DND).With(features.CFU).With(features.CFNA).With(features.CFD)
	require.Equal(t, []features.Subscriber{{
		MIN: 2125550101, ESN: 0x82000001, MDN: n("5550101"), Features: set,
		Forward: features.Forwarding{CFU: n("1"), CFNA: n("2"), CFD: n("3")},
		Accept:  []ansi41.Number{n("2125550199"), n("911")}, Priority: []ansi41.Number{n("411")}, Password: n("0042"),
		Key: features.Key{1, 2, 3, 4, 5, 6, 7, 8}, Encrypt: true, Announcement: "hold.wav",
	}}, got)
}

func TestFaultsNameTheCellAndImportNothing(t *testing.T) {
	for _, c := range [][3]string{
		{"2125550102", "2.13E+09", `cell B3: MIN "2.13E+09": a spreadsheet has rounded it`},
		{"0125550101", "125550101", `cell B2: MIN "125550101": has 9 digits`},
		{"8200ABCD", "1.30E+10", `cell C3: ESN "1.30E+10": a spreadsheet`},
		{"*86", "2.13E+09", "cell E2: "},
		{"8200ABCD", "", "cell C3: the ESN is missing"},
		{"AH CW", "AH CWW", `cell D2: unknown feature "CWW"; did you mean "CW"?`},
		{"AH CW", "AH,CW", `cell F2: "*86" is under no heading`},
		{"2125550102", "012-555-0101", "cell B3: MIN 0125550101 is also in row 2"},
		{"8200ABCD", "13000004660", "cell C3: ESN 82001234 is also in row 2"},
		{"features", "feature", `cell D1: unknown column "feature"; did you mean "features"?`},
		{"cfb", "MIN", "cell E1: a second column is named min"},
		{"esn", "notes", "row 1: the header has no esn column"},
		{"Zoë", `"Zoë`, "line 2: "},
		{"*86\nbob,2125550102", "\"*86\n\"\nbob,1", "cell B3: "},
		{"name,min,esn,features,cfb\n", "", "no header"},
		{plain, "min,esn\n", "no subscribers"},
		{plain, "title\n\nmin,esn,key\n2125550101,82000001,0102", "cell C4: a key is 16 hexadecimal digits"},
		{plain, "min,esn,accept\n2125550101,82000001,2125550198 2125550199", "put | between numbers"},
		{plain, "min;esn;accept\n2125550101;82000001;2,125,550,198", "may be one number or several"},
		{"bob", strings.Repeat("b", maxCell+1), "cell A3: longer than"},
	} {
		got, err := Read(strings.NewReader(strings.Replace(plain, c[0], c[1], 1)))
		require.ErrorContains(t, err, c[2])
		require.Nil(t, got)
	}
}

func TestSeveralFaultsAreReportedAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.csv")
	require.NoError(t, os.WriteFile(path, []byte("min,esn\n"+strings.Repeat("1,2\n", 50)), 0o600))
	_, err := ReadFile(path)
	require.Equal(t, maxErrors, strings.Count(err.Error(), path+": cell A"))
}

func FuzzRead(f *testing.F) {
	for n := 0; n <= len(plain); n++ {
		f.Add(plain[:n])
	}
	f.Fuzz(func(t *testing.T, file string) {
		got, err := Read(strings.NewReader(file))
		require.Equal(t, err != nil, got == nil)
		require.NoError(t, features.NewStore().Put(got...), "what is read can be provisioned")
	})
}
