// Command release builds the release archives and their checksums. Run it from the
// module's root:
//
//	go run ./internal/release
package main

import (
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	program = "msc-ah"
	source  = "./cmd/" + program
)

// shipped matches what an archive holds beside the program.
var shipped = []string{"README.md", "LICENSE*", "docs", "schema", "scenarios/*.yaml"}

var (
	validVersion = regexp.MustCompile(`^[\w.+-]+$`)
	licenceFile  = regexp.MustCompile(`(?i)^(.*-)?(licen[cs]e|copying|notice|patents)(-.*|\.txt|\.md)?$`)
)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "dist", "the `folder` for the archives")
	version := flag.String("version", "", "the `version`; the default is what git describe gives")
	targets := flag.String("targets", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64", "the `systems` to build for")
	flag.Parse()
	if err := release(*out, *version, strings.Split(*targets, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(out, version string, targets []string) error {
	if version == "" {
		described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return fmt.Errorf("%w; give -version", err)
		}
		version = described
	}
	if !validVersion.MatchString(version) {
		return fmt.Errorf("the version %q cannot be part of a file's name", version)
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums strings.Builder
	for _, target := range targets {
		name, archive, err := buildArchive(version, target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o644); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, name))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

func output(env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}

func buildArchive(version, target string) (name string, archive []byte, err error) {
	system, arch, _ := strings.Cut(target, "/")
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	executable, extension, pack := program, ".tar.gz", packTar
	if system == "windows" {
		executable, extension, pack = program+".exe", ".zip", packZip
	}
	binary, err := compile(env, version)
	if err != nil {
		return "", nil, err
	}
	notices, err := licences(env)
	if err != nil {
		return "", nil, err
	}
	files, err := documents()
	if err != nil {
		return "", nil, err
	}
	files = append(files, file{executable, 0o755, binary}, file{"THIRD-PARTY-NOTICES.txt", 0o644, notices})
	folder := strings.Join([]string{program, version, system, arch}, "_")
	archive, err = pack(folder, files)
	return folder + extension, archive, err
}

func compile(env []string, version string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", program)
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only scratch
	path := filepath.Join(scratch, program)
	if _, err := output(env, "go", "build", "-trimpath", "-ldflags", "-s -w -X main.release="+version, "-o", path, source); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func documents() (files []file, err error) {
	add := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		files = append(files, file{filepath.ToSlash(path), 0o644, content})
		return err
	}
	for _, pattern := range shipped {
		paths, _ := filepath.Glob(pattern) // the patterns are well formed
		for _, path := range paths {
			if err := filepath.WalkDir(path, add); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

// licences gathers the licence of each module that the program links, as most ask of a binary.
func licences(env []string) ([]byte, error) {
	listed, err := output(env, "go", "list", "-deps", "-f", `{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}`, source)
	goRoot, rootErr := output(nil, "go", "env", "GOROOT")
	if err := cmp.Or(err, rootErr); err != nil {
		return nil, err
	}
	folders := map[string]string{"Go": goRoot}
	for line := range strings.Lines(listed) {
		if module, folder, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			folders[module] = folder
		}
	}
	var notices []byte
	for _, module := range slices.Sorted(maps.Keys(folders)) {
		entries, err := os.ReadDir(folders[module])
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.IsDir() || !licenceFile.MatchString(e.Name()) })
		if len(entries) == 0 {
			log.Printf("warning: %s has no licence file", module)
		}
		for _, entry := range entries {
			content, err := os.ReadFile(filepath.Join(folders[module], entry.Name()))
			if err != nil {
				return nil, err
			}
			notices = fmt.Appendf(notices, "==== %s: %s ====\n\n%s\n", module, entry.Name(), content)
		}
	}
	return notices, nil
}
