package features

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
)

var number = ansi41.MustNumber

func TestEachFeatureStandsAlone(t *testing.T) {
	for _, f := range All() {
		require.Equal(t, []Feature{f}, NewSet(f).List())
		require.Equal(t, slices.DeleteFunc(All(), func(g Feature) bool { return g == f }), NewSet(All()...).Without(f).List())
	}
	require.EqualValues(t, 0x30, NewSet(AH).Indicator()>>24&0x30, "AH-FA is in the fourth octet")
	require.Equal(t, NewSet().Indicator(), NewSet(DND).Indicator(), "DND lives in the HLR")
}

func TestJSONKeepsADeactivatedFeature(t *testing.T) {
	set := FromIndicator(0x25555555).With(DND) // AH is authorised but not active
	data, err := json.Marshal(set)
	require.NoError(t, err)
	require.JSONEq(t, `{"active": ["DND"], "cfi": "55555525"}`, string(data))
	var read Set
	require.NoError(t, json.Unmarshal(data, &read))
	require.Equal(t, set, read)
	require.ErrorContains(t, json.Unmarshal([]byte(`{"active": ["ah", "CFBB"]}`), &read), `did you mean "CFB"?`)
}

func TestTheOrderAtTheHLR(t *testing.T) {
	s := Subscriber{Features: NewSet(AH, SCA, PCA, DND), Password: number("1234"), Accept: []ansi41.Number{number("100")}}
	s.SetForward(CFU, number("911"))
	var unasked ansi41.Optional[ansi41.Number]
	friend, right := number("100"), ansi41.Some(s.Password)

	require.Equal(t, Decision{Action: Refuse, By: SCA}, s.Screen(number("200"), right))
	require.Equal(t, Decision{Action: Refuse, By: SCA}, s.Screen(ansi41.Number{}, right))
	require.Equal(t, Decision{Action: AskPassword, By: PCA}, s.Screen(friend, unasked))
	require.Equal(t, Decision{Action: Refuse, By: PCA}, s.Screen(friend, ansi41.Some(number("123"))))
	require.Equal(t, Decision{Action: Forward, By: CFU, To: number("911")}, s.Screen(friend, right))
	s.Features = s.Features.Without(CFU)
	require.Equal(t, Decision{Action: Refuse, By: DND}, s.Screen(friend, right))
	s.Features = s.Features.Without(DND)
	require.Equal(t, Decision{Action: Deliver}, s.Screen(friend, right))
	s.Password = ansi41.Number{}
	require.Equal(t, Refuse, s.Screen(friend, ansi41.Some(s.Password)).Action, "no password lets nobody in")
}

func TestCFDComesLast(t *testing.T) {
	s := Subscriber{Features: NewSet(CFNA)} // active, but with no number
	require.Equal(t, Refuse, s.Redirect(ansi41.RedirectBusy).Action)
	s.SetForward(CFB, number("1"))
	s.SetForward(CFD, number("2"))
	require.Equal(t, Decision{Action: Forward, By: CFB, To: number("1")}, s.Redirect(ansi41.RedirectBusy))
	require.Equal(t, Decision{Action: Forward, By: CFD, To: number("2")}, s.Redirect(ansi41.RedirectNoAnswer))
}

func TestARefusedBatchChangesNothing(t *testing.T) {
	bob := Subscriber{Name: "bob", MIN: 2125550101, ESN: 1}
	for want, bad := range map[string]Subscriber{
		`same ESN as "bob"`:    {MIN: 3, ESN: 1},
		`same number as "bob"`: {MIN: 3, ESN: 3, MDN: number("2125550101")},
		"same MIN":             {MIN: 2, ESN: 3},
		"ten digits":           {MIN: 1e10, ESN: 3},
		"1000 at most":         {MIN: 3, ESN: 3, Accept: make([]ansi41.Number, MaxListed+1)},
		"whole seconds":        {MIN: 3, ESN: 3, Delivery: Delivery{NoAnswerTime: 256 * time.Second}},
	} {
		store := NewStore()
		require.NoError(t, store.Put(bob))
		changed := bob
		changed.Features = NewSet(AH)
		require.ErrorContains(t, store.Put(changed, Subscriber{MIN: 2, ESN: 2}, bad), want)
		require.Equal(t, []*Subscriber{&bob}, slices.Collect(store.All()))
	}
}

func TestIndexesFollowChanges(t *testing.T) {
	store := NewStore()
	require.NoError(t, store.Put(Subscriber{MIN: 1, ESN: 1, MDN: number("55")}, Subscriber{MIN: 2, ESN: 2, MDN: number("555")}))
	require.NoError(t, store.Put(Subscriber{MIN: 1, ESN: 2, MDN: number("555")}, Subscriber{MIN: 2, ESN: 1, MDN: number("55")}))
	require.EqualValues(t, 2, store.ByNumber(number("55")).MIN)
	require.EqualValues(t, 1, store.ByESN(2).MIN)
	require.Nil(t, store.ByNumber(number("5")), "a prefix is not a number")
	require.True(t, store.Delete(2))
	require.False(t, store.Delete(2))
	require.Nil(t, store.ByESN(1))
}

func TestAKeyIsNeverPrinted(t *testing.T) {
	key, err := ParseKey("0xABABABAB abababab")
	require.NoError(t, err)
	require.EqualValues(t, 0xAB, key[7])
	printed := fmt.Sprintf("%v %+v", key, Subscriber{Key: key})
	require.NotContains(t, printed, "171")
	_, err = ParseKey("ABAB")
	require.EqualError(t, err, "a key is 16 hexadecimal digits")
}
