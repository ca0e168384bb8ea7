package tcap

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var start = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

func at(seconds int) time.Time { return start.Add(time.Duration(seconds) * time.Second) }

type indication = Indication[string, int]

type node struct {
	*Endpoint[string, int]
	sent [][]byte
}

func newNode(config Config) *node {
	n := &node{}
	n.Endpoint = NewEndpoint[string, int](config, func(_ string, data []byte) { n.sent = append(n.sent, bytes.Clone(data)) })
	return n
}

// take returns the one package sent since it was last called.
func (n *node) take(t *testing.T) []byte {
	t.Helper()
	require.Len(t, n.sent, 1)
	data := n.sent[0]
	n.sent = nil
	return data
}

// query sends b a FlashRequest with a timer of 15 s.
func (n *node) query(t *testing.T, user int) (TransactionID, []byte) {
	t.Helper()
	id, err := n.Query(start, "b", user, flash, octets(flashParameters), 15*time.Second)
	require.NoError(t, err)
	return id, n.take(t)
}

// one receives a package that must give one indication.
func (n *node) one(t *testing.T, from string, data []byte) indication {
	t.Helper()
	got, _ := n.Receive(start, from, data)
	require.Len(t, got, 1)
	return got[0]
}

func (n *node) none(t *testing.T, now time.Time, from string, data []byte) {
	t.Helper()
	got, _ := n.Receive(now, from, data)
	require.Empty(t, got)
}

func (n *node) idle(t *testing.T) {
	t.Helper()
	_, running := n.Deadline()
	assert.False(t, running)
	assert.Zero(t, n.Open())
	assert.Empty(t, n.sent)
}

// asked returns two nodes, of which a has asked b; a's ID is 1, and b's is 0x70.
func asked(t *testing.T) (a, b *node) {
	a, b = newNode(Config{}), newNode(Config{FirstID: 0x70})
	_, query := a.query(t, 7)
	require.Equal(t, octets(flashQuery), query)
	require.Equal(t, indication{Kind: Invoked, ID: 0x70, Peer: "a", Operation: flash, Parameters: octets(flashParameters)}, b.one(t, "a", query))
	return a, b
}

func TestAnswers(t *testing.T) {
	for _, c := range []struct {
		answer Component
		wire   string
		want   indication
	}{
		{NewResult(nil), flashResult, indication{Kind: Succeeded, Parameters: []byte{}}},
		{NewError(PrivateError(0x81), nil), "e4 12 c704 00000001 e80a eb08 cf0101 d40181 f200",
			indication{Kind: Failed, Error: PrivateError(0x81), Parameters: []byte{}}},
		{NewReject(UnrecognizedOperation), "e4 13 c704 00000001 e80b ec09 cf0101 d5020202 f200",
			indication{Kind: Rejected, Problem: UnrecognizedOperation}},
	} {
		a, b := asked(t)
		require.NoError(t, b.Respond(start, 0x70, c.answer))
		require.Equal(t, octets(c.wire), b.take(t))
		c.want.ID, c.want.Peer, c.want.User, c.want.Operation, c.want.Last = 1, "b", 7, flash, true
		assert.Equal(t, c.want, a.one(t, "b", octets(c.wire)))
		assert.ErrorIs(t, b.Respond(start, 0x70, c.answer), ErrNotOpen)
		a.idle(t)
		b.idle(t)
	}
}

