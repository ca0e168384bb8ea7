package tcap

import "time"

// Kind is what an Indication reports.
type Kind uint8

// The kinds of Indication.
const (
	// Invoked is the peer's invoke. Unless Last is set, the transaction stays
	// open, with no timer of its own, until the user answers, aborts or cancels.
	Invoked Kind = iota + 1
	// Succeeded is the result of our invoke, and Progressed a part of it.
	Succeeded
	Progressed
	// Failed is a ReturnError.
	Failed
	// Rejected is the peer's Reject, or ours of an answer that made no sense.
	Rejected
	// Aborted is an Abort, or a package too broken to go on with.
	Aborted
	// Ended is a Response with nothing in it for the user.
	Ended
	// TimedOut is the end of the transaction's timer.
	TimedOut
	// Undelivered is a package of ours that the network gave back.
	Undelivered
)

func (k Kind) String() string {
	names := [...]string{"none", "invoke", "result", "partial result", "error", "reject", "abort", "empty response", "timeout", "undelivered"}
	if int(k) >= len(names) {
		return names[0]
	}
	return names[k]
}

// Indication tells the user of an event in a transaction.
type Indication[P comparable, U any] struct {
	Kind Kind
	// ID is our ID of the transaction, or 0 for an invoke in a Unidirectional package.
	ID   TransactionID
	Peer P
	User U
	// Last is set on the final indication of a transaction, which is no longer open.
	Last bool
	// Operation is that of the peer's invoke for Invoked, and otherwise that of our latest one.
	Operation Code
	// Error is set for Failed, Problem for Rejected, and Cause for a P-Abort.
	Error   Code
	Problem Problem
	Cause   AbortCause
	// Parameters aliases the received bytes.
	Parameters []byte
}

func (t *transaction[P, U]) indication(kind Kind) Indication[P, U] {
	return Indication[P, U]{Kind: kind, ID: t.id, Peer: t.peer, User: t.user, Operation: t.ours.operation}
}

// indicate adds an indication, and returns it for its details.
func (e *Endpoint[P, U]) indicate(t *transaction[P, U], kind Kind) *Indication[P, U] {
	e.indications = append(e.indications, t.indication(kind))
	return &e.indications[len(e.indications)-1]
}

// finish ends a transaction on the peer's account, and marks its last indication.
func (e *Endpoint[P, U]) finish(now time.Time, t *transaction[P, U]) {
	if len(e.indications) == 0 {
		e.indicate(t, Ended)
	}
	e.indications[len(e.indications)-1].Last = true
	e.end(now, t)
}

// Receive takes one package from a peer, and itself sends any Reject or P-Abort
// that is due. The indications are valid until the next Receive or Returned.
//
// An error, always an *Error, is for the log: the package was malformed, and
// has been dealt with. There may be indications all the same.
func (e *Endpoint[P, U]) Receive(now time.Time, from P, data []byte) ([]Indication[P, U], error) {
	e.indications = e.indications[:0]
	e.sum = checksum(data)
	fault := e.in.decode(data)
	switch kind := e.in.Type; {
	case fault != nil && !fault.HasIDs:
	case !kind.known():
		e.sendAbort(from, e.in.Originating, fault.Cause)
	case kind == Unidirectional:
		e.receiveUnidirectional(from, fault)
	case kind.IsQuery():
		e.receiveQuery(now, from, fault)
	default:
		e.receiveReply(now, from, fault)
	}
	if fault != nil {
		e.counters.Malformed++
		return e.indications, fault
	}
	return e.indications, nil
}

// Returned takes a package of ours that the network could not deliver, as in an
// SCCP UDTS. If its transaction is still open, it ends as Undelivered.
func (e *Endpoint[P, U]) Returned(now time.Time, data []byte) []Indication[P, U] {
	e.indications = e.indications[:0]
	if fault := e.in.decode(data); fault != nil && !fault.HasIDs || !e.in.Type.HasOriginating() {
		return nil
	}
	if t, ok := e.open[e.in.Originating]; ok {
		e.indicate(t, Undelivered)
		e.finish(now, t)
	}
	return e.indications
}

func (e *Endpoint[P, U]) receiveUnidirectional(from P, fault *Error) {
	if fault != nil && fault.Cause != 0 {
		return
	}
	for i := range e.in.Components {
		if c := &e.in.Components[i]; c.Type.IsInvoke() && c.Fault == nil {
			e.indications = append(e.indications,
				Indication[P, U]{Kind: Invoked, Peer: from, Last: true, Operation: c.Code, Parameters: c.Parameters})
		}
	}
}

