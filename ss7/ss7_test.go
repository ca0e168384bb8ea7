package ss7_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ss7"
)

func TestPointCodeText(t *testing.T) {
	for _, text := range []string{"1-2-3", "1.2.3", " 001-002-003 "} {
		pc, err := ss7.ParsePointCode(text)
		require.NoError(t, err)
		require.Equal(t, ss7.PointCode(0x010203), pc)
		require.Equal(t, "1-2-3", pc.String())
	}
	for text, cause := range map[string]string{
		"":        "want network-cluster-member",
		"1-2":     "want network-cluster-member",
		"1-2-256": `"256" is not a number from 0 to 255`,
		"1--3":    `"" is not a number`,
	} {
		_, err := ss7.ParsePointCode(text)
		require.ErrorContains(t, err, cause, text)
	}
}
