// The stock service, in Go: knows what is sold out.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"os"

	"example.com/wide"
	"example.com/wide/widehttp"
)

var soldOut = map[string]bool{"kettle": true}

func main() {
	sampling := wide.Sampling{Rates: map[wide.Level]float64{wide.LevelInfo: 0.1}}
	if err := wide.Init(wide.WithService("stock"), wide.WithSampling(sampling), wide.WithExitHooks(true)); err != nil {
		log.Fatal(err)
	}
	defer wide.Shutdown(context.Background())

	logged, err := widehttp.New(widehttp.Options{RequestOptions: wide.RequestOptions{Exclude: []string{"/health"}}})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /items/{item}", widehttp.HandlerFunc(checkStock))
	log.Print(http.ListenAndServe("127.0.0.1:"+os.Getenv("PORT"), logged(mux)))
}

func checkStock(w http.ResponseWriter, r *http.Request) error {
	item := r.PathValue("item")
	wide.From(r.Context()).Set("item.name", item, "warehouse", "north")
	if soldOut[item] {
		return wide.NewError(wide.Error{
			Message: "Sold out",
			Status:  http.StatusConflict,
			Why:     "The warehouse has none left",
			Fix:     "Order again next week",
		})
	}
	return json.NewEncoder(w).Encode(map[string]int{"days": 2})
}
