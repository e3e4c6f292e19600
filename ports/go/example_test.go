package wide_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"example.com/wide"
)

// configure fixes the clock and the id, so that the examples' output is the same each time.
func configure(options ...wide.Option) {
	err := wide.Init(append([]wide.Option{
		wide.WithService("shop"),
		wide.WithLevel(wide.LevelInfo), wide.WithStacks(false), wide.WithPretty(false),
		wide.WithClock(func() time.Time { return time.Date(2026, 3, 3, 10, 23, 45, 612e6, time.UTC) }),
		wide.WithNewID(func() string { return "r-1" }),
	}, options...)...)
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	configure()
	_ = wide.Job(context.Background(), "sync", func(ctx context.Context) error {
		log := wide.From(ctx)
		log.Set("user.id", "u_1", "user.password", "hunter2")
		log.Increment("rows", 2)
		log.Append("tables", "orders")
		return nil
	})
	// Output:
	// {"wide":1,"timestamp":"2026-03-03T10:23:45.612Z","level":"info","service":"shop","request_id":"r-1","duration_ms":0,"outcome":"ok","operation":"sync","user":{"id":"u_1","password":"[REDACTED]"},"rows":2,"tables":["orders"]}
}

func ExamplePrettyDrain() {
	configure(wide.WithDrains(wide.PrettyDrain(os.Stdout)))
	_, log := wide.Start(context.Background(), "operation", "checkout")
	defer log.Emit()
	log.Set("user", wide.Fields{"id": "u_1", "plan": "pro"})
	log.Info("Charging", "cents", 999)
	log.Error(&wide.Error{Message: "Payment failed", Why: "The issuer declined the card", Fix: "Try another card"})
	// Output:
	// 10:23:45.612 ERROR [shop] checkout error in 0 ms r-1
	//   ├─ error: WideError: Payment failed
	//   │    why: The issuer declined the card
	//   │    fix: Try another card
	//   ├─ user: id=u_1 plan=pro
	//   └─ +0 ms info: Charging cents=999
}

func ExampleError_Wrap() {
	errDeclined := &wide.Error{Message: "Payment failed", Status: 402, Code: "card_declined", Fix: "Try another card"}

	err := fmt.Errorf("checkout: %w", errDeclined.Wrap(os.ErrDeadlineExceeded))
	fmt.Println(err)
	fmt.Println(errors.Is(err, errDeclined), errors.Is(err, os.ErrDeadlineExceeded))
	status, body := wide.Problem(err, "r-1")
	fmt.Println(status, string(body))
	// Output:
	// checkout: Payment failed: i/o timeout
	// true true
	// 402 {"type":"about:blank","title":"Payment Required","status":402,"detail":"Payment failed","code":"card_declined","fix":"Try another card","request_id":"r-1"}
}

func ExampleLog() {
	configure()
	wide.Log(context.Background()).Child("worker", 3).Info("Listening", "port", 8080)
	// Output:
	// {"wide":1,"timestamp":"2026-03-03T10:23:45.612Z","level":"info","service":"shop","request_id":"r-1","worker":3,"port":8080,"message":"Listening"}
}

func ExampleWithSampling() {
	configure(wide.WithSampling(wide.Sampling{
		Rates: map[wide.Level]float64{wide.LevelInfo: 0},
		Keep:  []wide.KeepRule{wide.KeepDuration(time.Second), wide.KeepPath("/admin/**").And(wide.KeepStatus(300))},
	}))
	wide.Log(context.Background()).Info("Routine")
	fmt.Println(wide.Default().Stats().SampledOut)
	// Output: 1
}

func ExampleConfigError() {
	_, err := wide.New(wide.WithSampling(wide.Sampling{Rates: map[wide.Level]float64{wide.LevelInfo: 10}}))
	fmt.Println(err)
	// Output: wide: Sampling.Rates[info] must be a fraction from 0 to 1, not 10
}
