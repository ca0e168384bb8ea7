package dialog

import (
	"errors"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/tcap"
)

// Exchange is one transaction, seen from either end.
type Exchange struct {
	Peer ss7.PointCode
	// Operation is that of the latest invoke. Parameters are those of the peer's
	// invoke, and are valid only while it is being handled.
	Operation  ansi41.Operation
	Parameters []byte
	// OnInvoke, if set, takes an invoke that the peer sends within the transaction.
	OnInvoke func(*Exchange) bool

	port  *Port
	id    tcap.TransactionID
	route route
	timer call.Timer
	// onReply is set while a reply or the end of the transaction is awaited.
	onReply func(parameters []byte, err error)
}

// Failure is how an invoke failed. By the time that a caller sees it, the port has
// reported it as a call.Problem.
type Failure struct {
	Kind tcap.Kind
	// Code and Parameters are set for a RETURN ERROR. The parameters are valid only
	// until done returns.
	Code       ansi41.ErrorCode
	Parameters []byte
}

func (f *Failure) Error() string {
	if f.Kind == tcap.Failed {
		return f.Code.String()
	}
	return f.Kind.String()
}

// Refused tells whether the peer answered no, and so holds nothing for the invoke.
func Refused(err error) bool {
	var f *Failure
	return errors.As(err, &f) && (f.Kind == tcap.Failed || f.Kind == tcap.Rejected || f.Kind == tcap.Undelivered)
}

// FailedWith tells whether the peer answered with that RETURN ERROR.
func FailedWith(err error, code ansi41.ErrorCode) bool {
	var f *Failure
	return errors.As(err, &f) && f.Code == code
}

// TimedOut tells whether the invoke got no reply.
func TimedOut(err error) bool {
	var f *Failure
	return errors.As(err, &f) && f.Kind == tcap.TimedOut
}

// result is a pointer to one of ansi41's result structs.
type result[R any] interface {
	*R
	ansi41.Message
}

// Invoke sends an invoke, and later calls done once, with its result or a *Failure.
// It never calls done before it returns.
func Invoke[R any, P result[R]](p *Port, to ss7.PointCode, invoke ansi41.Message, timer call.Timer, done func(*R, error)) *Exchange {
	x := p.InvokeRaw(to, invoke.Operation(), p.encode(invoke), timer, nil)
	x.onReply = decoding[R, P](x, done)
	return x
}

// Tell sends an invoke whose result holds nothing. A failure is only reported.
func (p *Port) Tell(to ss7.PointCode, invoke ansi41.Message, timer call.Timer) {
	p.InvokeRaw(to, invoke.Operation(), p.encode(invoke), timer, func([]byte, error) {})
}

// Notify sends an invoke that has no reply, in a Unidirectional package.
func (p *Port) Notify(to ss7.PointCode, invoke ansi41.Message) {
	op := invoke.Operation()
	notice := tcap.Package{Type: tcap.Unidirectional, Components: []tcap.Component{tcap.NewInvoke(code(op), p.encode(invoke))}}
	way := routeTo(to, op)
	m := p.unitData(&way, notice.Append(nil))
	p.emit(&m, to, op.String(), "")
}

func routeTo(to ss7.PointCode, op ansi41.Operation) route {
	from, ssn := subsystems(op)
	return route{dpc: to, from: from, to: ssn}
}

// InvokeRaw is Invoke for parameters that are already encoded.
func (p *Port) InvokeRaw(to ss7.PointCode, op ansi41.Operation, parameters []byte, timer call.Timer, done func([]byte, error)) *Exchange {
	x := &Exchange{Peer: to, Operation: op, port: p, timer: timer, onReply: done, route: routeTo(to, op)}
	var err error
	p.current, p.reply = x, ""
	x.id, err = p.endpoint.Query(p.now(), to, x, code(op), parameters, p.config.Timers.Get(timer))
	p.current = nil
	if err != nil {
		p.config.Queue.Start(0, func() { x.replied(&indication{Kind: tcap.Undelivered, Last: true}) })
	}
	return x
}

// Ask sends an invoke within a transaction that the peer began, before the answer
// to the peer's own invoke.
func Ask[R any, P result[R]](x *Exchange, invoke ansi41.Message, timer call.Timer, done func(*R, error)) {
	p, theirs := x.port, x.Operation
	x.Operation, x.timer = invoke.Operation(), timer
	x.onReply = decoding[R, P](x, func(r *R, err error) {
		x.Operation = theirs
		done(r, err)
	})
	p.endpoint.SetUser(x.id, x)
	x.converse(tcap.NewInvoke(code(x.Operation), p.encode(invoke)), "", timer)
}

func decoding[R any, P result[R]](x *Exchange, done func(*R, error)) func([]byte, error) {
	return func(parameters []byte, err error) {
		if err != nil {
			done(nil, err)
			return
		}
		r := ansi41.NewResult(x.Operation).(P)
		if err := x.port.config.Codec.Decode(r, parameters); err != nil {
			x.port.problem("bad result", fmt.Sprintf("%s from %s: %v", x.Operation, x.Peer, err))
			done(nil, &Failure{Kind: tcap.Aborted})
			return
		}
		done(r, nil)
	}
}

func code(op ansi41.Operation) tcap.Code { return tcap.PrivateOperation(ansi41.Family, uint8(op)) }

