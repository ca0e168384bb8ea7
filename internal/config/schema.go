package config

import (
	"cmp"
	"encoding/json"
	"io"
)

// schema is the part of JSON Schema draft-07 that a Shape needs. Editors know that draft best.
type schema struct {
	Dialect       string             `json:"$schema,omitempty"`
	Title         string             `json:"title,omitempty"`
	Description   string             `json:"description,omitempty"`
	Type          []string           `json:"type,omitempty"`
	Enum          []string           `json:"enum,omitempty"`
	Pattern       string             `json:"pattern,omitempty"`
	Minimum       *int64             `json:"minimum,omitempty"`
	Maximum       *int64             `json:"maximum,omitempty"`
	MinItems      int                `json:"minItems,omitempty"`
	MinProperties int                `json:"minProperties,omitempty"`
	Items         *schema            `json:"items,omitempty"`
	Required      []string           `json:"required,omitempty"`
	Properties    map[string]*schema `json:"properties,omitempty"`
	PropertyNames *schema            `json:"propertyNames,omitempty"`
	Additional    *schema            `json:"additionalProperties,omitempty"`
	AnyOf         []*schema          `json:"anyOf,omitempty"`

	// never marks the schema that nothing fits.
	never bool
}

func (s *schema) MarshalJSON() ([]byte, error) {
	if s.never {
		return []byte("false"), nil
	}
	type plain schema
	return json.Marshal((*plain)(s))
}

// WriteSchema writes the JSON Schema of the shape. It allows the usual spellings, which
// are fewer than a file may use.
func (s Shape) WriteSchema(w io.Writer, title string) error {
	root := s.schema()
	root.Dialect, root.Title = "http://json-schema.org/draft-07/schema#", title
	out := json.NewEncoder(w)
	out.SetIndent("", " ")
	return out.Encode(root)
}

func (s Shape) schema() *schema {
	least := 0
	if s.Filled {
		least = 1
	}
	switch {
	case len(s.Either) > 0:
		out := &schema{}
		for _, form := range s.Either {
			out.AnyOf = append(out.AnyOf, form.schema())
		}
		return out
	case s.Kind == Sequence:
		list := &schema{Type: []string{"array"}, Items: s.Of.schema(), MinItems: least}
		if s.Of.Kind == Scalar {
			return &schema{AnyOf: []*schema{list, list.Items}}
		}
		return list
	case s.Kind == Mapping:
		return s.mappingSchema(least)
	case s.Words != nil:
		return &schema{Enum: s.Words}
	}
	out := &schema{Type: s.JSON, Pattern: s.Pattern}
	if out.Type == nil {
		out.Type = []string{"string"}
	}
	if s.Range != nil {
		out.Minimum, out.Maximum = &s.Range[0], &s.Range[1]
	}
	return out
}

func (s Shape) mappingSchema(least int) *schema {
	out := &schema{Type: []string{"object"}, MinProperties: least, Additional: &schema{never: true}, Properties: map[string]*schema{}}
	if s.Of != nil {
		out.Additional = s.Of.schema()
	}
	if s.Words != nil {
		out.PropertyNames = &schema{Enum: s.Words}
	}
	for _, key := range s.Keys {
		value := key.Shape.schema()
		value.Description = cmp.Or(key.Doc, key.Shape.Says)
		out.Properties[key.Name] = value
		if key.Required {
			out.Required = append(out.Required, key.Name)
		}
	}
	if !s.Filled && out.Required == nil {
		out.Type = append(out.Type, "null") // as in "bob:" with nothing after it
	}
	return out
}
