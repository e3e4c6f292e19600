//go:build !unix

package widefasthttp

import "net"

// Here there is no way to ask a socket without reading from it, so no request counts as aborted.

func hasClosed(net.Conn) bool { return false }
func isBroken(net.Conn) bool  { return false }
