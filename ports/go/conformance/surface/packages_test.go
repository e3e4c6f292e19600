// Package surface holds the port to its recorded API, and the README to the port.
package surface

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

const module = "example.com/wide"

// compiled returns an importer of the port and all that it depends on, and the port's public packages.
func compiled(t *testing.T) (imports types.Importer, public []string) {
	args := []string{"list", "-export", "-deps", "-f", "{{if ne .Name `main`}}{{.ImportPath}} {{.Export}}{{end}}"}
	// With the flag of this test's own build, everything is in the cache.
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	list := exec.Command("go", append(args, module+"/...")...)
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
		folder, isOurs := strings.CutPrefix(path, module)
		isPrivate := func(name string) bool { return strings.HasPrefix(folder, name) }
		if isOurs && !slices.ContainsFunc([]string{"/internal", "/bench", "/conformance"}, isPrivate) {
			public = append(public, path)
		}
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(files[path]) }
	return importer.ForCompiler(token.NewFileSet(), "gc", open), public
}
