package hlr

import (
	"encoding/binary"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/auth"
	"example.com/msc-ah/internal/engine/dialog"
)

// onAuthentication orders a unique challenge for a flash, and provides the SMEKEY
// of a call that is being set up.
func (h *HLR) onAuthentication(x *dialog.Exchange) {
	var invoke ansi41.AuthenticationRequest
	if !x.Decode(&invoke) {
		return
	}
	s := h.config.Subscribers.ByMIN(invoke.MIN)
	if s == nil || s.ESN != invoke.ESN {
		x.Result(&ansi41.AuthenticationRequestResult{DenyAccess: ansi41.Some(ansi41.DenyIdentity)})
		return
	}
	// The engine has no random source, so each value is derived from the key and a count.
	h.challenges++
	nonce := h.config.Epoch<<20 + h.challenges
	var result ansi41.AuthenticationRequestResult
	if invoke.SystemAccessType == ansi41.SystemAccessFlashRequest {
		octets := auth.Derive(s.Key, "RANDU", s.MIN, nonce)
		random := binary.BigEndian.Uint32(octets[:]) >> 8
		result.RANDU, result.AUTHU = ansi41.Some(random), ansi41.Some(h.config.Signer.Sign(s.Key, s.MIN, s.ESN, random))
	} else if s.Encrypt && invoke.SystemCapabilities&ansi41.CanEncryptSignaling != 0 {
		result.SMEKey = ansi41.Some(ansi41.SMEKey(auth.Derive(s.Key, "SMEKEY", s.MIN, nonce)))
	}
	x.Result(&result)
}

func (h *HLR) onStatusReport(x *dialog.Exchange) {
	var invoke ansi41.AuthenticationStatusReport
	if !x.Decode(&invoke) || h.subscriber(x, invoke.MIN, invoke.ESN) == nil {
		return
	}
	var result ansi41.AuthenticationStatusReportResult
	if outcome, ok := invoke.UniqueChallengeReport.Get(); ok && outcome != ansi41.ChallengeSuccessful {
		result.DenyAccess = ansi41.Some(ansi41.DenyUniqueChallenge)
	}
	x.Result(&result)
}
