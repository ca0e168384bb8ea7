package store

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
)

func TestSubscribersSurviveARestart(t *testing.T) {
	bob := features.Subscriber{
		Name: "bob'; --", MIN: 125550101, ESN: 0x82000001, MDN: ansi41.MustNumber("5550101"), Key: features.Key{1, 2, 3},
		Features: features.NewSet(features.AH, features.DND), Accept: []ansi41.Number{ansi41.MustNumber("911")},
		Forward: features.Forwarding{CFB: ansi41.MustNumber("*86")},
		Delivery: features.Delivery{
			NoAnswerTime: 9 * time.Second, AlertCode: ansi41.Some(ansi41.AlertCode{Cadence: ansi41.CadenceLong}),
			Triggers: ansi41.TerminationTriggers{Busy: ansi41.TriggerLaunch},
		},
	}
	dir := t.TempDir()
	s := open(t, dir)
	require.NoError(t, s.PutSubscribers(features.Subscriber{MIN: bob.MIN}, features.Subscriber{MIN: 2}))
	require.NoError(t, s.PutSubscribers(bob))
	require.NoError(t, s.DeleteSubscriber(2))

	execute(t, s.db, `PRAGMA max_page_count = 1`)
	many := make([]features.Subscriber, 500)
	for i := range many {
		many[i].MIN = bob.MIN + ansi41.MIN(i)
	}
	require.ErrorContains(t, s.PutSubscribers(many...), "disk is full")
	require.NoError(t, s.Close())

	got, err := open(t, dir).Subscribers()
	require.NoError(t, err)
	require.Equal(t, []features.Subscriber{bob}, got)
}
