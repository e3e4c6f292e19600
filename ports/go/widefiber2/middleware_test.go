package widefiber2_test

import (
	"errors"
	"io"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widefiber2"
	"example.com/wide/widetest"
	"github.com/gofiber/fiber/v2"
)

func TestFibersWaysToFail(t *testing.T) {
	r, app := widetest.New(t), fiber.New()
	middleware, err := widefiber2.New(widefiber2.Options{Instance: r.Wide})
	if err != nil {
		t.Fatal(err)
	}
	failing := func(err error) fiber.Handler { return func(*fiber.Ctx) error { return err } }
	mounted := fiber.New(fiber.Config{ErrorHandler: func(c *fiber.Ctx, err error) error { return c.Status(418).SendString(err.Error()) }})
	mounted.Get("/:id", failing(errors.New("teapot")))
	app.Use(middleware, middleware)
	app.Mount("/mounted", mounted)
	app.Get("/own", failing(fiber.NewError(403, "Members only")))
	app.Get("/plain", failing(errors.New("hunter2")))
	app.Get("/explained", failing(&wide.Error{Message: "Gone", Status: 410, Cause: fiber.NewError(400, "hunter2")}))

	for i, c := range []struct {
		method, path, body string
		event              wide.Fields
	}{
		{"GET", "/own", "Members only", wide.Fields{"http.status": 403, "level": "warn", "error.message": "Members only"}},
		{"GET", "/plain", "about:blank", wide.Fields{"http.status": 500, "error.message": "hunter2"}},
		{"GET", "/explained", `"detail":"Gone"`, wide.Fields{"http.status": 410}},
		{"GET", "/mounted/7", "teapot", wide.Fields{"http.status": 418, "http.route": "/mounted/:id", "error.message": "teapot"}},
		{"POST", "/own", "Not Allowed", wide.Fields{"http.status": 405, "http.route": nil, "error": nil}},
	} {
		response, err := app.Test(httptest.NewRequest(c.method, c.path, nil))
		if err != nil {
			t.Fatal(err)
		}
		if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), c.body) || strings.Contains(string(body), "hunter2") {
			t.Errorf("%s got %s", c.path, body)
		}
		c.event["http.path"] = c.path
		r.Event(i).Expect(c.event)
	}
}
