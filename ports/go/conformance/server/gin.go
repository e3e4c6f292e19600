package main

import (
	"errors"
	"net/http"
	"strconv"

	"example.com/wide/widegin"
	"github.com/gin-gonic/gin"
)

func onGin() http.Handler {
	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	middleware, err := widegin.New(options)
	check(err)
	engine.Use(gin.Recovery(), middleware, func(c *gin.Context) {
		c.Next()
		if last := c.Errors.Last(); last != nil && errors.Is(last, errMapped) {
			c.String(http.StatusBadRequest, "mapped")
		}
	})
	for _, method := range []string{"GET", "HEAD"} {
		engine.Handle(method, "/users/:id", func(c *gin.Context) {
			showUser(c)
			c.String(http.StatusOK, "ok")
		})
	}
	engine.GET("/status/:code", func(c *gin.Context) {
		status, _ := strconv.Atoi(c.Param("code"))
		c.Status(status)
	})
	engine.GET("/redirect", func(c *gin.Context) { c.Redirect(http.StatusFound, "/users/1") })
	engine.GET("/not-found", func(c *gin.Context) { c.AbortWithStatus(http.StatusNotFound) })
	engine.GET("/socket", func(c *gin.Context) { check(acceptSocket(c.Writer, c.Request)) })
	engine.POST("/echo", func(c *gin.Context) {
		body, err := c.GetRawData()
		if err != nil {
			c.Error(err)
			return
		}
		noteEcho(c, string(body))
		c.Data(http.StatusOK, "text/plain", body)
	})
	for path, work := range plainRoutes {
		engine.GET(path, func(c *gin.Context) {
			if err := work(c.Request.Context()); err != nil {
				c.Error(err)
				return
			}
			c.String(http.StatusOK, "ok")
		})
	}
	for path, stream := range streams {
		engine.GET(path, func(c *gin.Context) {
			if err := stream(c.Request.Context(), flushing{c.Writer}); err != nil {
				panic(err)
			}
		})
	}
	return engine
}
