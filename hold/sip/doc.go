// Package sip holds the rules of Communication Hold (3GPP TS 24.410) over the
// offer/answer model of RFC 3264. It does no I/O and knows no SIP transaction:
// session descriptions go in and come out, and the caller carries them in
// re-INVITE or UPDATE.
//
// A user agent keeps a [Session] for each dialog. A server between two user
// agents follows their exchanges with [Holds].
package sip
