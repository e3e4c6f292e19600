//go:build !unix

package console

import "os"

// Write writes all of p.
func Write(file *os.File, p []byte) (int, error) { return file.Write(p) }
