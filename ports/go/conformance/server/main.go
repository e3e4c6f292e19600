// Command server serves the routes of conformance/HTTP.md on the framework that its argument names.
package main

import (
	"log"
	"net"
	"net/http"
	"os"

	"example.com/wide"
	"github.com/gofiber/fiber/v3"
)

var options = wide.RequestOptions{Exclude: []string{"/health/**"}}

func main() {
	check(wide.Init(
		wide.WithService("conformance"),
		wide.WithSampling(wide.Sampling{Rates: map[wide.Level]float64{wide.LevelInfo: 0.5}}),
		wide.WithExitHooks(true),
	))
	if len(os.Args) != 2 {
		log.Fatal("usage: server net-http|chi|gin|echo|fasthttp|fiber|fiber2")
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+os.Getenv("PORT"))
	check(err)
	switch framework := os.Args[1]; framework {
	case "net-http":
		check(http.Serve(listener, onServeMux()))
	case "chi":
		check(http.Serve(listener, onChi()))
	case "gin":
		check(http.Serve(listener, onGin()))
	case "echo":
		check(http.Serve(listener, onEcho()))
	case "fasthttp":
		check(onFastHTTP().Serve(listener))
	case "fiber":
		check(onFiber().Listener(listener, fiber.ListenConfig{DisableStartupMessage: true}))
	case "fiber2":
		check(onFiber2().Listener(listener))
	default:
		log.Fatalf("unknown framework %q", framework)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
