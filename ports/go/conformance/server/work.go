package main

import (
	"context"
	"crypto/sha1"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"time"

	"example.com/wide"
)

var errMapped = errors.New("bad input")

// plainRoutes answer "ok" unless they fail, on every framework alike.
var plainRoutes = map[string]func(context.Context) error{
	"/problem": func(context.Context) error {
		return wide.NewError(wide.Error{
			Message: "Payment failed", Status: 402, Code: "card_declined",
			Why: "The issuer declined the card", Fix: "Try another card", Link: "https://example.com/errors/card-declined",
			Data: wide.Fields{"retry": false}, Internal: wide.Fields{"processor": "acquirer-7"},
			Cause: errors.New("gateway said no"),
		})
	},
	"/crash":  func(context.Context) error { panic(errors.New("no route to postgres://app:hunter2@db/shop")) },
	"/mapped": func(context.Context) error { return errMapped },
	"/slow": func(ctx context.Context) error {
		wide.Log(ctx).Info("waiting")
		select {
		case <-ctx.Done():
		case <-time.After(2 * time.Second):
		}
		return nil
	},
	"/late": setLater,
	"/fork": func(ctx context.Context) error {
		wide.From(ctx).Set("parent", true)
		return wide.From(ctx).Fork(ctx, "child", func(ctx context.Context) error {
			wide.From(ctx).Set("forked", true)
			return nil
		})
	},
	"/health": func(ctx context.Context) error {
		wide.From(ctx).Set("probe", true)
		return setLater(ctx)
	},
}

func setLater(ctx context.Context) error {
	time.AfterFunc(200*time.Millisecond, func() { wide.From(ctx).Set("after", true) })
	return nil
}

func showUser(ctx context.Context) { wide.From(ctx).Set("user.plan", "pro") }

func noteEcho(ctx context.Context, text string) {
	wide.From(ctx).Set("first", text)
	time.Sleep(10 * time.Millisecond)
	wide.From(ctx).Set("second", text)
}

// streams write their bodies piece by piece.
var streams = map[string]func(context.Context, io.Writer) error{
	"/stream": func(ctx context.Context, body io.Writer) error {
		io.WriteString(body, "first\n")
		time.Sleep(300 * time.Millisecond)
		wide.From(ctx).Set("streamed", true)
		io.WriteString(body, "last\n")
		return nil
	},
	"/broken": func(_ context.Context, body io.Writer) error {
		io.WriteString(body, "first\n")
		time.Sleep(100 * time.Millisecond)
		return errors.New("stream broke")
	},
	"/drip": func(ctx context.Context, body io.Writer) error {
		for i := 0; i < 200 && ctx.Err() == nil; i++ {
			io.WriteString(body, "drip\n")
			time.Sleep(50 * time.Millisecond)
		}
		return nil
	},
}

// flushing sends each write at once, as plain text.
type flushing struct{ w http.ResponseWriter }

func (f flushing) Write(p []byte) (int, error) {
	f.w.Header().Set("Content-Type", "text/plain")
	size, err := f.w.Write(p)
	return size, errors.Join(err, http.NewResponseController(f.w).Flush())
}

func socketAccept(key string) string {
	sum := sha1.Sum([]byte(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"))
	return base64.StdEncoding.EncodeToString(sum[:])
}

// acceptSocket upgrades, and holds the socket until the client leaves.
func acceptSocket(w http.ResponseWriter, r *http.Request) error {
	connection, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return err
	}
	defer connection.Close()
	io.WriteString(connection, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"+
		"Sec-WebSocket-Accept: "+socketAccept(r.Header.Get("Sec-WebSocket-Key"))+"\r\n\r\n")
	io.Copy(io.Discard, connection)
	return nil
}
