package config

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"example.com/msc-ah/internal/text"
)

// The limits of a file.
const (
	MaxSize   = 1 << 20 // bytes
	maxDepth  = 32      // levels of nesting
	maxValues = 200_000 // keys and values, with aliases expanded
	maxKeys   = 5_000   // in one mapping
	maxEmpty  = 10_000  // keys and items without a value
)

var fence = regexp.MustCompile("(?m)^```[a-zA-Z]* *$")

// ReadFile returns the documents of a file, in any encoding that package text reads.
func ReadFile(path string) ([]*Node, error) {
	content, err := text.ReadFile(path, MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

// Parse returns the documents of a text, less the empty ones. The name is for errors.
func Parse(name, content string) ([]*Node, error) {
	c := converter{file: name}
	if len(content) > MaxSize {
		return nil, c.at(nil).Errorf("%w: the limit is %d bytes", text.ErrTooLarge, MaxSize)
	}
	// Text that is pasted from a page comes with no-break spaces, or with the fence of its code block.
	content = fence.ReplaceAllString(strings.ReplaceAll(content, "\u00a0", " "), "") + "\n"
	c.lines = strings.Split(content, "\n")
	tokens := lexer.Tokenize(content)
	if err := c.screen(tokens); err != nil {
		return nil, err
	}
	var documents []*Node
	for _, part := range splitDocuments(tokens) {
		n, err := c.document(part)
		if err != nil {
			return nil, err
		}
		if n.Kind != Empty {
			documents = append(documents, n)
		}
	}
	return documents, nil
}

// converter turns the library's syntax tree into Nodes.
type converter struct {
	file    string
	lines   []string
	anchors map[string]*Node
	values  int
}

func (c *converter) at(t *token.Token) Place {
	if t == nil || t.Position == nil {
		return Place{File: c.file}
	}
	// The library places a value that runs over several lines at or after its end.
	if first, _, runsOn := strings.Cut(strings.TrimSpace(t.Origin), "\n"); runsOn && t.Type == token.StringType {
		for line := min(t.Position.Line, len(c.lines)); line > 0 && line >= t.Position.Line-strings.Count(t.Origin, "\n"); line-- {
			if strings.HasSuffix(c.lines[line-1], first) {
				return Place{c.file, line}
			}
		}
	}
	return Place{c.file, t.Position.Line}
}

// splitDocuments also drops comments and directives.
func splitDocuments(tokens token.Tokens) []token.Tokens {
	parts, directive := []token.Tokens{nil}, 0
	for _, t := range tokens {
		switch {
		case t.Type == token.DirectiveType:
			directive = t.Position.Line
		case t.Type == token.CommentType, t.Position.Line == directive:
		case t.Type == token.DocumentHeaderType, t.Type == token.DocumentEndType:
			parts = append(parts, nil)
		default:
			parts[len(parts)-1] = append(parts[len(parts)-1], t)
		}
	}
	return slices.DeleteFunc(parts, func(part token.Tokens) bool { return len(part) == 0 })
}

func (c *converter) document(tokens token.Tokens) (n *Node, err error) {
	defer func() {
		if recover() != nil { // the library does not promise to refuse every text politely
			n, err = nil, c.at(tokens[0]).Errorf("not valid YAML")
		}
	}()
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, c.syntaxError(syntax, tokens)
	} else if err != nil || len(file.Docs) != 1 {
		return nil, c.at(tokens[0]).Errorf("not valid YAML")
	}
	c.anchors = map[string]*Node{}
	return c.convert(file.Docs[0].Body, 0)
}

func (c *converter) syntaxError(err yaml.Error, tokens token.Tokens) error {
	message := text.Truncate(err.GetMessage(), 200)
	if strings.Contains(message, "\t") || strings.Contains(message, "tab character") {
		message = "it has a tab where YAML wants spaces"
	} else if strings.Contains(message, "non-map value") || strings.Contains(message, "in this context") {
		message += "; check the indentation here and on the next line, and put a value that holds a colon in quotes"
	}
	at := err.GetToken()
	if at == nil {
		at = tokens[0]
	}
	return c.at(at).Errorf("not valid YAML: %s", message)
}

func (c *converter) convert(from ast.Node, depth int) (*Node, error) {
	if from == nil {
		return &Node{Place: c.at(nil), size: 1}, nil
	}
	n := &Node{Place: c.at(from.GetToken()), size: 1}
	if depth > 2*maxDepth {
		return nil, n.Wrap(errTooDeep)
	}
	var err error
	switch from := from.(type) {
	case *ast.NullNode:
		if from.Token.Type != token.ImplicitNullType {
			n.Text = from.Token.Value
		}
	case *ast.AnchorNode:
		n, err = c.convert(from.Value, depth+1)
		c.anchors[from.Name.GetToken().Value] = n
		return n, err
	case *ast.AliasNode:
		return c.alias(n.Place, from.Value.GetToken().Value)
	case *ast.TagNode:
		if !strings.HasPrefix(from.Start.Value, "!!") {
			return nil, n.Errorf("YAML takes %q for a tag; put the value in quotes", short(from.Start.Value))
		}
		return c.convert(from.Value, depth+1)
	case *ast.MappingKeyNode:
		return c.convert(from.Value, depth+1)
	case *ast.SequenceNode:
		err = c.sequence(n, from.Values, depth)
	case *ast.MappingNode:
		err = c.mapping(n, from.Values, depth)
	case *ast.MappingValueNode:
		err = c.mapping(n, []*ast.MappingValueNode{from}, depth)
	case *ast.LiteralNode:
		n.Kind, n.Text = Scalar, strings.TrimSpace(from.Value.Value)
	default:
		n.Kind, n.Text = Scalar, unquote(strings.TrimSpace(from.GetToken().Value))
	}
	if err != nil {
		return nil, err
	}
	return n, c.count(n.Place, 1)
}

// unquote removes the curly quotes that a word processor puts for straight ones.
func unquote(s string) string {
	for _, pair := range [][2]string{{"“", "”"}, {"‘", "’"}} {
		if inner, ok := strings.CutPrefix(s, pair[0]); ok && strings.HasSuffix(inner, pair[1]) {
			return strings.TrimSuffix(inner, pair[1])
		}
	}
	return s
}

func (c *converter) count(at Place, values int) error {
	if c.values += values; c.values > maxValues {
		return at.Wrap(errTooManyValues)
	}
	return nil
}

func (c *converter) alias(at Place, name string) (*Node, error) {
	n := c.anchors[name]
	switch {
	case n != nil:
		return n, c.count(at, n.size)
	case dialled.MatchString(name):
		return nil, at.Errorf("YAML takes *%s for an alias; put it in quotes: \"*%[1]s\"", short(name))
	}
	return nil, at.Errorf("the alias *%s has no anchor &%[1]s before it", short(name))
}

func (c *converter) sequence(n *Node, items []ast.Node, depth int) error {
	n.Kind = Sequence
	for _, from := range items {
		item, err := c.convert(from, depth+1)
		if err != nil {
			return err
		}
		n.Items, n.size = append(n.Items, item), n.size+item.size
	}
	return nil
}

func (c *converter) mapping(n *Node, pairs []*ast.MappingValueNode, depth int) error {
	n.Kind = Mapping
	lines := make(map[string]int, len(pairs))
	var merged []*Node
	for _, pair := range pairs {
		key, value, err := c.pair(pair, depth)
		if err != nil {
			return err
		}
		n.size += 1 + value.size
		if line, seen := lines[fold(key.Text)]; seen {
			return key.Errorf("the key %q is given twice; it is also on line %d", short(key.Text), line)
		}
		lines[fold(key.Text)] = key.Line
		switch {
		case !pair.Key.IsMergeKey():
			n.Entries = append(n.Entries, Entry[*Node]{key, value})
		case value.Kind == Sequence:
			merged = value.Items
		default:
			merged = []*Node{value}
		}
	}
	for _, other := range merged {
		if err := other.want(Mapping, "keys with values after <<"); err != nil {
			return err
		}
		for _, e := range other.Entries {
			if _, seen := lines[fold(e.Key.Text)]; !seen {
				lines[fold(e.Key.Text)], n.Entries = e.Key.Line, append(n.Entries, e)
			}
		}
	}
	return nil
}

func (c *converter) pair(pair *ast.MappingValueNode, depth int) (Word, *Node, error) {
	key, err := c.convert(pair.Key, depth+1)
	if err != nil {
		return Word{}, nil, err
	}
	if key.Text == "" {
		return Word{}, nil, key.Errorf("a key must be a word")
	}
	value, err := c.convert(pair.Value, depth+1)
	if err != nil {
		return Word{}, nil, err
	}
	if value.Kind == Empty {
		value.Place = key.Place
	}
	return Word{key.Place, key.Text}, value, nil
}
