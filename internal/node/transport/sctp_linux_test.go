//go:build !386

package transport

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/internal/wiretest"
)

func TestNoDataOnStreamZero(t *testing.T) {
	_, err := (&sctpStream{streams: 1}).Write(wiretest.Hex("01000101 00000008"))
	assert.ErrorIs(t, err, errOneStream)
}