func TestEveryOddReplyEndsTheQueryOnce(t *testing.T) {
	for wire, want := range map[string]indication{
		"e4 06 c704 00000001":                          {Kind: Ended},
		"e4 0f c704 00000001 e807 ea05 cf0109 f200":    {Kind: Rejected, Problem: UnrecognizedResultCorrelationID},
		"e4 0f c704 00000001 e807 ea05 cf0101 f201":    {Kind: Rejected, Problem: BadlyStructuredComponentPortion},
		"e4 0f c704 00000001 e807":                     {Kind: Aborted, Cause: BadlyStructuredTransactionPortion},
		"f6 09 c704 00000001 d70106":                   {Kind: Aborted, Cause: ResourceUnavailable},
		"f6 08 c704 00000001 d800":                     {Kind: Aborted},
		"e4 10 c704 00000001 e808 ec06 cf00 d502 0101": {Kind: Rejected, Problem: UnrecognizedComponentType},
	} {
		a, _ := asked(t)
		want.ID, want.Peer, want.User, want.Operation, want.Last = 1, "b", 7, flash, true
		assert.Equal(t, want, a.one(t, "b", octets(wire)), wire)
		a.none(t, start, "b", octets(wire))
		a.idle(t)
	}
}

func TestResultInConversationThenInvokeInResponse(t *testing.T) {
	a, b := asked(t)
	require.NoError(t, b.Continue(at(1), 0x70, NewResult(nil), 7*time.Second))
	assert.ErrorIs(t, b.Continue(at(1), 0x70, NewResult(nil), 0), ErrNoInvoke)
	deadline, _ := b.Deadline()
	assert.Equal(t, at(8), deadline)
	result := b.take(t)
	require.Equal(t, octets("e5 13 c708 00000070 00000001 e807 ea05 cf0101 f200"), result)

	got := a.one(t, "b", result)
	assert.Equal(t, Succeeded, got.Kind)
	assert.False(t, got.Last)
	a.none(t, start, "b", result)
	assert.Equal(t, Counters{Late: 1}, a.Counters())
	require.True(t, a.Restart(at(14), 1, 7*time.Second))
	_, expired := a.Expire(at(20))
	require.False(t, expired)

	onChannel := PrivateOperation(9, 3)
	require.NoError(t, b.Respond(start, 0x70, NewInvoke(onChannel, nil)))
	closing := b.take(t)
	require.Equal(t, octets("e4 13 c704 00000001 e80b e909 cf0102 d1020903 f200"), closing)
	assert.Equal(t, indication{Kind: Invoked, ID: 1, Peer: "b", User: 7, Last: true, Operation: onChannel, Parameters: []byte{}}, a.one(t, "b", closing))
	a.idle(t)
	b.idle(t)
}

func TestInvokeWithinAnOpenQuery(t *testing.T) {
	a, b := asked(t)
	interact := PrivateOperation(9, 50)
	require.True(t, b.SetUser(0x70, 9))
	require.NoError(t, b.Continue(start, 0x70, NewInvoke(interact, nil), time.Second))
	invoke := b.take(t)
	assert.Equal(t, interact, a.one(t, "b", invoke).Operation)
	a.none(t, start, "b", invoke)

	require.NoError(t, a.Continue(start, 1, NewResult(octets("8400")), 0))
	result := a.take(t)
	require.Equal(t, octets("e5 15 c708 00000001 00000070 e809 ea07 cf0102 f2028400"), result)
	a.none(t, start, "b", invoke)
	assert.Equal(t, Counters{Duplicates: 2}, a.Counters())
	assert.Equal(t, indication{Kind: Succeeded, ID: 0x70, Peer: "a", User: 9, Operation: interact, Parameters: octets("8400")}, b.one(t, "a", result))

	// The timer leaves open a transaction whose Query is still to be answered.
	timeout, _ := b.Expire(at(1))
	assert.Equal(t, indication{Kind: TimedOut, ID: 0x70, Peer: "a", User: 9, Operation: interact}, timeout)
	require.NoError(t, b.Respond(start, 0x70, NewResult(nil)))
	assert.Equal(t, flash, a.one(t, "b", b.take(t)).Operation)
	a.idle(t)
	b.idle(t)
}

