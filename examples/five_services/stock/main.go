// The stock service, in Go: knows what is sold out.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"os"

	"example.com/wide"
	"example.com/wide/httpdrain"
	"example.com/wide/widehttp"
	"example.com/wide/widepgx"
	"github.com/jackc/pgx/v5/pgxpool"
)

func main() {
	sampling := wide.Sampling{Rates: map[wide.Level]float64{wide.LevelInfo: 0.1}}
	err := wide.Init(wide.WithService("stock"), wide.WithTrace(true), wide.WithSampling(sampling),
		wide.WithDrains(drains()...), wide.WithExitHooks(true))
	if err != nil {
		log.Fatal(err)
	}
	defer wide.Shutdown(context.Background())

	pool := must(widepgx.NewPool(context.Background(), os.Getenv("DATABASE_URL")))
	logged := must(widehttp.New(widehttp.Options{RequestOptions: wide.RequestOptions{Exclude: []string{"/health"}}}))
	mux := http.NewServeMux()
	mux.Handle("GET /items/{item}", checkStock(pool))
	log.Print(http.ListenAndServe("127.0.0.1:"+os.Getenv("PORT"), logged(mux)))
}

func checkStock(pool *pgxpool.Pool) widehttp.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) error {
		item := r.PathValue("item")
		wide.From(r.Context()).Set("item.name", item, "warehouse", "north")
		var isSoldOut bool
		if err := pool.QueryRow(r.Context(), "SELECT EXISTS (SELECT FROM sold_out WHERE item = $1)", item).Scan(&isSoldOut); err != nil {
			return err
		}
		if isSoldOut {
			return wide.NewError(wide.Error{
				Message: "Sold out",
				Status:  http.StatusConflict,
				Why:     "The warehouse has none left",
				Fix:     "Order again next week",
			})
		}
		return json.NewEncoder(w).Encode(map[string]int{"days": 2})
	}
}

// drains returns standard output, and the servers that the environment names.
func drains() []wide.Drain {
	all := []wide.Drain{wide.WriterDrain(os.Stdout)}
	if url := os.Getenv("WIDE_URL"); url != "" {
		all = append(all, must(httpdrain.New(httpdrain.Options{URL: url + "/v1/events"})))
	}
	if url := os.Getenv("WIDE_OTLP_URL"); url != "" {
		otlp := httpdrain.OTLPOptions{Options: httpdrain.Options{URL: url + "/v1/logs"}, Protocol: "http/protobuf"}
		all = append(all, must(httpdrain.NewOTLP(otlp)))
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
