package ansi41

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/msc-ah/internal/dict"
)

// Family is the operation family of TIA/EIA-41 in a private TCAP operation code.
const Family = 9

// Operation is an operation specifier.
type Operation uint8

// The operations that have types in this package.
const (
	OpFacilitiesDirective            Operation = 2
	OpMobileOnChannel                Operation = 3
	OpHandoffBack                    Operation = 4
	OpFacilitiesRelease              Operation = 5
	OpQualificationRequest           Operation = 6
	OpQualificationDirective         Operation = 7
	OpResetCircuit                   Operation = 10
	OpRegistrationNotification       Operation = 13
	OpRegistrationCancellation       Operation = 14
	OpLocationRequest                Operation = 15
	OpRoutingRequest                 Operation = 16
	OpFeatureRequest                 Operation = 17
	OpTransferToNumberRequest        Operation = 23
	OpRedirectionRequest             Operation = 24
	OpHandoffToThird                 Operation = 25
	OpFlashRequest                   Operation = 26
	OpAuthenticationRequest          Operation = 28
	OpFacilitiesDirective2           Operation = 36
	OpHandoffBack2                   Operation = 37
	OpHandoffToThird2                Operation = 38
	OpAuthenticationDirectiveForward Operation = 39
	OpAuthenticationStatusReport     Operation = 40
	OpInformationForward             Operation = 43
	OpInterSystemAnswer              Operation = 44
	OpInterSystemPage2               Operation = 45
	OpInterSystemSetup               Operation = 46
	OpRemoteUserInteractionDirective Operation = 50
	OpInformationBackward            Operation = 57
)

// ParseOperation reads an operation's name, in any letter case, or its specifier.
func ParseOperation(s string) (Operation, error) {
	text := strings.TrimSpace(s)
	if n, err := strconv.ParseUint(text, 10, 8); err == nil {
		return Operation(n), nil
	}
	for specifier := range 256 {
		if op := dict.LookupOperation(uint8(specifier)); op != nil && strings.EqualFold(op.Name, text) {
			return Operation(specifier), nil
		}
	}
	return 0, fmt.Errorf("operation %q: want a name such as FlashRequest, or a specifier such as 26", s)
}

// String returns the operation's name, or its specifier if it has none.
func (o Operation) String() string {
	if op := dict.LookupOperation(uint8(o)); op != nil {
		return op.Name
	}
	return strconv.Itoa(int(o))
}

// MarshalText writes what String returns.
func (o Operation) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads what ParseOperation reads.
func (o *Operation) UnmarshalText(text []byte) (err error) {
	*o, err = ParseOperation(string(text))
	return err
}

// ErrorCode is the private error code of a RETURN ERROR.
type ErrorCode uint8

// The error codes.
const (
	UnrecognizedMIN ErrorCode = iota + 0x81
	UnrecognizedESN
	MINHLRMismatch
	OperationSequenceProblem
	ResourceShortage
	OperationNotSupported
	TrunkUnavailable
	ParameterError
	SystemFailure
	UnrecognizedParameterValue
	FeatureInactive
	MissingParameter
)

func (e ErrorCode) String() string { return dict.Errors.Of(uint8(e)) }
