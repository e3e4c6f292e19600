package main

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"example.com/wide/widechi"
	"example.com/wide/widehttp"
	"github.com/go-chi/chi/v5"
)

var httpOptions = widehttp.Options{
	RequestOptions: options,
	ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) {
		if errors.Is(err, errMapped) {
			w.WriteHeader(http.StatusBadRequest)
			io.WriteString(w, "mapped")
		}
	},
}

func onServeMux() http.Handler {
	mux := http.NewServeMux()
	addRoutes(func(method, path string, handler http.Handler) { mux.Handle(method+" "+path, handler) })
	middleware, err := widehttp.New(httpOptions)
	check(err)
	return middleware(mux)
}

func onChi() http.Handler {
	router := chi.NewRouter()
	middleware, err := widechi.New(httpOptions)
	check(err)
	router.Use(middleware)
	addRoutes(router.Method)
	return router
}

func addRoutes(add func(method, path string, handler http.Handler)) {
	for _, method := range []string{"GET", "HEAD"} {
		add(method, "/users/{id}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			showUser(r.Context())
			io.WriteString(w, "ok")
		}))
	}
	add("GET", "/status/{code}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.PathValue("code"))
		w.WriteHeader(status)
	}))
	add("GET", "/redirect", http.RedirectHandler("/users/1", http.StatusFound))
	add("GET", "/not-found", http.NotFoundHandler())
	add("GET", "/socket", widehttp.HandlerFunc(acceptSocket))
	add("POST", "/echo", widehttp.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		body, err := io.ReadAll(r.Body)
		if err == nil {
			noteEcho(r.Context(), string(body))
			w.Write(body)
		}
		return err
	}))
	for path, work := range plainRoutes {
		add("GET", path, widehttp.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
			err := work(r.Context())
			if err == nil {
				io.WriteString(w, "ok")
			}
			return err
		}))
	}
	for path, stream := range streams {
		add("GET", path, widehttp.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
			return stream(r.Context(), flushing{w})
		}))
	}
}
