package wide

import (
	"fmt"
	"slices"
	"strconv"
)

// Level says how much an event or a line matters. The zero value is [LevelInfo].
type Level int8

// The levels, in rising order.
const (
	LevelTrace Level = iota - 2
	LevelDebug
	LevelInfo
	LevelWarn
	LevelError
	LevelFatal
	// LevelSilent is a threshold above every level. No event has it.
	LevelSilent
)

var levelNames = []string{"trace", "debug", "info", "warn", "error", "fatal", "silent"}

// ParseLevel returns the level that [Level.String] spells so.
func ParseLevel(name string) (Level, error) {
	if i := slices.Index(levelNames, name); i >= 0 {
		return LevelTrace + Level(i), nil
	}
	return LevelInfo, fmt.Errorf("wide: unknown level %q: use one of %v", name, levelNames)
}

// String returns the level's name, such as "warn".
func (l Level) String() string {
	if l < LevelTrace || l > LevelSilent {
		return "Level(" + strconv.Itoa(int(l)) + ")"
	}
	return levelNames[l-LevelTrace]
}

// MarshalText implements [encoding.TextMarshaler].
func (l Level) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler] with [ParseLevel].
func (l *Level) UnmarshalText(name []byte) (err error) {
	*l, err = ParseLevel(string(name))
	return err
}

// clamped returns the nearest level that an event can have.
func (l Level) clamped() Level { return min(max(l, LevelTrace), LevelFatal) }
