package filedrain

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"example.com/wide/internal/console"
)

type logFile struct {
	path, day string
	part      int
}

func dayOf(t time.Time) string { return t.UTC().Format(time.DateOnly) }

func newLogFile(folder, day string, part int) logFile {
	name := day
	if part > 0 {
		name += "." + strconv.Itoa(part)
	}
	return logFile{filepath.Join(folder, name+".jsonl"), day, part}
}

var fileName = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)(?:\.([1-9]\d{0,8}))?\.jsonl$`)

// listFiles returns the files of a folder that have such a name, oldest first.
func listFiles(folder string) (files []logFile) {
	entries, _ := os.ReadDir(folder) // A folder that cannot be read may still be written.
	for _, entry := range entries {
		if match := fileName.FindStringSubmatch(entry.Name()); match != nil {
			part, _ := strconv.Atoi(match[2]) // The first has none.
			files = append(files, newLogFile(folder, match[1], part))
		}
	}
	slices.SortFunc(files, func(a, b logFile) int { return cmp.Or(cmp.Compare(a.day, b.day), a.part-b.part) })
	return files
}

// makeFolder also keeps the logs out of git, and nothing else that the folder holds.
func makeFolder(folder string) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	ignored := filepath.Join(folder, ".gitignore")
	if _, err := os.Stat(ignored); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	pattern := "????-??-??*.jsonl\n"
	if entries, err := os.ReadDir(folder); err == nil && len(entries) == 0 {
		pattern = "*\n"
	}
	return os.WriteFile(ignored, []byte(pattern), 0o666)
}

// checkFolder makes the folder, and tries whether a file can be made in it.
func checkFolder(folder string) error {
	if err := makeFolder(folder); err != nil {
		return err
	}
	trial, err := os.CreateTemp(folder, ".trial")
	if err != nil {
		return err
	}
	return errors.Join(trial.Close(), os.Remove(trial.Name()))
}

func deleteOld(files []logFile, current logFile, firstDay string, keepFiles int) {
	others := slices.DeleteFunc(files, func(file logFile) bool { return file == current || !isWides(file.path) })
	for i, file := range others {
		if file.day < firstDay || keepFiles > 0 && len(others)-i >= keepFiles {
			if err := os.Remove(file.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				console.Warn("an old log file could not be deleted: %v", err)
			}
		}
	}
}

// isWides looks at a file's start, since other loggers name their files by the day too.
func isWides(path string) bool {
	const start = `{"wide":`
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, int64(len(start))))
	return string(head) == start
}
