package main

import (
	"errors"
	"strconv"

	"example.com/wide/widefasthttp"
	"example.com/wide/widefiber2"
	"github.com/gofiber/fiber/v2"
)

func onFiber2() *fiber.App {
	app := fiber.New(fiber.Config{DisableStartupMessage: true, ReadBufferSize: 16 << 10, ErrorHandler: func(c *fiber.Ctx, err error) error {
		if errors.Is(err, errMapped) {
			return c.Status(fiber.StatusBadRequest).SendString("mapped")
		}
		return fiber.DefaultErrorHandler(c, err)
	}})
	middleware, err := widefiber2.New(options)
	check(err)
	app.Use(middleware)
	app.Get("/users/:id", func(c *fiber.Ctx) error {
		showUser(c.UserContext())
		return c.SendString("ok")
	})
	app.Get("/status/:code", func(c *fiber.Ctx) error {
		status, err := strconv.Atoi(c.Params("code"))
		c.Status(status)
		return err
	})
	app.Get("/redirect", func(c *fiber.Ctx) error { return c.Redirect("/users/1") })
	app.Get("/not-found", func(*fiber.Ctx) error { return fiber.ErrNotFound })
	app.Get("/socket", func(c *fiber.Ctx) error {
		acceptFastSocket(c.Context())
		return nil
	})
	app.Post("/echo", func(c *fiber.Ctx) error {
		noteEcho(c.UserContext(), string(c.Body()))
		return c.Send(c.Body())
	})
	for path, work := range plainRoutes {
		app.Get(path, func(c *fiber.Ctx) error {
			if err := work(c.UserContext()); err != nil {
				return err
			}
			return c.SendString("ok")
		})
	}
	for path, stream := range streams {
		app.Get(path, func(c *fiber.Ctx) error {
			widefasthttp.Stream(c.Context(), stream)
			return nil
		})
	}
	return app
}
