package tcap

import "fmt"

// AbortCause is why the transaction layer, not its user, gave up a transaction.
type AbortCause uint8

// The P-Abort causes.
const (
	UnrecognizedPackageType AbortCause = iota + 1
	IncorrectTransactionPortion
	BadlyStructuredTransactionPortion
	UnassignedRespondingTransactionID
	PermissionToReleaseProblem
	ResourceUnavailable
	UnrecognizedDialoguePortionID
	BadlyStructuredDialoguePortion
	MissingDialoguePortion
	InconsistentDialoguePortion
)

var causeNames = [...]string{
	UnrecognizedPackageType:           "unrecognized package type",
	IncorrectTransactionPortion:       "incorrect transaction portion",
	BadlyStructuredTransactionPortion: "badly structured transaction portion",
	UnassignedRespondingTransactionID: "unassigned responding transaction ID",
	PermissionToReleaseProblem:        "permission to release problem",
	ResourceUnavailable:               "resource unavailable",
	UnrecognizedDialoguePortionID:     "unrecognized dialogue portion ID",
	BadlyStructuredDialoguePortion:    "badly structured dialogue portion",
	MissingDialoguePortion:            "missing dialogue portion",
	InconsistentDialoguePortion:       "inconsistent dialogue portion",
}

func (c AbortCause) String() string {
	switch {
	case c == 0:
		return "user abort"
	case int(c) < len(causeNames):
		return causeNames[c]
	}
	return fmt.Sprintf("cause %d", uint8(c))
}

// Problem is why a component was rejected: a problem type, then a specifier.
type Problem uint16

// The problems of the general, invoke, result and error types. Those of the
// transaction type, 05, have the first six abort causes as their specifiers.
const (
	UnrecognizedComponentType       Problem = 0x0101
	IncorrectComponentPortion       Problem = 0x0102
	BadlyStructuredComponentPortion Problem = 0x0103
	IncorrectComponentCoding        Problem = 0x0104
	DuplicateInvokeID               Problem = 0x0201
	UnrecognizedOperation           Problem = 0x0202
	IncorrectInvokeParameter        Problem = 0x0203
	UnrecognizedInvokeCorrelationID Problem = 0x0204
	UnrecognizedResultCorrelationID Problem = 0x0301
	UnexpectedResult                Problem = 0x0302
	IncorrectResultParameter        Problem = 0x0303
	UnrecognizedErrorCorrelationID  Problem = 0x0401
	UnexpectedReturnError           Problem = 0x0402
	UnrecognizedError               Problem = 0x0403
	UnexpectedError                 Problem = 0x0404
	IncorrectErrorParameter         Problem = 0x0405

	transactionProblem Problem = 0x0500
)

var problemNames = map[Problem]string{
	UnrecognizedComponentType:       "general: unrecognized component type",
	IncorrectComponentPortion:       "general: incorrect component portion",
	BadlyStructuredComponentPortion: "general: badly structured component portion",
	IncorrectComponentCoding:        "general: incorrect component coding",
	DuplicateInvokeID:               "invoke: duplicate invoke ID",
	UnrecognizedOperation:           "invoke: unrecognized operation",
	IncorrectInvokeParameter:        "invoke: incorrect parameter",
	UnrecognizedInvokeCorrelationID: "invoke: unrecognized correlation ID",
	UnrecognizedResultCorrelationID: "result: unrecognized correlation ID",
	UnexpectedResult:                "result: unexpected result",
	IncorrectResultParameter:        "result: incorrect parameter",
	UnrecognizedErrorCorrelationID:  "error: unrecognized correlation ID",
	UnexpectedReturnError:           "error: unexpected return error",
	UnrecognizedError:               "error: unrecognized error",
	UnexpectedError:                 "error: unexpected error",
	IncorrectErrorParameter:         "error: incorrect parameter",
}

func (p Problem) String() string {
	if name, ok := problemNames[p]; ok {
		return name
	}
	if p > transactionProblem && p <= transactionProblem|Problem(ResourceUnavailable) {
		return "transaction: " + AbortCause(p).String()
	}
	return fmt.Sprintf("problem %04X", uint16(p))
}

func (t PackageType) String() string {
	switch t {
	case Unidirectional:
		return "Unidirectional"
	case QueryWithPermission:
		return "QueryWithPermission"
	case QueryWithoutPermission:
		return "QueryWithoutPermission"
	case Response:
		return "Response"
	case ConversationWithPermission:
		return "ConversationWithPermission"
	case ConversationWithoutPermission:
		return "ConversationWithoutPermission"
	case Abort:
		return "Abort"
	}
	return fmt.Sprintf("package type %02X", uint8(t))
}

func (t ComponentType) String() string {
	switch t {
	case InvokeLast:
		return "InvokeLast"
	case ReturnResultLast:
		return "ReturnResultLast"
	case ReturnError:
		return "ReturnError"
	case Reject:
		return "Reject"
	case InvokeNotLast:
		return "InvokeNotLast"
	case ReturnResultNotLast:
		return "ReturnResultNotLast"
	}
	return fmt.Sprintf("component type %02X", uint8(t))
}
