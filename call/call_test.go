package call

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
)

func TestTheLongestPrefixWins(t *testing.T) {
	var plan Plan
	for i, r := range []struct {
		prefix string
		length int
	}{{"555", 0}, {"55501", 7}, {"9", 0}, {"9", 0}} {
		plan.Add(Route{Prefix: ansi41.MustNumber(r.prefix), Length: r.length, To: ss7.PointCode(i + 1)})
	}
	for digits, want := range map[string]ss7.PointCode{"5550100": 2, "55501000": 1, "555": 1, "55": 0, "911": 4, "": 0} {
		got, routed := plan.Lookup(ansi41.MustNumber(digits))
		require.Equal(t, want, got, digits)
		require.Equal(t, want != 0, routed, digits)
	}
	_, routed := (*Plan)(nil).Lookup(ansi41.MustNumber("911"))
	require.False(t, routed)
}

func TestWhatAFlashAsksFor(t *testing.T) {
	points := CodePoints{Retrieve: 9}.WithDefaults()
	for _, test := range []struct {
		digits  string
		feature ansi41.CDMAFeatureIndicator // 0 for none
		want    Request
	}{
		{"", 0, PlainFlash}, {"", 3, InvokeAH}, {"", 9, RetrieveAH}, {"", 4, PlainFlash},
		{"*45", 0, InvokeAH}, {"*450", 0, RetrieveAH}, {"*4500", 0, DialledFlash}, {"*450", 3, InvokeAH}, {"*45", 7, InvokeAH},
	} {
		feature := ansi41.Optional[ansi41.CDMAFeatureIndicator]{Value: test.feature, Present: test.feature != 0}
		require.Equal(t, test.want, points.Request(ansi41.MustNumber(test.digits), feature), "%+v", test)
	}
}
