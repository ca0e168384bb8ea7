package scenario

import (
	"slices"
	"strconv"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/config"
)

// number gives the digits that an expectation means, which for a party made on first
// use are known only once the scenario runs.
type number func(*run) string

// bindNumber reads digits, the name of a party, or none.
func bindNumber(setup *config.Setup, word string) (number, error) {
	switch {
	case strings.EqualFold(word, none):
		word = none
	case config.IsNumber(word):
		digits, err := ansi41.ParseNumber(word)
		if err != nil {
			return nil, err
		}
		word = digits.String()
	default:
		p, err := setup.Party(word)
		return func(r *run) string { return r.status(p.Text).Number.String() }, err
	}
	return func(*run) string { return word }, nil
}

// shown is one part of what a mobile is expected to show.
type shown struct {
	what, want string
	isNumber   bool
	get        func(call.Display) string
}

func displayType() config.Type[[]shown] {
	key := func(name, doc string, t config.Type[string], isNumber bool, get func(call.Display) string) config.Field[[]shown] {
		return config.KeyFunc(name, doc, t, func(parts *[]shown, want string) error {
			*parts = append(*parts, shown{name + " ", want, isNumber, get})
			return nil
		})
	}
	party := config.Text("a name, digits or none")
	flag := config.Convert(config.Bool(), func(b bool) (string, error) { return strconv.FormatBool(b), nil })
	alert := config.Convert(config.AlertCode(), func(c ansi41.AlertCode) (string, error) { return alertText(c), nil })
	return config.Filled(config.Object(
		key("number", "The calling number.", party, true, func(d call.Display) string { return d.Caller.Number.String() }),
		key("name", "The calling name.", config.Text("text or none"), false, func(d call.Display) string { return d.Caller.Name }),
		key("restricted", "The caller has asked not to be shown.", flag, false, func(d call.Display) string { return strconv.FormatBool(d.Caller.Restricted) }),
		key("called", "The called number.", party, true, func(d call.Display) string { return d.Called.String() }),
		key("alert-code", "How the mobile rings.", alert, false, func(d call.Display) string { return alertText(d.AlertCode) }),
	), cannotFail)
}

func alertText(c ansi41.AlertCode) string {
	return c.String() + ", action " + strconv.Itoa(int(c.Action))
}

func expectDisplay() expectation {
	return expectOfParties("expect-display", "What each mobile was shown for its latest incoming call.", displayType(),
		func(setup *config.Setup, p config.Party, parts []shown) (_ comparison, err error) {
			wanted := make([]number, len(parts))
			for i, part := range parts {
				if wanted[i] = func(*run) string { return part.want }; part.isNumber {
					if wanted[i], err = bindNumber(setup, part.want); err != nil {
						return nil, err
					}
				}
			}
			return func(r *run, party string) string {
				wrong := make([]string, len(parts))
				for i, part := range parts {
					wrong[i] = differs(part.what, wanted[i](r), part.get(r.status(party).Display))
				}
				return strings.Join(slices.DeleteFunc(wrong, func(s string) bool { return s == "" }), "; ")
			}, needMobile(p)
		})
}
