package widehttp_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"example.com/wide"
	"example.com/wide/widehttp"
)

func Example() {
	printSome := wide.DrainFunc(func(event *wide.Event) error {
		route, _ := event.Get("http.route")
		fmt.Println(event.Level(), route, event.Summary())
		return nil
	})
	if err := wide.Init(wide.WithLevel(wide.LevelInfo), wide.WithDrains(printSome)); err != nil {
		log.Fatal(err)
	}

	mux := http.NewServeMux()
	mux.Handle("POST /carts/{id}/pay", widehttp.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		wide.From(r.Context()).Set("cart.id", r.PathValue("id"))
		return wide.NewError(wide.Error{Message: "Payment failed", Status: 402, Fix: "Try another card"})
	}))

	request, response := httptest.NewRequest("POST", "/carts/7/pay", nil), httptest.NewRecorder()
	request.Header.Set("X-Request-Id", "r-1")
	widehttp.Middleware(mux).ServeHTTP(response, request)
	fmt.Println(response.Body)
	// Output:
	// warn /carts/{id}/pay POST /carts/7/pay 402: Payment failed
	// {"type":"about:blank","title":"Payment Required","status":402,"detail":"Payment failed","fix":"Try another card","request_id":"r-1"}
}
