package wide_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
)

// fullDisk cuts its first write short.
type fullDisk struct {
	bytes.Buffer
	hasFailed bool
}

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.hasFailed {
		return d.Buffer.Write(p)
	}
	d.hasFailed = true
	size, _ := d.Buffer.Write(p[:10])
	return size, errors.New("no space left")
}

func TestFailingDrainIsCountedAndHarmsNoOther(t *testing.T) {
	var disk fullDisk
	broken := wide.DrainFunc(func(*wide.Event) error { panic("no") })
	r := widetest.New(t, wide.WithDrains(broken, wide.WriterDrain(&disk)))
	r.Log(t.Context()).Info("one")
	r.Log(t.Context()).Info("two")
	stats := r.Stats()
	if want := []wide.Counts{{Dropped: 2}, {Delivered: 1, Dropped: 1}}; !slices.Equal(stats.Drains, want) || stats.Kept != 2 || stats.Dropped != 3 {
		t.Errorf("got %+v", stats)
	}
	if lines := strings.Split(disk.String(), "\n"); len(lines) != 3 || !strings.HasPrefix(lines[1], `{"wide":1,`) {
		t.Errorf("the torn line spoils the next: %q", lines)
	}
}
