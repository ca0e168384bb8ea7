package q931

import (
	"fmt"
	"slices"
)

// Fault is what is wrong with a message's elements, in the terms of Q.931 5.8.6 and 5.8.7.
type Fault struct {
	// Cause is ElementMissing, ElementUnknown or ElementInvalid.
	Cause   CauseValue
	Element Element
	// Fatal is set if the receiver may not act on the message.
	Fatal  bool
	Reason string
}

func (f *Fault) Error() string {
	if f.Element.Offset == 0 {
		return fmt.Sprintf("Q.931 %s: %s", f.Element.Name(), f.Reason)
	}
	return fmt.Sprintf("Q.931 offset %d: %s: %s", f.Element.Offset, f.Element.Name(), f.Reason)
}

// Check returns the message's first fatal fault, else its first other fault, else nil.
// Elements named by also count as mandatory.
func (m Message) Check(also ...ElementID) *Fault {
	mandatory := slices.Concat(messages[m.Type].mandatory, also)
	for _, id := range mandatory {
		e, ok := m.find(id)
		if !ok {
			return &Fault{ElementMissing, Element{ID: id}, true, m.Type.String() + " must carry it"}
		}
		if _, err := e.Describe(); err != nil {
			return &Fault{ElementInvalid, e, true, err.Error()}
		}
	}
	var first *Fault
	for _, e := range m.Elements {
		fault := e.check()
		if fault != nil && fault.Fatal {
			return fault
		}
		if first == nil {
			first = fault
		}
	}
	return first
}

func (e Element) check() *Fault {
	_, known := e.kind()
	if !known && e.ID.mustComprehend() && e.Codeset == 0 {
		return &Fault{ElementMissing, e, true, "it is unknown, and marked as one that must be understood"}
	}
	if _, err := e.Describe(); err != nil {
		return &Fault{ElementInvalid, e, false, err.Error()}
	}
	if !known && e.Codeset == 0 {
		return &Fault{ElementUnknown, e, false, "it is unknown"}
	}
	return nil
}

// Report returns the cause that tells the sender of the fault, with the element as its diagnostic.
func (f *Fault) Report(from Location) Cause {
	return Cause{Value: f.Cause, Location: from, Diagnostic: []byte{byte(f.Element.ID)}}
}
