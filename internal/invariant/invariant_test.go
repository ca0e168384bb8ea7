package invariant_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/scenario"
)

// Each of these orders ends with an AH invocation that has crossed a late message.
// That the invariants can fail is shown by the planted faults of package explore.
func TestLateMessagesBreakNoInvariant(t *testing.T) {
	const waiting = "alice calls bob, bob answers, bob hands off to b, carol calls bob, "
	for name, steps := range map[string]string{
		"a flash crosses the order to ring": waiting + "delay next FlashRequest by 1s, bob answer-holds, alice hangs up, wait 1s",
		"the order to ring comes last":      waiting + "delay next InformationForward by 1s, alice hangs up, bob answer-holds, wait 1s",
		"a withdrawal is on its way":        "carol calls bob, delay next QualificationDirective by 1s, bob loses AH, bob answer-holds",
		"a directive outlasts its timer": "delay next QualificationDirective by 21s, bob gains CW, bob loses AH, wait 1m, " +
			"carol calls bob, bob answer-holds",
		"the anchor is not where the mobile has registered": "alice calls bob, bob hands off to b, delay next RoutingRequest by 1s, " +
			"carol calls bob, alice hangs up, wait 1s, bob loses AH, wait 5s, bob answer-holds",
	} {
		t.Run(name, func(t *testing.T) {
			file := "subscribers: {bob: {features: [AH, CW]}}\nsteps:\n- " + strings.ReplaceAll(steps, ", ", "\n- ") +
				"\n- expect: {carol: ah-held}\n- expect-invariants: all\n"
			all, err := scenario.Parse("late.yaml", file)
			require.NoError(t, err)
			result, err := scenario.Run(all[0])
			require.NoError(t, err)
			require.Empty(t, result.Problems)
		})
	}
}
