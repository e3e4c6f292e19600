// Package console writes to the standard streams.
package console

import (
	"fmt"
	"os"

	"example.com/wide/internal/text"
)

// Warn reports one of the library's own troubles on standard error.
func Warn(format string, args ...any) {
	// There is nowhere left to report a failure.
	_, _ = Write(os.Stderr, []byte("wide: "+text.Printable(fmt.Sprintf(format, args...))+"\n"))
}

// IsTerminal reports whether file is a character device.
func IsTerminal(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
