package scenario

import (
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/invariant"
	"example.com/msc-ah/internal/report"
)

func init() { expectations = append(expectations, expectInvariants) }

func expectInvariants() expectation {
	return expect("expect-invariants", "`all`: the invariants of `explore` have held after each step so far, and would hold to the end of the calls.",
		config.WithPlace(config.OneOf("choice of invariants", "all")), func(_ *config.Setup, want config.Placed[string]) (check, error) {
			return func(r *run) []report.Problem {
				// The check ends every call, so it is made on a network of its own.
				switch broken, err := r.verify(); {
				case err != nil:
					return problem(want.Place, "", "%v", err)
				case broken != nil:
					return problem(want.Place, "", "broken invariant %s", broken)
				}
				return nil
			}, nil
		})
}

// verify plays the steps so far again, with the invariants watched.
func (r *run) verify() (*invariant.Violation, error) {
	w, err := invariant.New(r.Scenario.Config)
	if err != nil {
		return nil, err
	}
	(&run{Result: r.Result, net: w.Network}).register()
	left := len(r.headings) - 1 // each step that acts has a heading
	for _, s := range r.Scenario.Steps {
		if s.check != nil || left == 0 {
			continue
		}
		left--
		if err := w.Play(s.Apply); err != nil {
			return nil, err
		}
	}
	return w.Finish(), nil
}
