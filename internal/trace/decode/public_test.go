package decode

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/trace/view"
)

type object struct {
	Frame                      int
	Protocol, Package, Message string
	OpCode                     int    `json:"op_code"`
	TransactionID              string `json:"transaction_id"`
	Parameters                 []parameter
	Fault                      *struct{ Layer string }
}

type parameter struct {
	Name       string
	Value      *string
	Parameters []parameter
}

func leaves(list []parameter) (all []parameter) {
	for _, p := range list {
		if len(p.Parameters) == 0 {
			all = append(all, p)
		}
		all = append(all, leaves(p.Parameters)...)
	}
	return all
}

func (o object) values(name string) string {
	var values []string
	for _, p := range leaves(o.Parameters) {
		if p.Name == name {
			values = append(values, strings.ToLower(*p.Value))
		}
	}
	return strings.Join(values, ",")
}

func public(t *testing.T, name string) (path string, objects []object, clean bool) {
	var out, diagnostics bytes.Buffer
	path = filepath.Join(peertest.Captures(t), name)
	clean, err := Run(Job{Paths: []string{path}, Format: view.JSON, Stdout: &out, Stderr: &diagnostics})
	require.NoError(t, err)
	for line := range bytes.Lines(out.Bytes()) {
		var o object
		require.NoError(t, json.Unmarshal(line, &o))
		objects = append(objects, o)
	}
	return path, objects, clean
}

// tsharkFacts finds in tshark's PDML an operation code, a transaction ID, a MIN and an ESN.
var tsharkFacts = [...]*regexp.Regexp{
	regexp.MustCompile(`name="ansi_tcap.private" showname="private: (\d+)`),
	regexp.MustCompile(`name="ansi_tcap.identifier" showname="identifier: ([0-9a-f]+)"`),
	regexp.MustCompile(`showname="mobileIdentificationNumber - (\d+)"`),
	regexp.MustCompile(`showname="electronicSerialNumber: ([0-9a-f]+)"`),
}

func TestPublicCapturesAgreeWithTshark(t *testing.T) {
	for name, standard := range map[string]string{"ansi_map_ota.pcap": "ITU", "ansi_map_win.pcap": "ANSI"} {
		path, objects, clean := public(t, name)
		assert.True(t, clean)
		out, err := exec.Command(peertest.Program(t, "tshark"), "-n", "-r", path, "-o", "mtp3.standard:"+standard, "-T", "pdml").Output()
		require.NoError(t, err)
		packets := strings.Split(string(out), "<packet>")[1:]
		require.Len(t, objects, len(packets), name)
		for i, o := range objects {
			var theirs [len(tsharkFacts)]string
			for n, fact := range tsharkFacts {
				var values []string
				for _, match := range fact.FindAllStringSubmatch(packets[i], -1) {
					values = append(values, match[1])
				}
				theirs[n] = strings.Join(values, ",")
			}
			ours := [...]string{strconv.Itoa(9<<8 | o.OpCode), o.TransactionID, o.values("MobileIdentificationNumber"), o.values("ElectronicSerialNumber")}
			assert.Equal(t, theirs, ours, "%s frame %d", name, i+1)
			assert.Equal(t, i+1, o.Frame)
			for _, p := range leaves(o.Parameters) {
				assert.True(t, p.Value != nil || p.Name == "SMS_BearerData", "%s frame %d: %s has no value", name, o.Frame, p.Name)
			}
		}
	}
}

func TestOtherPublicCapturesAreNamed(t *testing.T) {
	for name, want := range map[string]string{
		"camel2.pcap":               "1 itu-tcap Begin; 2 itu-tcap Continue; 3 itu-tcap Continue; 4 itu-tcap End; ",
		"japan_tcap_over_m2pa.pcap": "1 sccp subsystem 5 allowed; 3 itu-tcap Begin; 5 itu-tcap End; ",
		"isup.cap":                  "1 isup IAM; 2 isup CFN; 3 isup ACM; 4 isup ANM; 5 isup REL; 6 isup RLC; ",
	} {
		_, objects, clean := public(t, name)
		assert.True(t, clean, name)
		got := ""
		for _, o := range objects {
			got += fmt.Sprintf("%d %s %s; ", o.Frame, o.Protocol, o.Message)
		}
		assert.Equal(t, want, got)
	}
}

func TestJSS7Vectors(t *testing.T) {
	_, objects, _ := public(t, "jss7_ansi_tcap_packages.hex")
	facts, err := os.ReadFile(filepath.Join(peertest.Captures(t), "jss7_ansi_tcap_packages.facts.tsv"))
	require.NoError(t, err)
	rows := strings.Split(strings.TrimSpace(string(facts)), "\n")
	require.Equal(t, len(rows)-1, objects[len(objects)-1].Frame)
	for _, o := range objects {
		assert.Contains(t, rows[o.Frame], o.Package+"{tid="+o.TransactionID)
		// Filler is good TCAP, but no TIA/EIA-41.
		assert.Equal(t, strings.Contains(rows[o.Frame], "filler"), o.Fault != nil, rows[o.Frame])
		assert.True(t, o.Fault == nil || o.Fault.Layer == "ansi41")
	}
	_, objects, clean := public(t, "jss7_ansi_tcap_abnormal.hex")
	assert.False(t, clean)
	assert.Equal(t, 5, objects[len(objects)-1].Frame)
	for _, o := range objects {
		assert.NotNil(t, o.Fault, "line %d", o.Frame)
	}
}
