// Package auth is the signature function that a mobile and its authentication
// centre share.
package auth

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
)

// Signer answers a unique challenge.
type Signer interface {
	// Sign returns the 18-bit response to a 24-bit challenge.
	Sign(key features.Key, min ansi41.MIN, esn ansi41.ESN, challenge uint32) uint32
}

// Keyed is the built-in Signer: HMAC-SHA-256, cut to 18 bits. It is not CAVE, and
// no real mobile computes it.
type Keyed struct{}

// Sign implements Signer.
func (Keyed) Sign(key features.Key, min ansi41.MIN, esn ansi41.ESN, challenge uint32) uint32 {
	sum := Derive(key, "AUTHU", min, uint64(esn)<<32|uint64(challenge))
	return binary.BigEndian.Uint32(sum[:]) >> 14
}

// Derive returns eight octets that only a holder of the key can foresee. Values
// for different purposes are unrelated.
func Derive(key features.Key, purpose string, min ansi41.MIN, input uint64) [8]byte {
	mac := hmac.New(sha256.New, key[:])
	mac.Write(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte(purpose), uint64(min)), input))
	return [8]byte(mac.Sum(nil))
}
