package api

import (
	"errors"
	"fmt"
	"net/http"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
)

// MaxSteps is the most steps in one request.
const MaxSteps = 1000

// Actions is a request for one step, or for several.
type Actions struct {
	Step  string   `json:"step,omitzero"`
	Steps []string `json:"steps,omitzero"`
}

// Outcome is the reply to Actions.
type Outcome struct {
	// Done counts the steps that were carried out.
	Done int `json:"done"`
	// Error is that of the first of Failed.
	Error  string       `json:"error,omitzero"`
	Failed []FailedStep `json:"failed,omitzero"`
}

// FailedStep is a step that could not be carried out. Index counts from 0.
type FailedStep struct {
	Index int    `json:"index"`
	Error string `json:"error"`
}

func (a *Actions) parse() ([]sim.Action, error) {
	steps := a.Steps
	switch {
	case (a.Step == "") == (len(steps) == 0):
		return nil, errors.New(`give one of "step" and "steps", as in {"step": "alice calls bob"}`)
	case len(steps) > MaxSteps:
		return nil, fmt.Errorf("%d steps are too many: the limit is %d", len(steps), MaxSteps)
	case a.Step != "":
		steps = []string{a.Step}
	}
	actions := make([]sim.Action, len(steps))
	for i, step := range steps {
		var err error
		if actions[i], err = scenario.ParseAction(step); err != nil {
			return nil, err
		}
	}
	return actions, nil
}

func (h handlers) act(w http.ResponseWriter, r *http.Request) error {
	var request Actions
	if err := readJSON(r, maxBody, &request); err != nil {
		return err
	}
	actions, err := request.parse()
	if err != nil {
		return err
	}
	errs, err := h.process.Do(r.Context(), actions...)
	if err != nil {
		return err
	}
	outcome, status := Outcome{}, http.StatusOK
	for i, err := range errs {
		if err == nil {
			outcome.Done++
			continue
		}
		if outcome.Failed == nil {
			outcome.Error, status = err.Error(), statusOf(err)
		}
		outcome.Failed = append(outcome.Failed, FailedStep{i, err.Error()})
	}
	return reply(w, status, outcome)
}

// Party is how a party stands, as far as this process knows.
type Party struct {
	Name       string        `json:"name"`
	Number     ansi41.Number `json:"number"`
	Subscriber bool          `json:"subscriber"`
	At         string        `json:"at,omitzero"`
	State      call.State    `json:"state"`
	Hears      call.Sound    `json:"hears,omitzero"`
}

func (h handlers) party(w http.ResponseWriter, r *http.Request) error {
	s, err := h.process.Party(r.Context(), r.PathValue("name"))
	if errors.Is(err, node.ErrUnknownParty) {
		return statusError{err, http.StatusNotFound}
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, Party{s.Name, s.Number, s.Subscriber, s.At, s.State, s.Hears})
}
