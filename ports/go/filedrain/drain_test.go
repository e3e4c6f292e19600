package filedrain

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/wide"
	"example.com/wide/widetest"
)

var today = time.Date(2026, 3, 3, 23, 0, 0, 0, time.UTC)

func open(t *testing.T, options Options) (*Drain, wide.OneLineLog) {
	drain, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { drain.Close() })
	drain.now = func() time.Time { return today }
	return drain, widetest.New(t, wide.WithDrains(drain)).Log(t.Context())
}

func write(t *testing.T, folder string, files map[string]string) {
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func read(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheDefaultFolderIsMadeAndIgnoredByGit(t *testing.T) {
	t.Chdir(t.TempDir())
	drain, log := open(t, Options{})
	log.Info("first")
	os.RemoveAll(".wide")
	log.Info("second")
	drain.now = func() time.Time { return today.Add(time.Hour) }
	log.Info("third")
	if !strings.Contains(read(t, ".wide/logs/2026-03-03.jsonl"), "second") || !strings.Contains(read(t, ".wide/logs/2026-03-04.jsonl"), "third") ||
		read(t, ".wide/logs/.gitignore") != "*\n" {
		t.Error("a file has the wrong content")
	}
}

func TestSeveralWritersRotateAndLoseNothing(t *testing.T) {
	folder := t.TempDir()
	var writers sync.WaitGroup
	for range 4 {
		_, log := open(t, Options{Dir: folder, FileBytes: 8000})
		writers.Add(1)
		go func() {
			defer writers.Done()
			for range 200 {
				log.Info("a")
			}
		}()
	}
	writers.Wait()
	lines := 0
	for _, file := range listFiles(folder) {
		text := read(t, file.path)
		if len(text) > 9000 { // Each writer may add a line to a file that has just filled.
			t.Errorf("%s has %d bytes", file.path, len(text))
		}
		for line := range strings.Lines(text) {
			if lines++; !json.Valid([]byte(line)) {
				t.Errorf("not JSON: %q", line)
			}
		}
	}
	if lines != 800 {
		t.Errorf("got %d lines", lines)
	}
}

func TestOnlyWidesOwnOldFilesAreDeleted(t *testing.T) {
	const own = `{"wide":1}` + "\n"
	for keepFiles, want := range map[int]string{0: "01-02 03-01.2 03-01.10 03-03", 2: "01-02 03-01.10 03-03"} {
		folder := t.TempDir()
		write(t, folder, map[string]string{"2026-01-01.jsonl": own, "2026-01-02.jsonl": "{}\n", "2026-03-01.2.jsonl": own, "2026-03-01.10.jsonl": own})
		_, log := open(t, Options{Dir: folder, KeepFiles: keepFiles})
		log.Info("a")
		var names []string
		for _, file := range listFiles(folder) {
			names = append(names, strings.TrimSuffix(filepath.Base(file.path), ".jsonl")[len("2026-"):])
		}
		if !slices.Equal(names, strings.Fields(want)) || read(t, folder, ".gitignore") == "*\n" {
			t.Errorf("got %v, want %s", names, want)
		}
	}
}

func TestHalfALineIsEnded(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, map[string]string{"2026-03-03.jsonl": `{"wide":1,"ti`})
	_, log := open(t, Options{Dir: folder})
	log.Info("a")
	log.Info("b")
	if lines := strings.Split(read(t, folder, "2026-03-03.jsonl"), "\n"); len(lines) != 4 || !json.Valid([]byte(lines[1])) {
		t.Errorf("got %q", lines)
	}
}

func TestWrongOptionIsNamed(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, map[string]string{"file": ""})
	for field, options := range map[string]Options{
		"Dir": {Dir: filepath.Join(folder, "file")}, "FileBytes": {FileBytes: 1}, "KeepDays": {KeepDays: -1}, "KeepFiles": {KeepFiles: -1},
	} {
		var fault *wide.ConfigError
		if _, err := New(options); !errors.As(err, &fault) || fault.Field != field {
			t.Errorf("for %s, got %v", field, err)
		}
	}
}
