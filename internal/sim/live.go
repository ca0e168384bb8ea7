package sim

// HasParty reports whether a party has exactly that name.
func (n *Network) HasParty(name string) bool { return n.parties[name] != nil }

// PartyCount counts the parties.
func (n *Network) PartyCount() int { return len(n.parties) }