// replied ends the wait for a reply.
func (x *Exchange) replied(in *indication) {
	done := x.onReply
	x.onReply = nil
	switch {
	case done == nil:
	case in.Kind == tcap.Succeeded:
		done(in.Parameters, nil)
	default:
		failure := &Failure{Kind: in.Kind, Code: ansi41.ErrorCode(in.Error.Value), Parameters: in.Parameters}
		if in.Kind == tcap.TimedOut {
			x.port.problem("operation timed out", fmt.Sprintf("%s to %s: %s expired", x.Operation, x.Peer, x.timer))
		} else {
			x.port.problem("operation failed", fmt.Sprintf("%s to %s: %v", x.Operation, x.Peer, failure))
		}
		done(nil, failure)
	}
}

// ended fails a wait that the peer's closing invoke has left unanswered.
func (x *Exchange) ended() { x.replied(&indication{Kind: tcap.Ended}) }

// lost fails a wait in a transaction that we have ended ourselves.
func (x *Exchange) lost() { x.replied(&indication{Kind: tcap.Aborted}) }

// Await keeps waiting after a result that came in a Conversation. Unless OnInvoke
// cancels the exchange first, failed is called when the timer or the transaction ends.
func (x *Exchange) Await(timer call.Timer, failed func()) {
	p := x.port
	x.timer, x.onReply = timer, func([]byte, error) { failed() }
	if !x.Restart(timer) {
		// The result closed the transaction, so only the time can end the wait.
		p.config.Queue.Start(p.config.Timers.Get(timer), func() { x.replied(&indication{Kind: tcap.TimedOut}) })
	}
}

// Restart gives the transaction a new timer, and reports whether it is still open.
func (x *Exchange) Restart(timer call.Timer) bool {
	x.timer = timer
	return x.port.endpoint.Restart(x.port.now(), x.id, x.port.config.Timers.Get(timer))
}

// Cancel ends the transaction without a word to the peer, and without calling done.
// It accepts a nil Exchange.
func (x *Exchange) Cancel() {
	if x != nil {
		x.onReply = nil
		x.port.endpoint.Cancel(x.port.now(), x.id)
	}
}

// Abort is Cancel, but tells the peer.
func (x *Exchange) Abort() {
	p := x.port
	x.onReply = nil
	p.current, p.reply = x, call.Abort
	p.endpoint.Abort(p.now(), x.id)
	p.current = nil
}

// Decode reads the peer's invoke. If it cannot, it sends the RETURN ERROR or Reject
// that is due, and reports false.
func (x *Exchange) Decode(invoke ansi41.Message) bool {
	err := x.port.config.Codec.Decode(invoke, x.Parameters)
	if err == nil {
		return true
	}
	x.port.problem("bad invoke", fmt.Sprintf("%s from %s: %v", x.Operation, x.Peer, err))
	var fault *ansi41.DecodeError
	if errors.As(err, &fault) && !fault.Reject() {
		x.respond(tcap.NewError(tcap.PrivateError(uint8(fault.Code)), fault.AppendFaultyParameter(nil)), call.Error)
	} else {
		x.respond(tcap.NewReject(tcap.IncorrectInvokeParameter), call.Reject)
	}
	return false
}

// Result answers the peer's invoke, and ends the transaction.
func (x *Exchange) Result(result ansi41.Message) { x.ResultRaw(x.port.encode(result)) }

// ResultRaw is Result for parameters that are already encoded; nil is the empty set.
func (x *Exchange) ResultRaw(parameters []byte) { x.respond(tcap.NewResult(parameters), call.Result) }

// Fail answers the peer's invoke with a RETURN ERROR, and ends the transaction.
func (x *Exchange) Fail(code ansi41.ErrorCode) { x.FailWith(code, nil) }

// FailWith is Fail with the error's parameters, already encoded.
func (x *Exchange) FailWith(code ansi41.ErrorCode, parameters []byte) {
	x.port.problem("invoke refused", fmt.Sprintf("%s from %s: %s", x.Operation, x.Peer, code))
	x.respond(tcap.NewError(tcap.PrivateError(uint8(code)), parameters), call.Error)
}

// Continue answers the peer's invoke, and keeps the transaction open. With a timer,
// it waits afresh for the answer to our own.
func (x *Exchange) Continue(result ansi41.Message, timer call.Timer) {
	x.Operation = result.Operation()
	x.converse(tcap.NewResult(x.port.encode(result)), call.Result, timer)
}

// Close ends the transaction with an invoke that needs no answer.
func (x *Exchange) Close(invoke ansi41.Message) {
	x.Operation = invoke.Operation()
	x.respond(tcap.NewInvoke(code(x.Operation), x.port.encode(invoke)), "")
}

// The endpoint refuses to send only when the peer has ended the transaction, or
// asked for no answer, so the next two drop its error.

func (x *Exchange) respond(c tcap.Component, reply call.Reply) {
	p := x.port
	p.current, p.reply = x, reply
	_ = p.endpoint.Respond(p.now(), x.id, c)
	p.current = nil
}

func (x *Exchange) converse(c tcap.Component, reply call.Reply, timer call.Timer) {
	p := x.port
	p.current, p.reply = x, reply
	_ = p.endpoint.Continue(p.now(), x.id, c, p.config.Timers.Get(timer))
	p.current = nil
}