func TestAbort(t *testing.T) {
	a, b := asked(t)
	require.True(t, b.Abort(start, 0x70))
	assert.Equal(t, Aborted, a.one(t, "b", b.take(t)).Kind)

	// An initiator cannot address its peer before the first answer.
	a, b = asked(t)
	assert.ErrorIs(t, a.Respond(start, 1, NewResult(nil)), ErrUnanswered)
	require.True(t, a.Abort(start, 1))
	require.False(t, a.Cancel(start, 1))
	require.NoError(t, b.Continue(start, 0x70, NewResult(nil), time.Second))
	a.none(t, start, "b", b.take(t))
	assert.Equal(t, UnassignedRespondingTransactionID, b.one(t, "a", a.take(t)).Cause)
	a.idle(t)
	b.idle(t)
}

func TestLateAndMisdirectedResults(t *testing.T) {
	a, _ := asked(t)
	a.none(t, start, "c", octets(flashResult))
	timeout, ok := a.Expire(at(15))
	require.True(t, ok)
	assert.Equal(t, indication{Kind: TimedOut, ID: 1, Peer: "b", User: 7, Last: true, Operation: flash}, timeout)
	a.query(t, 8)
	a.none(t, at(16), "b", octets(flashResult))
	assert.Equal(t, Counters{Late: 2}, a.Counters())
	assert.Equal(t, 1, a.Open())
}

func TestReturnedQuery(t *testing.T) {
	a, _ := asked(t)
	assert.Empty(t, a.Returned(start, octets(flashResult)))
	assert.Equal(t, []indication{{Kind: Undelivered, ID: 1, Peer: "b", User: 7, Last: true, Operation: flash}}, a.Returned(start, octets(flashQuery)[:20]))
	a.idle(t)
}

func TestIDsWrapAndSkipOpenOnes(t *testing.T) {
	a, _ := asked(t)
	a.nextID = 0xFFFFFFFF
	first, _ := a.query(t, 0)
	second, _ := a.query(t, 0)
	assert.Equal(t, []TransactionID{0xFFFFFFFF, 2}, []TransactionID{first, second})
}

func TestLimit(t *testing.T) {
	n := newNode(Config{MaxOpen: 1})
	n.query(t, 0)
	_, err := n.Query(start, "b", 0, flash, nil, time.Second)
	assert.ErrorIs(t, err, ErrTooMany)
	n.none(t, start, "b", octets(flashQuery))
	assert.Equal(t, octets("f6 09 c704 00000001 d70106"), n.take(t))
	assert.Equal(t, Counters{Refused: 2}, n.Counters())
}

func TestDuplicateQueries(t *testing.T) {
	_, b := asked(t)
	query := octets(flashQuery)
	b.none(t, at(60), "a", query)
	require.NoError(t, b.Respond(at(60), 0x70, NewResult(nil)))
	b.take(t)
	b.none(t, at(61), "a", query)
	b.idle(t)
	assert.Equal(t, Counters{Duplicates: 2}, b.Counters())

	b.one(t, "c", query)
	afterWindow, _ := b.Receive(at(62), "a", query)
	require.Len(t, afterWindow, 1)
	stale := afterWindow[0].ID

	// The peer restarts, and asks something else under the same ID.
	query[len(query)-1]++
	fresh := b.one(t, "a", query).ID
	require.NoError(t, b.Respond(start, stale, NewError(PrivateError(0x81), nil)))
	require.NoError(t, b.Respond(start, fresh, NewResult(nil)))
	assert.Equal(t, octets(flashResult), b.take(t))
}

func TestDuplicateMemoryIsBounded(t *testing.T) {
	b := newNode(Config{DuplicateMemory: 4})
	query := octets(flashQuery)
	for i := range 100 {
		query[7], query[len(query)-1] = byte(i/2), byte(i)
		b.Cancel(start, b.one(t, "a", query).ID)
		b.none(t, start, "a", query)
		require.LessOrEqual(t, len(b.queries.open)+len(b.queries.ring), 4)
	}
}

