package main

import (
	"errors"
	"io"
	"net"
	"strconv"
	"strings"

	"example.com/wide/widefasthttp"
	"github.com/valyala/fasthttp"
)

func onFastHTTP() *fasthttp.Server {
	middleware, err := widefasthttp.New(widefasthttp.Options{
		RequestOptions: options,
		Route: func(c *fasthttp.RequestCtx) string {
			route, _ := c.UserValue("route").(string)
			return route
		},
		ErrorHandler: func(c *fasthttp.RequestCtx, err error) bool {
			if errors.Is(err, errMapped) {
				c.Error("mapped", fasthttp.StatusBadRequest)
			}
			return errors.Is(err, errMapped)
		},
	})
	check(err)
	return &fasthttp.Server{Handler: middleware(widefasthttp.Handler(dispatch)), ReadBufferSize: 16 << 10}
}

// dispatch leaves the template in a user value, as routers for fasthttp do.
func dispatch(c *fasthttp.RequestCtx) error {
	path := string(c.Path())
	c.SetUserValue("route", path)
	switch {
	case strings.HasPrefix(path, "/users/"):
		c.SetUserValue("route", "/users/{id}")
		showUser(c)
		c.SetBodyString("ok")
	case strings.HasPrefix(path, "/status/"):
		c.SetUserValue("route", "/status/{code}")
		status, _ := strconv.Atoi(strings.TrimPrefix(path, "/status/"))
		c.SetStatusCode(status)
	case path == "/redirect":
		c.Redirect("/users/1", fasthttp.StatusFound)
	case path == "/not-found":
		c.NotFound()
	case path == "/echo":
		noteEcho(c, string(c.PostBody()))
		c.SetBody(c.PostBody())
	case path == "/socket":
		acceptFastSocket(c)
	case plainRoutes[path] != nil:
		c.SetBodyString("ok")
		return plainRoutes[path](widefasthttp.Context(c))
	case streams[path] != nil:
		widefasthttp.Stream(c, streams[path])
	default:
		c.RemoveUserValue("route")
		c.NotFound()
	}
	return nil
}

func acceptFastSocket(c *fasthttp.RequestCtx) {
	c.SetStatusCode(fasthttp.StatusSwitchingProtocols)
	c.Response.Header.Set("Connection", "Upgrade")
	c.Response.Header.Set("Upgrade", "websocket")
	c.Response.Header.Set("Sec-WebSocket-Accept", socketAccept(string(c.Request.Header.Peek("Sec-WebSocket-Key"))))
	c.Hijack(func(connection net.Conn) { io.Copy(io.Discard, connection) })
}
