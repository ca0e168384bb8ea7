package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/lab"
	"example.com/msc-ah/internal/node/m3uatest"
	"example.com/msc-ah/internal/node/settings"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/m3ua"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// liveLog gathers what the processes log, to show if a test fails.
type liveLog struct {
	sync.Mutex
	text bytes.Buffer
}

func (l *liveLog) Write(b []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(b)
}

// liveLab is a lab of processes of this test binary, each with a capture.
type liveLab struct {
	lab.Lab
	t  *testing.T
	at map[string]*lab.Process
}

func newLiveLab(t *testing.T) *liveLab {
	log := &liveLog{}
	l := &liveLab{Lab: lab.Lab{Program: "msc-ah", Data: t.TempDir(), Log: log}, t: t, at: map[string]*lab.Process{}}
	t.Cleanup(func() {
		for _, p := range l.Processes {
			p.Kill()
		}
		if t.Failed() {
			t.Log(log.text.String())
		}
	})
	return l
}

func (l *liveLab) start(name string, args ...string) {
	p, err := l.Start(l.t.Context(), name, append(args, "--pcap", filepath.Join(l.Data, name+".pcap"))...)
	require.NoError(l.t, err)
	l.at[name] = p
}

var flowNodes = []string{"hlr", "b", "a", "home"}

func (l *liveLab) startFlow(args ...string) {
	for _, name := range flowNodes {
		l.start(name, append(l.Links(), args...)...)
	}
}

func (l *liveLab) eventually(what string, holds func() bool) {
	l.t.Helper()
	require.Eventually(l.t, holds, 2*m3uatest.Patience, 5*time.Millisecond, what)
}

// sum adds up, over all processes, the samples whose names start alike.
func (l *liveLab) sum(prefix string) (total float64) {
	for _, p := range l.Processes {
		metrics, err := p.Metrics(l.t.Context())
		assert.NoError(l.t, err)
		for name, value := range metrics {
			if strings.HasPrefix(name, prefix) {
				total += value
			}
		}
	}
	return total
}

// held sums what the local nodes of all processes hold.
func (l *liveLab) held() (sum call.Resources) {
	for _, p := range l.Processes {
		status, err := p.Status(l.t.Context())
		assert.NoError(l.t, err)
		for _, n := range status.Nodes {
			if r := n.Resources; r != nil {
				sum.Calls, sum.Trunks, sum.Circuits = sum.Calls+r.Calls, sum.Trunks+r.Trunks, sum.Circuits+r.Circuits
				sum.Mobiles, sum.Transactions = sum.Mobiles+r.Mobiles, sum.Transactions+r.Transactions
			}
		}
	}
	return sum
}

func (l *liveLab) awaitLinks() {
	for name, peers := range map[string]string{"hlr": "a b home", "a": "hlr b home", "b": "hlr a", "home": "hlr a"} {
		l.eventually(name+" reaches its peers", func() bool {
			status, err := l.at[name].Status(l.t.Context())
			missing := len(strings.Fields(peers))
			for _, n := range status.Nodes {
				if n.Reachable && strings.Contains(" "+peers+" ", " "+n.Name+" ") {
					missing--
				}
			}
			return err == nil && missing == 0
		})
	}
	l.eventually("the mobiles register", func() bool { return l.held().Transactions == 0 })
}

// liveStep is a step, the node that takes it, and what shows that it is over.
type liveStep struct {
	at, step, watcher, party string
	state                    call.State
}

var liveFlow = []liveStep{
	{"home", "alice calls bob", "home", "alice", call.Ringback},
	{"a", "bob hands off to b", "a", "bob", call.Alerting},
	{"b", "bob answer-holds", "a", "bob", call.AnswerHold},
	{"b", "bob retrieves", "a", "bob", call.TwoWay},
	{"b", "bob hangs up", "a", "bob", call.Idle},
}

func (l *liveLab) play(steps []liveStep) {
	for _, s := range steps {
		_, err := l.at[s.at].Act(l.t.Context(), s.step)
		require.NoError(l.t, err)
		l.eventually(s.step, func() bool {
			party, err := api.Get[api.Party](l.t.Context(), l.at[s.watcher].Client, "/v1/parties/"+s.party)
			return err == nil && party.State == s.state && l.held().Transactions == 0
		})
	}
}

func (l *liveLab) records() (records []cdr.Record) {
	for _, name := range flowNodes {
		for r, err := range store.Read(filepath.Join(l.Data, name+store.Extension)) {
			require.NoError(l.t, err)
			records = append(records, r)
		}
	}
	return records
}

// captured returns the DATA in a node's capture.
func (l *liveLab) captured(name string) (messages []ss7.Message) {
	content, err := os.ReadFile(filepath.Join(l.Data, name+".pcap"))
	require.NoError(l.t, err)
	reader, err := pcapgo.NewReader(bytes.NewReader(content))
	require.NoError(l.t, err)
	for packet := range gopacket.NewPacketSource(reader, layers.LinkTypeEthernet).Packets() {
		const sctpHeaders = 12 + 16
		var d m3ua.Data
		if d.Decode(packet.NetworkLayer().LayerPayload()[sctpHeaders:]) == nil {
			messages = append(messages, d.Message)
		}
	}
	return messages
}

func livePackage(t *testing.T, m ss7.Message) (unit sccp.Message, pkg tcap.Package) {
	require.NoError(t, unit.Decode(m.Data))
	require.NoError(t, pkg.Decode(unit.Data))
	return unit, pkg
}

