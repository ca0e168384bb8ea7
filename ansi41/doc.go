// Package ansi41 encodes and decodes the TIA/EIA-41 (ANSI-41) MAP operations
// that call delivery, handoff, authentication and Answer Hold use.
//
// Parameter values are small, comparable and hold no pointers. Each invoke and
// each result is a struct of them, and a [Codec] turns it into the content of a
// TCAP parameter set and back.
package ansi41

// Optional holds a parameter that may be absent. The zero value is absent.
type Optional[T any] struct {
	Value   T
	Present bool
}

// Some returns a parameter that is present.
func Some[T any](v T) Optional[T] { return Optional[T]{Value: v, Present: true} }

// Get returns the value and whether it is present.
func (o Optional[T]) Get() (T, bool) { return o.Value, o.Present }

// Or returns the value, or fallback if it is absent.
func (o Optional[T]) Or(fallback T) T {
	if o.Present {
		return o.Value
	}
	return fallback
}
