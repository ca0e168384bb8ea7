package config

import (
	"errors"
	"fmt"
	"slices"
)

// Type describes a value of a file, and reads it as a V.
type Type[V any] struct {
	Shape
	Read func(*Node) (V, error)
}

// Shape is what the JSON Schema and the manual say of a value.
type Shape struct {
	// Says names the value in errors and tables, such as "a duration".
	Says string
	Kind Kind
	// JSON lists the JSON types that a scalar may have; the default is a string.
	JSON []string
	// Words lists the values of a scalar, or the keys of a mapping without Keys.
	Words   []string
	Pattern string
	// Range bounds an integer.
	Range *[2]int64
	// Keys describes a mapping with fixed keys, and Of the items or values of any other.
	Keys []KeyShape
	Of   *Shape
	// Filled refuses an empty list or mapping.
	Filled bool
	// Either lists the forms of a value that has several.
	Either []Shape
}

// KeyShape describes one key.
type KeyShape struct {
	Name, Doc string
	Required  bool
	Shape     Shape
}

// Field is a key of a mapping that is read into a T.
type Field[T any] struct {
	KeyShape
	read func(*T, *Node) error
	// finish, if set, runs once all the keys of the T have been read.
	finish func(*T) error
}

// Key describes a key whose value is stored where at points.
func Key[T, V any](name, doc string, t Type[V], at func(*T) *V) Field[T] {
	return KeyFunc(name, doc, t, func(to *T, v V) error { *at(to) = v; return nil })
}

// KeyFunc describes a key whose value is given to set. An error gets the value's place.
func KeyFunc[T, V any](name, doc string, t Type[V], set func(*T, V) error) Field[T] {
	return Field[T]{KeyShape: KeyShape{Name: name, Doc: doc, Shape: t.Shape}, read: func(to *T, n *Node) error {
		v, err := t.Read(n)
		if err != nil {
			return err
		}
		return n.Wrap(set(to, v))
	}}
}

// Required returns the field as one that must be given.
func Required[T any](f Field[T]) Field[T] {
	f.Required = true
	return f
}

// Within returns the fields of a part as fields of the whole.
func Within[T, P any](part func(*T) *P, fields ...Field[P]) []Field[T] {
	whole := make([]Field[T], len(fields))
	for i, f := range fields {
		whole[i] = Field[T]{KeyShape: f.KeyShape, read: func(to *T, n *Node) error { return f.read(part(to), n) }}
		if f.finish != nil {
			whole[i].finish = func(to *T) error { return f.finish(part(to)) }
		}
	}
	return whole
}

// Group describes a key that holds further keys of the same T.
func Group[T any](name, doc string, fields ...Field[T]) Field[T] {
	return Field[T]{KeyShape: KeyShape{Name: name, Doc: doc, Shape: objectShape(fields)}, read: func(to *T, n *Node) error {
		return readFields(to, n, fields)
	}}
}

// Object is a mapping with fixed keys. They are read in the order of the fields,
// whatever their order in the file.
func Object[T any](fields ...Field[T]) Type[T] {
	return Type[T]{objectShape(fields), func(n *Node) (v T, err error) {
		err = readFields(&v, n, fields)
		return v, err
	}}
}

func objectShape[T any](fields []Field[T]) Shape {
	shape := Shape{Says: "keys", Kind: Mapping}
	for _, f := range fields {
		shape.Keys = append(shape.Keys, f.KeyShape)
	}
	return shape
}

func readFields[T any](to *T, n *Node, fields []Field[T]) error {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	if n.Kind != Empty {
		if err := n.want(Mapping, "keys such as "+names[0]); err != nil {
			return err
		}
	}
	given := make(map[string]*Node, len(n.Entries))
	for _, e := range n.Entries {
		name, err := Find("key", e.Key.Text, names)
		if err != nil {
			return e.Key.Wrap(err)
		}
		given[name] = e.Value
	}
	for _, f := range fields {
		if value := given[f.Name]; value != nil {
			if err := f.read(to, value); err != nil {
				return err
			}
		} else if f.Required {
			return n.Errorf("the key %q is missing", f.Name)
		}
	}
	for _, f := range fields {
		if f.finish != nil {
			if err := f.finish(to); err != nil {
				return err
			}
		}
	}
	return nil
}

