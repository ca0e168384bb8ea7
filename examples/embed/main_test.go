package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRun(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(&out))
	for _, want := range []string{"1m0s   2125550101 is idle", "1m50s  2125550101 is two-way", ",60000,guard-expired\n", ",20000,retrieved\n"} {
		require.Contains(t, out.String(), want)
	}
}
