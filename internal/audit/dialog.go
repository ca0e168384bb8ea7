package audit

import (
	"slices"
	"strconv"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/tcap"
)

// dialog is a TCAP transaction that has to do with a call or a profile.
type dialog struct {
	op ansi41.Operation
	// Its frames belong to leg or, without one, to the calls of mobile.
	leg    *leg
	mobile *mobile
	// answered, if set, takes the first answer to the opening invoke.
	answered func(answer)
	// seizing is the circuit that a MobileOnChannel would put in the path.
	seizing *circuit
}

// invoke is the component that opens a dialog.
type invoke struct {
	op         ansi41.Operation
	from, to   ss7.PointCode
	parameters []byte
}

// answer is a result, or else a failure: an error, a reject or an abort.
type answer struct {
	failure    string
	code       ansi41.ErrorCode
	parameters []byte
}

const noResult = "the transaction ended with no result"

// read decodes what it can of a parameter set, and reports whether that was all of it.
func (a *Auditor) read(m ansi41.Message, parameters []byte) bool {
	return a.codec.Decode(m, parameters) == nil
}

// result decodes an answer, and reports whether it is a good result.
func (a *Auditor) result(m ansi41.Message, r answer) bool {
	return r.failure == "" && a.read(m, r.parameters)
}

func (a *Auditor) tcap(m *trace.Message) {
	d := a.dialogs.get(m.Transaction)
	a.markDialog(d)
	for i := range m.TCAP.Components {
		c, x := &m.TCAP.Components[i], m.Exchanges[i]
		known := x.Known && !x.Operation.National && x.Operation.Family() == ansi41.Family
		if c.Fault != nil || !known {
			continue
		}
		op := ansi41.Operation(x.Operation.Specifier())
		if c.Type.IsInvoke() {
			d = a.invoked(d, m, invoke{op, m.From, m.To, c.Parameters})
		}
		a.checkMandatory(d, op, c)
		if !c.Type.IsInvoke() && d != nil && d.op == op {
			d.answer(answerOf(c))
		}
	}
	if d == nil {
		return
	}
	if !m.TCAP.Type.HasOriginating() {
		d.answer(answer{failure: noResult})
		a.dialogs.delete(m.Transaction)
	}
	if d.leg != nil {
		a.settle(d.leg)
	}
	if d.mobile != nil {
		a.settleAll(d.mobile)
	}
}

// invoked returns the dialog that an invoke belongs to, or nil.
func (a *Auditor) invoked(d *dialog, m *trace.Message, in invoke) *dialog {
	if d != nil {
		if in.op == ansi41.OpMobileOnChannel && d.seizing != nil {
			a.onChannel(d.seizing, "handed off to ")
		}
		return d
	}
	if d = a.start(in); d != nil {
		d.op = in.op
		a.markDialog(d)
		a.dialogs.put(m.Transaction, d)
	}
	return d
}

func (a *Auditor) start(in invoke) *dialog {
	switch in.op {
	case ansi41.OpRegistrationNotification, ansi41.OpQualificationRequest:
		return a.askProfile(in)
	case ansi41.OpQualificationDirective:
		return a.giveProfile(in)
	case ansi41.OpLocationRequest:
		return a.locate(in)
	case ansi41.OpRoutingRequest:
		return a.route(in)
	case ansi41.OpRedirectionRequest, ansi41.OpTransferToNumberRequest:
		return a.redirect(in)
	case ansi41.OpFacilitiesDirective, ansi41.OpFacilitiesDirective2:
		return a.handOff(in)
	case ansi41.OpInterSystemSetup:
		return a.setUp(in)
	case ansi41.OpFacilitiesRelease:
		return a.release(in)
	case ansi41.OpResetCircuit:
		return a.reset(in)
	case ansi41.OpFlashRequest:
		return a.flash(in)
	case ansi41.OpInformationForward:
		return a.inform(in)
	case ansi41.OpInterSystemAnswer:
		return a.interSystemAnswer(in)
	case ansi41.OpAuthenticationRequest, ansi41.OpAuthenticationStatusReport:
		return a.authenticate(in)
	}
	return a.follow(in)
}

// follow adds any other operation to the calls of the mobile or the circuit that it names.
func (a *Auditor) follow(in invoke) *dialog {
	if c := a.circuitOf(in); c != nil {
		return &dialog{mobile: c.mobile}
	}
	if m := a.mobiles[a.minOf(in)]; m != nil {
		return &dialog{mobile: m}
	}
	return nil
}

// minOf returns the MIN of any invoke, or 0.
func (a *Auditor) minOf(in invoke) ansi41.MIN {
	var m ansi41.RegistrationCancellation
	a.read(&m, in.parameters)
	return m.MIN
}

func (a *Auditor) markDialog(d *dialog) {
	switch {
	case d == nil:
	case d.leg != nil:
		a.mark(d.leg)
	case d.mobile != nil:
		a.markAll(d.mobile)
	}
}

func (d *dialog) answer(r answer) {
	if answered := d.answered; answered != nil {
		d.answered = nil
		answered(r)
	}
}

func answerOf(c *tcap.Component) answer {
	switch {
	case c.Type.IsResult():
		return answer{parameters: c.Parameters}
	case c.Type == tcap.Reject:
		return answer{failure: "rejected"}
	case c.Code.National:
		return answer{failure: "national error " + itoa(int(c.Code.Value))}
	}
	return answer{failure: ansi41.ErrorCode(c.Code.Value).String(), code: ansi41.ErrorCode(c.Code.Value)}
}

// checkMandatory finds the mandatory parameters that a whole invoke or result lacks.
func (a *Auditor) checkMandatory(d *dialog, op ansi41.Operation, c *tcap.Component) {
	def := dict.LookupOperation(uint8(op))
	if def == nil || c.Type != tcap.InvokeLast && c.Type != tcap.ReturnResultLast {
		return
	}
	wanted, what, clause := def.Invoke, def.Name, clauseOperations
	if c.Type.IsResult() {
		wanted, what = def.Result, "the result of "+def.Name
	}
	missing := missingFrom(c.Parameters, wanted)
	if missing == nil {
		return
	}
	if op == ansi41.OpFlashRequest {
		clause = clauseFlashTable
	}
	var l *leg
	if d != nil {
		if l = d.leg; l == nil {
			l = d.mobile.latest()
		}
	}
	a.find(l, MissingParameter, clause, what+" lacks "+strings.Join(missing, ", "), a.now.Frame)
}

// missingFrom names the wanted parameters that a set lacks. Of a malformed set,
// which the decoder reports, it names none.
func missingFrom(parameters []byte, wanted []uint32) (names []string) {
	var found uint
	for r := ber.NewReader(parameters); len(wanted) > 0 && !r.Empty(); {
		tag, _, err := r.Next()
		if err != nil {
			return nil
		}
		number := tag.Number()
		if number == dict.TagIMSI {
			number = dict.TagMIN
		}
		if i := slices.Index(wanted, number); i >= 0 && tag.Class() == ber.Context {
			found |= 1 << i
		}
	}
	for i, tag := range wanted {
		if found>>i&1 == 0 {
			names = append(names, dict.Lookup(tag, 0).Name)
		}
	}
	return names
}

func itoa(n int) string { return strconv.Itoa(n) }
