package api

import (
	"net/http"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/msc"
)

// Calls is what one local node is doing. Only an MSC lists its calls one by one.
type Calls struct {
	Node    string       `json:"node"`
	Count   int          `json:"count"`
	Calls   []msc.Call   `json:"calls,omitzero"`
	Mobiles []msc.Mobile `json:"mobiles,omitzero"`
}

func (h handlers) calls(w http.ResponseWriter, r *http.Request) error {
	list, err := node.Ask(r.Context(), h.process, func(n *sim.Network) ([]Calls, error) {
		list := []Calls{}
		for _, config := range n.Nodes() {
			engine := n.Engine(config.Name)
			if engine == nil {
				continue
			}
			at := Calls{Node: config.Name, Count: engine.Resources().Calls}
			if m, ok := engine.(*msc.MSC); ok {
				at.Calls, at.Mobiles = m.Calls(), m.Mobiles()
			}
			if at.Count+len(at.Mobiles) > 0 {
				list = append(list, at)
			}
		}
		return list, nil
	})
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, list)
}
