package sim

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
)

// maxVoiceHops bounds a voice path; forwarding and transfer make none so long.
const maxVoiceHops = 64

// Source is where the sound at a port comes from.
type Source struct {
	call.Voice
	// Node makes the sound, into Port. Both are empty, and Voice.Through is set,
	// when the path leaves this process.
	Node string
	Port call.Port
}

// Listen follows a voice path from what a local node sends into a port.
func (n *Network) Listen(name string, port call.Port) Source {
	nd, _ := n.findNode(name, "")
	return n.listen(nd, port)
}

// listenTrunk follows a voice path from what a node receives on one of its trunks.
func (n *Network) listenTrunk(at *node, trunk call.Port) Source {
	if peer := n.byPointCode[trunk.Peer]; peer != nil && peer.engine != nil {
		return n.listen(peer, call.Port{Peer: at.PointCode, CIC: trunk.CIC})
	}
	return Source{Voice: call.Voice{Through: trunk}}
}

func (n *Network) listen(at *node, port call.Port) Source {
	for range maxVoiceHops {
		if at == nil || at.engine == nil {
			break
		}
		voice := at.engine.Voice(port)
		if voice.Through.Peer == 0 {
			return Source{Voice: voice, Node: at.Name, Port: port}
		}
		peer := n.byPointCode[voice.Through.Peer]
		if peer == nil || peer.engine == nil {
			return Source{Voice: voice}
		}
		at, port = peer, call.Port{Peer: at.PointCode, CIC: voice.Through.CIC}
	}
	return Source{Voice: call.Voice{Sound: call.Silence}}
}

// enter sends tones to the node that makes the sound.
func (n *Network) enter(source Source, digits ansi41.Number) {
	if nd, err := n.findNode(source.Node, ""); err == nil {
		n.post(nd, call.Keypad{Port: source.Port, Digits: digits})
	}
}
