// Package scenario reads scenario files, and runs them on the virtual network.
//
// An access adds its steps to forms, its expectations to expectations, its states
// to states and its messages to protocols, from init in a file of its own.
package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

// maxFiles bounds the scenario files in one folder, with those below it.
const maxFiles = 10_000

// Scenario is a network, what happens on it, and what is expected.
type Scenario struct {
	Name, Description string
	// Place is where the scenario starts.
	Place  config.Place
	Config sim.Config
	Steps  []Step
}

// document is a scenario while it is being read.
type document struct {
	config.Setup
	Scenario
	steps [][]unbound
}

// unbound is a step whose names have yet to be checked.
type unbound func(*config.Setup) (Step, error)

var documentType = sync.OnceValue(func() config.Type[document] {
	fields := []config.Field[document]{
		config.Key("name", "What reports call the scenario. The default is the file's name.", config.Text("text"), func(d *document) *string { return &d.Name }),
		config.Key("description", "Any further text, such as the clause that it tests.", config.Text("text"), func(d *document) *string { return &d.Description }),
	}
	fields = append(fields, config.Sections(func(d *document) *config.Setup { return &d.Setup })...)
	steps := config.Filled(config.List(config.Either(actionType(), expectationType())), "the scenario has no steps")
	return config.Object(append(fields, config.Required(
		config.Key("steps", "What happens, and what is expected, in order.", steps, func(d *document) *[][]unbound { return &d.steps })))...)
})

// Shape describes a scenario file.
func Shape() config.Shape { return documentType().Shape }

func actionType() config.Type[[]unbound] {
	t := config.Convert(config.WithPlace(config.Parsed("a step", ParseStep)), func(p config.Placed[Step]) ([]unbound, error) {
		step := p.Value
		step.Place = p.Place
		return []unbound{func(setup *config.Setup) (Step, error) { return step.bind(setup) }}, nil
	})
	var patterns []string
	for _, f := range forms {
		patterns = append(patterns, f.expression(func(string) string { return ".+" }))
	}
	t.JSON, t.Pattern = nil, "^("+strings.Join(patterns, "|")+")$"
	return t
}

// bind checks the names of a step, and spells them as they were declared.
func (s Step) bind(setup *config.Setup) (_ Step, err error) {
	// A new caller is declared last, so that it cannot call itself into being.
	for _, name := range slices.Backward(s.form.slots()) {
		switch name {
		case "X":
			s.Party, err = s.bindActor(setup)
		case "Y":
			var p config.Party
			p, err = setup.Party(s.Target)
			s.Target = p.Text
		case "MSC":
			s.Target, err = setup.Node(s.Target, s.role())
		case "NODE":
			s.Node, err = setup.Node(s.Node, s.role())
		case "MESSAGE":
			m := message{from: s.Fault.From, to: s.Fault.To}
			err = m.bindEnds(setup)
			s.Fault.From, s.Fault.To = m.from, m.to
		}
		if err != nil {
			return s, s.Wrap(err)
		}
	}
	return s, nil
}

// role is the role of the nodes that the step can name, if it matters.
func (s Step) role() sim.Role {
	if s.Verb != "" || strings.Contains(s.form.pattern, "channel") {
		return sim.MSC
	}
	return ""
}

func (s Step) bindActor(setup *config.Setup) (string, error) {
	if _, known := setup.Lookup(s.Party); !known && s.Verb == sim.Calls {
		return s.Party, setup.Declare(config.Party{Word: config.Word{Place: s.Place, Text: s.Party}, Kind: config.Outside})
	}
	p, err := setup.Party(s.Party)
	if err == nil && s.form.only != nil && !slices.Contains(s.form.only, p.Kind) {
		err = fmt.Errorf("%q is %s; the step %q is for %s", p.Text, p.Kind, s.form.pattern, s.form.only[0])
	}
	return p.Text, err
}

// Parse reads the scenarios of a text, one for each YAML document. The file is for errors and reports.
func Parse(file, content string) ([]*Scenario, error) {
	documents, err := config.Parse(file, content)
	if err != nil {
		return nil, err
	}
	if len(documents) == 0 {
		return nil, fmt.Errorf("%s: holds no scenario", file)
	}
	all := make([]*Scenario, len(documents))
	for i, n := range documents {
		if all[i], err = read(n); err != nil {
			return nil, err
		}
		if all[i].Name == "" {
			all[i].Name = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
			if len(documents) > 1 {
				all[i].Name += fmt.Sprintf(" (%d)", i+1)
			}
		}
	}
	return all, nil
}

func read(n *config.Node) (*Scenario, error) {
	d, err := documentType().Read(n)
	if err != nil {
		return nil, err
	}
	s := d.Scenario
	s.Name = strings.Join(strings.Fields(s.Name), " ")
	s.Place, s.Config = n.Place, d.Setup.Config
	for _, bind := range slices.Concat(d.steps...) {
		step, err := bind(&d.Setup)
		if err != nil {
			return nil, err
		}
		s.Steps = append(s.Steps, step)
	}
	return &s, nil
}

// Load reads files, and the .yaml and .yml files in and below folders. The path "-" is
// standard input. The error has a line for each file at fault.
func Load(paths ...string) (all []*Scenario, err error) {
	var faults []error
	for _, path := range paths {
		files, err := filesOf(path)
		faults = append(faults, err)
		for _, file := range files {
			some, err := loadFile(file)
			all, faults = append(all, some...), append(faults, err)
		}
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	return all, nil
}

func loadFile(path string) ([]*Scenario, error) {
	if path == "-" {
		content, err := text.Read(os.Stdin, config.MaxSize)
		if err != nil {
			return nil, fmt.Errorf("stdin: %w", err)
		}
		return Parse("stdin", content)
	}
	content, err := text.ReadFile(path, config.MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

func filesOf(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // reading the file reports it
	}
	names, err := scenarioFiles(os.DirFS(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, name := range names {
		names[i] = filepath.Join(path, filepath.FromSlash(name))
	}
	return names, nil
}

// scenarioFiles leaves out hidden files and folders, such as an editor's.
func scenarioFiles(folder fs.FS) (names []string, err error) {
	err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		extension := strings.ToLower(filepath.Ext(name))
		switch {
		case err != nil:
			return err
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir() && (extension == ".yaml" || extension == ".yml"):
			if names = append(names, name); len(names) > maxFiles {
				return fmt.Errorf("too many scenario files: the limit is %d", maxFiles)
			}
		}
		return nil
	})
	if err == nil && len(names) == 0 {
		err = errors.New("the folder holds no .yaml or .yml file")
	}
	return names, err
}

// LoadFS reads the scenarios of an embedded folder. Their files are named with a prefix.
func LoadFS(folder fs.FS, prefix string) (all []*Scenario, err error) {
	names, err := scenarioFiles(folder)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		content, err := fs.ReadFile(folder, name)
		if err != nil {
			return nil, err
		}
		some, err := Parse(prefix+name, strings.ReplaceAll(string(content), "\r\n", "\n"))
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	return all, nil
}
