//go:build unix

package widefasthttp

import (
	"crypto/tls"
	"net"
	"syscall"
)

// fasthttp does not tell a handler that its client has left, so the socket is asked.

// hasClosed reports whether the client has closed its side.
func hasClosed(connection net.Conn) bool {
	return probe(connection, func(fd int) bool {
		size, _, err := syscall.Recvfrom(fd, make([]byte, 1), syscall.MSG_PEEK) // Go's sockets never block.
		return err == nil && size == 0 || err == syscall.ECONNRESET
	})
}

// isBroken reports whether the client refused what it was sent. One that read it all, and then closed, did not.
func isBroken(connection net.Conn) bool {
	return probe(connection, func(fd int) bool {
		_, err := syscall.Write(fd, nil)
		return err == syscall.EPIPE || err == syscall.ECONNRESET
	})
}

func probe(connection net.Conn, ask func(fd int) bool) (answer bool) {
	if secure, ok := connection.(*tls.Conn); ok {
		connection = secure.NetConn()
	}
	socket, ok := connection.(syscall.Conn)
	if !ok {
		return false
	}
	raw, err := socket.SyscallConn()
	return err == nil && raw.Control(func(fd uintptr) { answer = ask(int(fd)) }) == nil && answer
}
