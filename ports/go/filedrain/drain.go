// Package filedrain writes events to files that rotate, by default in .wide/logs,
// where the wide command looks when it is given no file.
package filedrain

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"example.com/wide"
)

// Options configure [New]. A zero field has its default.
type Options struct {
	Dir       string // the folder, which is made if need be: .wide/logs
	FileBytes int64  // the size at which the day's next file is begun: 100,000,000
	KeepDays  int    // after how many days a file is deleted: 30
	KeepFiles int    // how many files are kept at the most: no limit
}

// A Drain appends NDJSON to <Dir>/<UTC date>.jsonl, then <UTC date>.1.jsonl and so on, with one
// write for each event. No file is ever renamed, and each choice follows from the folder alone,
// so several processes may share it, in any of wide's languages.
type Drain struct {
	options Options
	now     func() time.Time

	mu       sync.Mutex
	current  logFile
	file     *os.File // nil until the next write opens it
	identity fs.FileInfo
	// wholeAt and tornAt are sizes at which the file is known to end with a line, and inside one.
	wholeAt, tornAt int64
}

// New returns a drain, or a [*wide.ConfigError] if an option is wrong or the folder cannot be written.
func New(options Options) (*Drain, error) {
	options.FileBytes, options.KeepDays = cmp.Or(options.FileBytes, 100_000_000), cmp.Or(options.KeepDays, 30)
	switch {
	case options.FileBytes < 1024:
		return nil, &wide.ConfigError{Field: "FileBytes", Fix: "must be at least 1024"}
	case options.KeepDays < 0:
		return nil, &wide.ConfigError{Field: "KeepDays", Fix: "must not be negative"}
	case options.KeepFiles < 0:
		return nil, &wide.ConfigError{Field: "KeepFiles", Fix: "must not be negative"}
	}
	d := &Drain{options: options, now: time.Now}
	var err error
	if d.options.Dir, err = filepath.Abs(cmp.Or(options.Dir, ".wide/logs")); err == nil {
		err = checkFolder(d.options.Dir)
	}
	if err != nil {
		return nil, &wide.ConfigError{Field: "Dir", Fix: "must be a folder that can be written: " + err.Error()}
	}
	return d, nil
}

// Write appends one event.
func (d *Drain) Write(event *wide.Event) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	line := event.Line()
	size, err := d.ready(int64(len(line)))
	if err != nil {
		return err
	}
	if size != d.wholeAt && d.isTorn(size) {
		line = append([]byte{'\n'}, line...)
	}
	if _, err = d.file.Write(line); err == nil {
		d.wholeAt = size + int64(len(line))
	}
	return err
}

// Close lets go of the open file. Nothing is buffered, so a program need not call it. A later event opens the file again.
func (d *Drain) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.closeFile()
}

func (d *Drain) closeFile() (err error) {
	if d.file != nil {
		err, d.file = d.file.Close(), nil
	}
	return err
}

// ready opens the file that has room for so many more bytes, and returns its size.
func (d *Drain) ready(bytes int64) (size int64, err error) {
	now := d.now()
	day := dayOf(now)
	hasRoom := func(status fs.FileInfo) bool { return status.Size() == 0 || status.Size()+bytes <= d.options.FileBytes }
	if d.file != nil && d.current.day == day {
		// Asking by name also shows whether the file has been moved or deleted.
		if status, err := os.Stat(d.current.path); err == nil && os.SameFile(status, d.identity) && hasRoom(status) {
			return status.Size(), nil
		}
	}
	_ = d.closeFile() // Each of its writes has reported for itself.
	if err := makeFolder(d.options.Dir); err != nil {
		return 0, err
	}
	files := listFiles(d.options.Dir)
	d.current = newLogFile(d.options.Dir, day, 0)
	for _, each := range files {
		if each.day == day {
			d.current = each
		}
	}
	if status, err := os.Stat(d.current.path); err == nil && !hasRoom(status) {
		d.current = newLogFile(d.options.Dir, day, d.current.part+1)
	}
	if d.file, err = os.OpenFile(d.current.path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o600); err != nil {
		return 0, err
	}
	if d.identity, err = d.file.Stat(); err != nil {
		return 0, errors.Join(err, d.closeFile())
	}
	d.wholeAt, d.tornAt = 0, 0
	deleteOld(files, d.current, dayOf(now.AddDate(0, 0, -min(d.options.KeepDays, 100_000))), d.options.KeepFiles)
	return d.identity.Size(), nil
}

// isTorn reports whether a failed write or a killed process has left half a line.
func (d *Drain) isTorn(size int64) bool {
	// Half a line must stay as it is for this many milliseconds, to be no other writer's work in progress.
	const settle = 20
	last := []byte{0}
	for waited := 0; size != d.tornAt; waited++ {
		if _, err := d.file.ReadAt(last, size-1); err != nil || last[0] == '\n' {
			return false
		}
		time.Sleep(time.Millisecond)
		if status, err := d.file.Stat(); err == nil && status.Size() != size {
			size, waited = status.Size(), 0
		} else if waited == settle {
			d.tornAt = size
		}
	}
	return size > 0
}
