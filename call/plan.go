package call

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
)

// Route sends the numbers that start with Prefix to a node.
type Route struct {
	Prefix ansi41.Number
	// Length, if above zero, limits the route to numbers of so many digits.
	Length int
	// To is the node at which the numbers end. The HLR stands for mobiles.
	To ss7.PointCode
}

// Plan is a numbering plan. The longest prefix wins, and a number with no route
// is a mobile's. The zero value, like a nil Plan, has no routes.
type Plan struct {
	routes map[string][]Route
	// lengths holds the length of every prefix, in rising order.
	lengths []int
}

// Add adds a route. It wins over any earlier one with the same prefix.
func (p *Plan) Add(r Route) {
	if p.routes == nil {
		p.routes = map[string][]Route{}
	}
	prefix := r.Prefix.String()
	p.routes[prefix] = append(p.routes[prefix], r)
	if i, found := slices.BinarySearch(p.lengths, len(prefix)); !found {
		p.lengths = slices.Insert(p.lengths, i, len(prefix))
	}
}

// Lookup returns the node at which a number ends.
func (p *Plan) Lookup(n ansi41.Number) (ss7.PointCode, bool) {
	if p == nil {
		return 0, false
	}
	var buffer [ansi41.MaxDigits]byte
	digits, _ := n.AppendText(buffer[:0])
	for _, length := range slices.Backward(p.lengths) {
		if length > len(digits) {
			continue
		}
		for _, r := range slices.Backward(p.routes[string(digits[:length])]) {
			if r.Length == 0 || r.Length == len(digits) {
				return r.To, true
			}
		}
	}
	return 0, false
}
