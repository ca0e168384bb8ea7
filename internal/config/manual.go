package config

import (
	"fmt"
	"strings"
)

// Inner returns the shape of a list's items or a map's values, or else the shape itself.
func (s Shape) Inner() Shape {
	for s.Of != nil {
		s = *s.Of
	}
	return s
}

// Key returns the shape of a key of the Inner shape. It panics if there is none.
func (s Shape) Key(name string) Shape {
	for _, key := range s.Inner().Keys {
		if key.Name == name {
			return key.Shape
		}
	}
	panic("config: no key " + name)
}

// Markdown returns the keys of the Inner shape as a table, with the keys within them
// to the given depth.
func (s Shape) Markdown(depth int) string {
	var out strings.Builder
	out.WriteString("| Key | Value | Meaning |\n|---|---|---|\n")
	s.writeRows(&out, "", depth)
	return out.String()
}

func (s Shape) writeRows(out *strings.Builder, prefix string, depth int) {
	for _, key := range s.Inner().Keys {
		if key.Doc == "" {
			continue
		}
		doc, says := key.Doc, key.Shape.Says
		if key.Required {
			doc = "Required. " + doc
		}
		if words := key.Shape.Words; key.Shape.Kind == Scalar && words != nil && len(words) <= 8 {
			says = "`" + strings.Join(words, "`, `") + "`"
		}
		fmt.Fprintf(out, "| `%s%s` | %s | %s |\n", prefix, key.Name, says, strings.ReplaceAll(doc, `"*`, `"\*`))
		if depth > 0 {
			key.Shape.writeRows(out, prefix+key.Name+".", depth-1)
		}
	}
}