// withoutIDs gives a message's octets, less the IDs that differ from run to run.
func withoutIDs(t *testing.T, m ss7.Message) string {
	if m.Service == ss7.ISUP {
		return fmt.Sprintf("%v %x", isup.Type(m.Data[2]), m.Data)
	}
	unit, pkg := livePackage(t, m)
	text := fmt.Sprintf("%v to %v: %v", unit.Calling, unit.Called, pkg.Type)
	for _, c := range pkg.Components {
		parameters := bytes.Clone(c.Parameters)
		if at := bytes.Index(parameters, []byte{0x81, 7, 0, 1}); at >= 0 { // the number in a BillingID
			clear(parameters[at+5 : at+8])
		}
		text += fmt.Sprintf(" %v %v %x", c.Type, c.Code, parameters)
	}
	return text
}

// outcome is the messages on each link, in order, and the records.
type liveOutcome struct {
	links   map[string][]string
	records []cdr.Record
}

func (o *liveOutcome) addMessage(t *testing.T, m ss7.Message) {
	link := fmt.Sprintf("%v>%v", m.OPC, m.DPC)
	o.links[link] = append(o.links[link], withoutIDs(t, m))
}

func (o *liveOutcome) addRecord(r cdr.Record) {
	r.ID, r.InvocationID, r.Start, r.Duration, r.BillingID = "", "", time.Time{}, 0, ansi41.BillingID{MSCID: r.BillingID.MSCID}
	o.records = append(o.records, r)
}

func simulatedFlow(t *testing.T) liveOutcome {
	plan, err := new(settings.Flags).Plan()
	require.NoError(t, err)
	want, config := liveOutcome{links: map[string][]string{}}, plan.Process.Network
	config.Detail, config.Observe = sim.Messages, func(e sim.Event) {
		switch e.Kind {
		case sim.MessageEvent:
			want.addMessage(t, e.Message)
		case sim.RecordEvent:
			want.addRecord(*e.Record)
		}
	}
	network, err := sim.New(config)
	require.NoError(t, err)
	for _, s := range liveFlow {
		action, err := scenario.ParseAction(s.step)
		require.NoError(t, err)
		require.NoError(t, network.Do(action))
	}
	return want
}

// checkFlow plays flow 6.x.2, and compares it with the simulator's.
func (l *liveLab) checkFlow() {
	t, want := l.t, simulatedFlow(l.t)
	require.Len(t, want.records, 3)
	messages := 0
	for _, link := range want.links {
		messages += len(link)
	}
	l.awaitLinks()
	l.play(liveFlow)
	l.eventually("every message is sent", func() bool { return l.sum("mscah_m3ua_received_total") >= float64(messages) })
	assert.Zero(t, l.held())
	require.NoError(t, l.Stop())

	got := liveOutcome{links: map[string][]string{}}
	for i, n := range sim.DefaultNodes()[:len(flowNodes)] {
		for _, m := range l.captured(n.Name) {
			if m.DPC == ss7.NewPointCode(1, 1, uint8(i+1)) {
				got.addMessage(t, m)
			}
		}
	}
	for _, r := range l.records() {
		got.addRecord(r)
	}
	assert.Equal(t, want.links, got.links)
	assert.ElementsMatch(t, want.records, got.records)
}

func TestServeAcrossProcesses(t *testing.T) {
	t.Parallel()
	l := newLiveLab(t)
	l.startFlow()
	l.checkFlow()
}

// TestServeThroughSTP is run by .ci/stp-vm, which sets osmo-stp up to match.
func TestServeThroughSTP(t *testing.T) {
	stp := os.Getenv("MSCAH_STP")
	if stp == "" {
		t.Skip("this runs in the virtual machine of .ci/stp-vm")
	}
	l := newLiveLab(t)
	for _, name := range []string{"hlr", "b", "home", "a"} { // a last, as its mobiles register at once
		n := map[string]int{"hlr": 1, "home": 2, "a": 3, "b": 4}[name]
		path := filepath.Join(l.Data, name+".yaml")
		require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, `
subscribers: {bob: {features: [AH, CW]}, erin: {features: [AH]}, frank: {features: [CW]}}
serve:
  links: [{connect: %q, from: "127.0.0.1:300%d", routing-context: %[2]d, traffic-mode: override}]
`, stp, n), 0o600))
		l.start(name, "--config", path)
		l.eventually(name+" is active", func() bool {
			status, err := l.at[name].Status(t.Context())
			return err == nil && status.Associations[0].State == "active"
		})
	}
	l.checkFlow()
}

func TestServeDrainsThenShutsDown(t *testing.T) {
	t.Parallel()
	l := newLiveLab(t)
	l.startFlow("--drain", "200ms")
	l.awaitLinks()
	l.play(liveFlow[:3])
	began := time.Now()
	require.NoError(t, l.at["a"].Stop())
	// A peer that a busy machine holds up may confirm its release too late.
	_, err := os.Stat(filepath.Join(l.Data, "a.peers"))
	clean := os.IsNotExist(err)
	assert.True(t, clean || time.Since(began) > time.Second, "a stop within its second of farewell is clean")
	require.NoError(t, l.at["a"].Restart(t.Context()))
	l.awaitLinks()
	l.eventually("the peers clear the call", func() bool { return l.held() == call.Resources{} })
	var outcomes []cdr.Outcome
	for _, r := range l.records() {
		if r.Type == cdr.AHUsage {
			outcomes = append(outcomes, r.Outcome)
		}
	}
	assert.Equal(t, []cdr.Outcome{cdr.Shutdown}, outcomes)
	assert.Equal(t, clean, l.sum(`mscah_messages_sent_total{name="GRS"}`) == 0, "only a clean stop needs no reset")
}
