// Package widepgx records each query, batch and copy of pgx as a call of the event in its context.
package widepgx

import (
	"context"
	"slices"
	"strings"

	"example.com/wide"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/multitracer"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Watch adds wide's tracer to a configuration, beside any that it has. For a pool, pass its
// ConnConfig. The database's name becomes each step's target. A query lasts until its rows are closed.
func Watch(config *pgx.ConnConfig) {
	own := &tracer{target: config.Database}
	switch {
	case config.Tracer == nil:
		config.Tracer = own
	case !isWatched(config.Tracer):
		config.Tracer = multitracer.New(config.Tracer, own)
	}
}

// NewPool is [pgxpool.New] for a watched pool.
func NewPool(ctx context.Context, connString string) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(connString)
	if err != nil {
		return nil, err
	}
	Watch(config.ConnConfig)
	return pgxpool.NewWithConfig(ctx, config)
}

func isWatched(t pgx.QueryTracer) bool {
	if several, ok := t.(*multitracer.Tracer); ok {
		return slices.ContainsFunc(several.QueryTracers, isWatched)
	}
	_, isOwn := t.(*tracer)
	return isOwn
}

type tracer struct{ target string }

// callKey leads to the call that pgx will end with this context.
type callKey struct{}

// start asks for the name only inside an event.
func (t *tracer) start(ctx context.Context, kind string, name func() string) context.Context {
	if _, ok := wide.Lookup(ctx); !ok {
		return ctx
	}
	var call *wide.Call
	if name := name(); name != "" {
		call = wide.StartCall(ctx, wide.CallDetails{Kind: kind, Name: name, Target: t.target})
	}
	return context.WithValue(ctx, callKey{}, call) // A nil one hides any call that this work is inside of.
}

func end(ctx context.Context, err error) {
	call, _ := ctx.Value(callKey{}).(*wide.Call)
	call.End(err)
}

func (t *tracer) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	return t.start(ctx, "db", func() string { return wide.FoldSQL(data.SQL, wide.Postgres) })
}

func (*tracer) TraceQueryEnd(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryEndData) {
	end(ctx, data.Err)
}

// TraceBatchStart makes one call of a batch, since it is one round trip. Its name has each of its statements once.
func (t *tracer) TraceBatchStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchStartData) context.Context {
	return t.start(ctx, "db", func() string {
		const most = 10
		var names []string
		for _, query := range data.Batch.QueuedQueries {
			if name := wide.FoldSQL(query.SQL, wide.Postgres); len(names) < most && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		return strings.Join(names, "; ")
	})
}

func (*tracer) TraceBatchQuery(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchQueryData) {
	if data.Err != nil {
		end(ctx, data.Err)
	}
}

func (*tracer) TraceBatchEnd(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchEndData) {
	end(ctx, data.Err)
}

func (t *tracer) TraceCopyFromStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceCopyFromStartData) context.Context {
	return t.start(ctx, "db", func() string { return "COPY " + data.TableName.Sanitize() + " FROM STDIN" })
}

func (*tracer) TraceCopyFromEnd(ctx context.Context, _ *pgx.Conn, data pgx.TraceCopyFromEndData) {
	end(ctx, data.Err)
}

// TraceAcquireStart records the wait for a connection, if none is free.
func (t *tracer) TraceAcquireStart(ctx context.Context, pool *pgxpool.Pool, _ pgxpool.TraceAcquireStartData) context.Context {
	return t.start(ctx, "pool", func() string {
		if pool.Stat().IdleConns() > 0 {
			return ""
		}
		return "connect"
	})
}

func (*tracer) TraceAcquireEnd(ctx context.Context, _ *pgxpool.Pool, data pgxpool.TraceAcquireEndData) {
	end(ctx, data.Err)
}
