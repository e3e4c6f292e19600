package main

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"example.com/wide/wideecho"
	"github.com/labstack/echo/v4"
)

func onEcho() http.Handler {
	server := echo.New()
	middleware, err := wideecho.New(options)
	check(err)
	server.Use(middleware)
	server.HTTPErrorHandler = func(err error, c echo.Context) {
		if errors.Is(err, errMapped) {
			c.String(http.StatusBadRequest, "mapped")
		}
	}
	server.Match([]string{"GET", "HEAD"}, "/users/:id", func(c echo.Context) error {
		showUser(c.Request().Context())
		return c.String(http.StatusOK, "ok")
	})
	server.GET("/status/:code", func(c echo.Context) error {
		status, _ := strconv.Atoi(c.Param("code"))
		return c.NoContent(status)
	})
	server.GET("/redirect", func(c echo.Context) error { return c.Redirect(http.StatusFound, "/users/1") })
	server.GET("/not-found", func(echo.Context) error { return echo.ErrNotFound })
	server.GET("/socket", func(c echo.Context) error { return acceptSocket(c.Response(), c.Request()) })
	server.POST("/echo", func(c echo.Context) error {
		body, err := io.ReadAll(c.Request().Body)
		if err != nil {
			return err
		}
		noteEcho(c.Request().Context(), string(body))
		return c.String(http.StatusOK, string(body))
	})
	for path, work := range plainRoutes {
		server.GET(path, func(c echo.Context) error {
			if err := work(c.Request().Context()); err != nil {
				return err
			}
			return c.String(http.StatusOK, "ok")
		})
	}
	for path, stream := range streams {
		server.GET(path, func(c echo.Context) error { return stream(c.Request().Context(), flushing{c.Response()}) })
	}
	return server
}