func TestQueriesThatTheUserNeverSees(t *testing.T) {
	for query, reply := range map[string]string{
		"e2 06 c704 00000005":                  "e4 06 c704 00000005",
		"e2 0d c704 00000005 e805 e903 cf0109": "e4 13 c704 00000005 e80b ec09 cf0109 d5020102 f200",
		"e2 0d c704 00000005 e805 ea03 cf0109": "e4 13 c704 00000005 e80b ec09 cf0109 d5020301 f200",
		"e2 7f c704 00000005":                  "f6 09 c704 00000005 d70103",
	} {
		n := newNode(Config{})
		n.none(t, start, "a", octets(query))
		assert.Equal(t, octets(reply), n.take(t), query)
		n.idle(t)
	}
}

func TestSecondInvokeIsRejectedWithTheFirstAnswer(t *testing.T) {
	n := newNode(Config{})
	id := n.one(t, "a", octets("e3 1a c704 00000005 e812 e907 cf0101 d102091a e907 cf0102 d102091a")).ID
	require.NoError(t, n.Respond(start, id, NewResult(nil)))
	// The Query gave no permission to release, so the answer is a Conversation.
	assert.Equal(t, octets("e5 1e c708 00000001 00000005 e812 ea05 cf0101 f200 ec09 cf0102 d5020506 f200"), n.take(t))
	n.idle(t)
}

func TestUnidirectional(t *testing.T) {
	n := newNode(Config{})
	assert.Equal(t, indication{Kind: Invoked, Peer: "a", Last: true, Operation: flash}, n.one(t, "a", octets("e1 0c c700 e808 e906 cf00 d102091a")))
	n.idle(t)
}

func TestTimersEndInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	n := newNode(Config{})
	var seconds, want, got []int
	for i := range 500 {
		seconds = append(seconds, random.IntN(20))
		_, err := n.Query(start, "b", i, flash, nil, time.Duration(seconds[i])*time.Second)
		require.NoError(t, err)
	}
	for i := range seconds {
		if random.IntN(3) == 0 {
			n.Cancel(start, TransactionID(i+1))
		} else {
			want = append(want, i)
		}
	}
	slices.SortStableFunc(want, func(i, j int) int { return seconds[i] - seconds[j] })
	for timeout, ok := n.Expire(at(20)); ok; timeout, ok = n.Expire(at(20)) {
		got = append(got, timeout.User)
	}
	assert.Equal(t, want, got)
}

// Whatever comes in, all that goes out is well formed, and the user hears of every open transaction.
func FuzzEndpoint(f *testing.F) {
	for _, v := range vectors {
		f.Add(octets(v.wire), octets(flashQuery))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		n := newNode(Config{})
		id, _ := n.query(t, 0)
		open := map[TransactionID]bool{id: true}
		for _, data := range [][]byte{first, second, first} {
			got, _ := n.Receive(start, "b", data)
			for _, i := range got {
				require.True(t, open[i.ID] || i.Kind == Invoked)
				if open[i.ID] = true; i.Last {
					delete(open, i.ID)
				}
			}
			require.Equal(t, len(open), n.Open())
		}
		for _, data := range n.sent {
			require.NoError(t, new(Package).Decode(data))
		}
	})
}

// BenchmarkTransaction is both ends of a Query and its Response.
func BenchmarkTransaction(b *testing.B) {
	var wire []byte
	send := func(_ uint32, data []byte) { wire = append(wire[:0], data...) }
	x, y := NewEndpoint[uint32, int](Config{}, send), NewEndpoint[uint32, int](Config{}, send)
	parameters := octets(flashParameters)
	b.ReportAllocs()
	for b.Loop() {
		_, _ = x.Query(start, 2, 0, flash, parameters, time.Second)
		got, _ := y.Receive(start, 1, wire)
		_ = y.Respond(start, got[0].ID, NewResult(nil))
		if got, _ = x.Receive(start, 2, wire); got[0].Kind != Succeeded {
			b.Fatal(got)
		}
	}
}
