package widefiber2

import (
	"slices"
	"sync"

	"github.com/gofiber/fiber/v2"
)

// endpoints tell a route from a middleware, which is what Ctx.Route returns for an unknown path.
type endpoints struct{ verdicts sync.Map }

func (e *endpoints) has(app *fiber.App, route *fiber.Route) bool {
	if len(route.Handlers) == 0 {
		return false // Fiber has made it up for this request.
	}
	verdict, isKnown := e.verdicts.Load(route)
	if !isKnown {
		const withoutMiddleware = true
		verdict = slices.ContainsFunc(app.GetRoutes(withoutMiddleware), func(listed fiber.Route) bool {
			return len(listed.Handlers) > 0 && &listed.Handlers[0] == &route.Handlers[0]
		})
		e.verdicts.Store(route, verdict)
	}
	return verdict.(bool)
}
