package widechi_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"example.com/wide"
	"example.com/wide/widechi"
	"example.com/wide/widetest"
	"github.com/go-chi/chi/v5"
)

func TestRouteSpansSubrouters(t *testing.T) {
	r := widetest.New(t)
	middleware, err := widechi.New(widechi.Options{RequestOptions: wide.RequestOptions{Instance: r.Wide}})
	if err != nil {
		t.Fatal(err)
	}
	router := chi.NewRouter()
	router.Use(middleware)
	router.Route("/teams/{team}", func(teams chi.Router) { teams.Get("/users/{id}", func(http.ResponseWriter, *http.Request) {}) })
	router.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/teams/1/users/2", nil))
	r.Event(0).Expect(wide.Fields{"http.route": "/teams/{team}/users/{id}", "http.status": 200})
}
