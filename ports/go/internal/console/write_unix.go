//go:build unix

package console

import (
	"os"
	"syscall"
	"time"
)

// Write writes all of p. Unlike [os.File.Write], it returns EPIPE for a
// standard stream whose reader has died, instead of ending the process.
func Write(file *os.File, p []byte) (written int, err error) {
	raw, err := file.SyscallConn()
	if err != nil {
		return 0, err
	}
	if closed := raw.Write(func(fd uintptr) bool {
		for written < len(p) && err == nil {
			switch n, failure := syscall.Write(int(fd), p[written:]); failure {
			case nil:
				written += n
			case syscall.EINTR:
			case syscall.EAGAIN:
				// Another process may have made the pipe non-blocking, unknown to Go's poller.
				time.Sleep(time.Millisecond)
			default:
				err = failure
			}
		}
		return true
	}); closed != nil {
		return written, closed
	}
	return written, err
}