func (e *Endpoint[P, U]) receiveQuery(now time.Time, from P, fault *Error) {
	remoteID := e.in.Originating
	if fault != nil && fault.Cause != 0 {
		e.sendAbort(from, remoteID, fault.Cause)
		return
	}
	key := queryKey[P]{from, remoteID}
	earlier, duplicate := e.queries.find(now, key, e.sum)
	if duplicate {
		e.counters.Duplicates++
		return
	}
	t := e.begin(from)
	if t == nil {
		e.sendAbort(from, remoteID, ResourceUnavailable)
		return
	}
	if earlier != 0 {
		e.open[earlier].superseded = true
	}
	e.queries.opened(key, e.sum, t.id)
	t.incoming, t.hasRemote, t.remoteID, t.mayRelease = true, true, remoteID, e.in.Type == QueryWithPermission
	e.receiveComponents(t, fault)
	if !t.theirs.pending {
		// Nothing was asked that the user could answer.
		e.indications = e.indications[:0]
		e.transmit(t, Response, nil)
		e.end(now, t)
	}
}

// receiveReply takes a Response, a Conversation or an Abort.
func (e *Endpoint[P, U]) receiveReply(now time.Time, from P, fault *Error) {
	p := &e.in
	conversation := p.Type.IsConversation()
	t, ok := e.open[p.Responding]
	if !ok || !t.accepts(from, p) {
		e.counters.Late++
		if conversation {
			e.sendAbort(from, p.Originating, UnassignedRespondingTransactionID)
		}
		return
	}
	switch {
	case fault != nil && fault.Cause != 0:
		if conversation {
			e.sendAbort(from, p.Originating, fault.Cause)
		}
		e.indicate(t, Aborted).Cause = fault.Cause
	case p.Type == Abort:
		e.indicate(t, Aborted).Cause = p.Cause
	case conversation:
		t.hasRemote, t.remoteID, t.mayRelease = true, p.Originating, p.Type == ConversationWithPermission
		if e.receiveComponents(t, fault); len(t.rejects) == 0 {
			return
		}
		e.indicate(t, Rejected).Problem = t.rejects[0].Problem
		e.transmit(t, Response, nil)
	default:
		if e.receiveComponents(t, fault); len(t.rejects) > 0 && len(e.indications) == 0 {
			e.indicate(t, Rejected).Problem = t.rejects[0].Problem
		}
	}
	e.finish(now, t)
}

// accepts reports whether a package that names t comes from t's other end.
func (t *transaction[P, U]) accepts(from P, p *Package) bool {
	return t.peer == from && (!t.hasRemote || !p.Type.IsConversation() || t.remoteID == p.Originating)
}

// receiveComponents turns each component into an indication, or into a Reject in t.rejects.
func (e *Endpoint[P, U]) receiveComponents(t *transaction[P, U], fault *Error) {
	for i := range e.in.Components {
		switch c := &e.in.Components[i]; {
		case c.Fault != nil:
			if c.Fault == fault {
				fault = nil
			}
			t.reject(c, c.Fault.Problem)
		case c.Type.IsInvoke():
			e.receiveInvoke(t, c)
		default:
			e.receiveAnswer(t, c)
		}
	}
	if fault != nil {
		t.reject(&Component{}, fault.Problem)
	}
}

// maxRejects keeps the answer to a package full of junk within one SCCP UDT.
const maxRejects = 4

func (t *transaction[P, U]) reject(c *Component, problem Problem) {
	reject := NewReject(problem)
	if reject.CorrelationID = c.CorrelationID; c.Type.IsInvoke() {
		reject.CorrelationID = c.InvokeID
	}
	if len(t.rejects) < maxRejects {
		t.rejects = append(t.rejects, reject)
	}
}

func (e *Endpoint[P, U]) receiveInvoke(t *transaction[P, U], c *Component) {
	closing := e.in.Type == Response
	repeated := c.InvokeID.Present && c.InvokeID == t.theirs.id
	switch {
	case closing:
	case repeated && e.in.Type.IsConversation() && t.theirsSum == e.sum:
		e.counters.Duplicates++
		return
	case repeated && t.theirs.pending:
		t.reject(c, DuplicateInvokeID)
		return
	case t.theirs.pending:
		t.reject(c, transactionProblem|Problem(ResourceUnavailable))
		return
	}
	t.theirs, t.theirsSum = invocation{c.InvokeID, c.Code, true}, e.sum
	indication := e.indicate(t, Invoked)
	indication.Operation, indication.Parameters = c.Code, c.Parameters
}

func (e *Endpoint[P, U]) receiveAnswer(t *transaction[P, U], c *Component) {
	matches := t.ours.id.Present && (!c.CorrelationID.Present || c.CorrelationID == t.ours.id)
	switch {
	case c.Type == Reject: // may concern our answer as well as our invoke, and is never itself rejected
		t.ours.pending = t.ours.pending && !matches
		e.indicate(t, Rejected).Problem = c.Problem
	case !matches && c.Type == ReturnError:
		t.reject(c, UnrecognizedErrorCorrelationID)
	case !matches:
		t.reject(c, UnrecognizedResultCorrelationID)
	case !t.ours.pending:
		e.counters.Late++
	case c.Type == ReturnError:
		t.ours.pending = false
		indication := e.indicate(t, Failed)
		indication.Error, indication.Parameters = c.Code, c.Parameters
	case c.Type == ReturnResultNotLast:
		e.indicate(t, Progressed).Parameters = c.Parameters
	default:
		t.ours.pending = false
		e.indicate(t, Succeeded).Parameters = c.Parameters
	}
}
