package settings

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node/router"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

func at(port uint16) transport.Endpoint {
	return transport.Endpoint{Scheme: "tcp", Host: "127.0.0.1", Port: port}
}

func TestFile(t *testing.T) {
	flags := Flags{Config: "testdata/lab.yaml", Nodes: []string{"A"}}
	plan, err := flags.Plan()
	require.NoError(t, err)
	require.NoError(t, plan.Check())
	assert.Equal(t, sigtran.Config{
		Listen: []transport.Endpoint{at(2913)}, Heartbeat: 5 * time.Second, Network: m3ua.National,
		Links: []sigtran.Link{
			{Endpoint: at(2920), From: netip.MustParseAddrPort("127.0.0.1:2921"), Context: new(uint32(3)), Mode: m3ua.Override},
			{Endpoint: at(2911), To: []ss7.PointCode{0x010101, 0x010102}},
		},
		Peers: []sigtran.Peer{
			{Addresses: netip.MustParsePrefix("127.0.0.1/32"), PointCodes: []ss7.PointCode{0x010101, 0x010102}},
			{Addresses: netip.MustParsePrefix("127.0.4.0/24"), PointCodes: []ss7.PointCode{0x010104, 0x010209}, Context: new(uint32(4))},
		},
	}, plan.Process.Signalling)
	assert.Equal(t, []router.Translation{{Type: 3, Prefix: "0212", To: 0x010101, SSN: ss7.HLR}}, plan.Process.Translations)
	assert.Equal(t, filepath.Join("testdata", "records"), plan.Process.Data)
	assert.Equal(t, "127.0.0.1:8043", plan.API)
	for _, n := range plan.Process.Network.Nodes {
		assert.Equal(t, n.Name != "a", n.Remote, n.Name)
	}

	flags.Listen, flags.API, flags.Data, flags.Drain = []string{"tcp://:1"}, ":2", "here", new(time.Duration(0))
	flags.Connect = []string{"c,legacy=tcp://:3"}
	plan, err = flags.Plan()
	require.NoError(t, err)
	assert.Equal(t, []transport.Endpoint{at(1)}, plan.Process.Signalling.Listen)
	assert.Equal(t, sigtran.Link{Endpoint: at(3), To: []ss7.PointCode{0x010105, 0x010106}}, plan.Process.Signalling.Links[2])
	assert.Equal(t, []string{":2", "here", "0s"}, []string{plan.API, plan.Process.Data, plan.Process.Drain.String()})

	_, err = (&Flags{Config: flags.Config, Nodes: []string{"hlr"}}).Plan()
	assert.ErrorContains(t, err, "home listens at tcp://127.0.0.1:2911")
}

func TestFaultsNameTheirLine(t *testing.T) {
	for line, want := range map[string]string{
		"lisen: x":                                            `did you mean "listen"`,
		"listen: 127.0.0.1:2905":                              "is not tcp://HOST:PORT",
		"api: 8041":                                           "is not HOST:PORT",
		"nodes: {hrl: {listen: 'tcp://:1'}}":                  `did you mean "hlr"`,
		"links: [{to: hlr}]":                                  `"connect" is missing`,
		"links: [{connect: 'tcp://:1', to: [1-1]}]":           "network-cluster-member",
		"peers: [{address: stp.example}]":                     "is not an IP address",
		"global-titles: [{type: 3, prefix: 2x1, to: a}]":      "only the digits",
		"global-titles: [{type: 3, to: a}, {type: 3, to: b}]": "already translated",
	} {
		path := filepath.Join(t.TempDir(), "lab.yaml")
		require.NoError(t, os.WriteFile(path, []byte("serve:\n  "+line), 0o600))
		_, err := (&Flags{Config: path}).Plan()
		assert.ErrorContains(t, err, "lab.yaml:2: ")
		assert.ErrorContains(t, err, want)
	}
}

func TestManualIsTrue(t *testing.T) {
	content, err := os.ReadFile("../../../docs/live-nodes.md")
	require.NoError(t, err)
	manual := strings.ReplaceAll(string(content), "\r", "")
	assert.Contains(t, manual, File().Key("serve").Markdown(2))

	_, example, _ := strings.Cut(manual, "```yaml")
	example, _, _ = strings.Cut(example, "```")
	path := filepath.Join(t.TempDir(), "lab.yaml")
	require.NoError(t, os.WriteFile(path, []byte(example), 0o600))
	plan, err := (&Flags{Config: path, Nodes: []string{"a"}}).Plan()
	require.NoError(t, err)
	assert.Len(t, plan.Process.Signalling.Links, 1)
}