// List is a list. One item may stand for a list of one.
func List[V any](item Type[V]) Type[[]V] {
	shape := Shape{Says: "a list, each " + item.Says, Kind: Sequence, Of: &item.Shape}
	return Type[[]V]{shape, func(n *Node) ([]V, error) {
		items := n.Items
		if n.Kind == Scalar || n.Kind == Mapping {
			items = []*Node{n}
		}
		list := make([]V, 0, len(items))
		for _, n := range items {
			v, err := item.Read(n)
			if err != nil {
				return nil, err
			}
			list = append(list, v)
		}
		return list, nil
	}}
}

// Map is a mapping whose keys the user chooses, such as names. Says is what they are.
func Map[V any](says string, value Type[V]) Type[[]Entry[V]] {
	shape := Shape{Says: says + ", each with " + value.Says, Kind: Mapping, Of: &value.Shape}
	return Type[[]Entry[V]]{shape, func(n *Node) ([]Entry[V], error) {
		if n.Kind != Empty {
			if err := n.want(Mapping, shape.Says); err != nil {
				return nil, err
			}
		}
		entries := make([]Entry[V], 0, len(n.Entries))
		for _, e := range n.Entries {
			v, err := value.Read(e.Value)
			if err != nil {
				return nil, err
			}
			entries = append(entries, Entry[V]{e.Key, v})
		}
		return entries, nil
	}}
}

// Table is a mapping whose keys are among some words, each a kind of thing.
func Table[K ~string, V any](kind string, keys []K, value Type[V]) Type[map[K]V] {
	t := Convert(Map(kind+"s", value), func(entries []Entry[V]) (map[K]V, error) {
		table := make(map[K]V, len(entries))
		for _, e := range entries {
			key, err := Find(kind, e.Key.Text, keys)
			if err != nil {
				return nil, e.Key.Wrap(err)
			}
			table[key] = e.Value
		}
		return table, nil
	})
	t.Words = plainWords(keys)
	return t
}

// Convert reads a value as t does, and then checks or changes it. An error gets the value's place.
func Convert[V, W any](t Type[V], convert func(V) (W, error)) Type[W] {
	return Type[W]{t.Shape, func(n *Node) (w W, err error) {
		v, err := t.Read(n)
		if err != nil {
			return w, err
		}
		w, err = convert(v)
		return w, n.Wrap(err)
	}}
}

// Either reads a scalar in one way, and anything else in another.
func Either[V any](scalar, other Type[V]) Type[V] {
	shape := Shape{Says: fmt.Sprintf("%s, or %s", scalar.Says, other.Says), Either: []Shape{scalar.Shape, other.Shape}}
	return Type[V]{shape, func(n *Node) (V, error) {
		if n.Kind == Scalar || n.Kind == Empty {
			return scalar.Read(n)
		}
		return other.Read(n)
	}}
}

// Filled refuses an empty list or mapping, with a reason.
func Filled[V any](t Type[V], reason string) Type[V] {
	shape := t.Shape
	shape.Filled = true
	return Type[V]{shape, func(n *Node) (v V, err error) {
		if n.Kind != Scalar && len(n.Items)+len(n.Entries) == 0 {
			return v, n.Wrap(errors.New(reason))
		}
		return t.Read(n)
	}}
}

// Placed is a value with its place.
type Placed[V any] struct {
	Place
	Value V
}

// WithPlace keeps the place of a value, for an error that can only be found later.
func WithPlace[V any](t Type[V]) Type[Placed[V]] {
	return Type[Placed[V]]{t.Shape, func(n *Node) (Placed[V], error) {
		v, err := t.Read(n)
		return Placed[V]{n.Place, v}, err
	}}
}

func plainWords[S ~string](words []S) []string {
	plain := make([]string, len(words))
	for i, w := range words {
		plain[i] = string(w)
	}
	return slices.Clip(plain)
}
