// Package bench compares wide with slog and zerolog on the project's benchmark workload.
//
// wide gathers the fields in several calls, merges and redacts them. The others are
// handed the final fields in one call, by their fastest typed API, and redact nothing.
package bench

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"time"

	"example.com/wide"
	"github.com/rs/zerolog"
)

// An order holds the values of one event. They are made beforehand, so that only logging is measured.
type order struct {
	userID, plan, email, cartID, token string
	age, items, cents, latency         int
}

var orders = func() (all [1024]order) {
	for i := range all {
		all[i] = order{
			userID: fmt.Sprint("usr_", i), plan: []string{"free", "pro"}[i&1], email: fmt.Sprintf("u%d@example.com", i),
			cartID: fmt.Sprint("cart_", i), token: fmt.Sprint("tok_", i),
			age: i % 900, items: 1 + i%7, cents: 999 + i, latency: 80 + i%50,
		}
	}
	return all
}()

var tags = []string{"web", "eu"}

// A contender returns a function that writes one event to out.
type contender struct {
	name  string
	start func(out io.Writer) func(*order)
}

var contenders = []contender{
	{"wide", onWide(setAttrs)},
	{"wide-unredacted", onWide(setAttrs, wide.WithoutRedact())},
	{"wide-paths", onWide(setPaths)},
	{"wide-maps", onWide(setMaps)},
	{"slog", onSlog},
	{"zerolog", onZerolog},
}

func onWide(set func(*wide.Logger, *order), options ...wide.Option) func(io.Writer) func(*order) {
	return func(out io.Writer) func(*order) {
		instance, err := wide.New(append(options, wide.WithService("shop"), wide.WithDrains(wide.WriterDrain(out)))...)
		if err != nil {
			panic(err)
		}
		requests, err := wide.NewRequests(wide.RequestOptions{Instance: instance})
		if err != nil {
			panic(err)
		}
		return func(o *order) {
			ctx, request := requests.Begin(context.Background(), wide.Incoming{Method: "POST", Target: "/checkout"})
			set(wide.From(ctx), o)
			request.End(wide.Ending{Status: 200})
		}
	}
}

func setAttrs(log *wide.Logger, o *order) {
	log.SetAttrs("user",
		slog.String("id", o.userID), slog.String("plan", o.plan), slog.String("email", o.email), slog.Int("account_age_days", o.age))
	log.SetAttrs("cart", slog.String("id", o.cartID), slog.Int("items", o.items), slog.Int("total_cents", o.cents),
		slog.String("currency", "EUR"), slog.Any("coupon", nil))
	log.SetAttrs("payment", slog.String("provider", "stripe"), slog.String("method", "card"), slog.Int("attempt", 1),
		slog.Int("latency_ms", o.latency), slog.String("token", o.token))
	// The workload's fourth call takes three here, which spares it the allocation of two groups.
	log.SetAttrs("user", slog.Bool("returning", true))
	log.SetAttrs("flags", slog.Bool("new_checkout", true), slog.Bool("express", false))
	log.Set("tags", tags)
}

func setPaths(log *wide.Logger, o *order) {
	log.Set("user.id", o.userID, "user.plan", o.plan, "user.email", o.email, "user.account_age_days", o.age)
	log.Set("cart.id", o.cartID, "cart.items", o.items, "cart.total_cents", o.cents, "cart.currency", "EUR", "cart.coupon", nil)
	log.Set("payment.provider", "stripe", "payment.method", "card", "payment.attempt", 1,
		"payment.latency_ms", o.latency, "payment.token", o.token)
	log.Set("user.returning", true, "flags.new_checkout", true, "flags.express", false, "tags", tags)
}

func setMaps(log *wide.Logger, o *order) {
	log.Set("user", wide.Fields{"id": o.userID, "plan": o.plan, "email": o.email, "account_age_days": o.age})
	log.Set("cart", wide.Fields{"id": o.cartID, "items": o.items, "total_cents": o.cents, "currency": "EUR", "coupon": nil})
	log.Set("payment", wide.Fields{"provider": "stripe", "method": "card", "attempt": 1, "latency_ms": o.latency, "token": o.token})
	log.Set("user", wide.Fields{"returning": true}, "flags", wide.Fields{"new_checkout": true, "express": false}, "tags", tags)
}

func onSlog(out io.Writer) func(*order) {
	log := slog.New(slog.NewJSONHandler(out, nil)).With("wide", 1, "service", "shop")
	return func(o *order) {
		started := time.Now()
		log.LogAttrs(context.Background(), slog.LevelInfo, "",
			slog.String("request_id", newID()), slog.Float64("duration_ms", millisecondsSince(started)), slog.String("outcome", "ok"),
			wide.Group("http", slog.String("method", "POST"), slog.String("path", "/checkout"), slog.Int("status", 200)),
			wide.Group("user", slog.String("id", o.userID), slog.String("plan", o.plan), slog.String("email", o.email),
				slog.Int("account_age_days", o.age), slog.Bool("returning", true)),
			wide.Group("cart", slog.String("id", o.cartID), slog.Int("items", o.items), slog.Int("total_cents", o.cents),
				slog.String("currency", "EUR"), slog.Any("coupon", nil)),
			wide.Group("payment", slog.String("provider", "stripe"), slog.String("method", "card"), slog.Int("attempt", 1),
				slog.Int("latency_ms", o.latency), slog.String("token", o.token)),
			wide.Group("flags", slog.Bool("new_checkout", true), slog.Bool("express", false)),
			slog.Any("tags", tags))
	}
}

func onZerolog(out io.Writer) func(*order) {
	zerolog.TimeFieldFormat = time.RFC3339Nano // Its quickest layout that has milliseconds.
	log := zerolog.New(out).With().Int("wide", 1).Str("service", "shop").Logger()
	null := []byte("null")
	return func(o *order) {
		started := time.Now()
		log.Info().Time("time", started).
			Str("request_id", newID()).Float64("duration_ms", millisecondsSince(started)).Str("outcome", "ok").
			Dict("http", zerolog.Dict().Str("method", "POST").Str("path", "/checkout").Int("status", 200)).
			Dict("user", zerolog.Dict().Str("id", o.userID).Str("plan", o.plan).Str("email", o.email).
				Int("account_age_days", o.age).Bool("returning", true)).
			Dict("cart", zerolog.Dict().Str("id", o.cartID).Int("items", o.items).Int("total_cents", o.cents).
				Str("currency", "EUR").RawJSON("coupon", null)).
			Dict("payment", zerolog.Dict().Str("provider", "stripe").Str("method", "card").Int("attempt", 1).
				Int("latency_ms", o.latency).Str("token", o.token)).
			Dict("flags", zerolog.Dict().Bool("new_checkout", true).Bool("express", false)).
			Strs("tags", tags).
			Send()
	}
}

func millisecondsSince(t time.Time) float64 {
	return float64(time.Since(t)/(10*time.Microsecond)) / 100
}

// newID has a UUID's size and randomness, and costs no more than wide's.
func newID() string {
	var random [18]byte
	var id [36]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	binary.LittleEndian.PutUint64(random[8:], rand.Uint64())
	hex.Encode(id[:], random[:])
	return string(id[:])
}
