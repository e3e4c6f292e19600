package databases

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"example.com/wide"
	"example.com/wide/widepgx"
	"example.com/wide/widetest"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/tracelog"
)

func poolOfOne(t *testing.T) *pgxpool.Pool {
	pool := must(widepgx.NewPool(t.Context(), address(t)+"&pool_max_conns=1"))
	t.Cleanup(pool.Close)
	return pool
}

func TestPgxFilesEachQueryUnderItsOwnRequest(t *testing.T) {
	pool := poolOfOne(t)
	events := shareOneConnection(t, func(ctx context.Context, statement string, number int) (got int, err error) {
		err = pool.QueryRow(ctx, statement, number).Scan(&got)
		return got, err
	})
	if !slices.ContainsFunc(events, func(event widetest.Event) bool { return event.Get("calls.pool.count") != nil }) {
		t.Error("no request has waited for the connection")
	}
}

func TestPgxsWaysToAsk(t *testing.T) {
	pool := poolOfOne(t)
	must(pool.Exec(t.Context(), "CREATE TEMPORARY TABLE items (name text UNIQUE)"))
	event := eventOf(t, func(ctx context.Context) error {
		tx := must(pool.Begin(ctx))
		must(tx.CopyFrom(ctx, pgx.Identifier{"items"}, []string{"name"}, pgx.CopyFromRows([][]any{{"tea"}})))
		var batch pgx.Batch
		batch.Queue("INSERT INTO items VALUES ('cups')")
		batch.Queue("INSERT INTO items VALUES ($1)", "kettle")
		batch.Queue("SELECT count(*) FROM items")
		if err := errors.Join(tx.SendBatch(ctx, &batch).Close(), tx.Commit(ctx)); err != nil {
			t.Error(err)
		}
		if err := pool.QueryRow(ctx, "SELECT 1 WHERE false").Scan(new(int)); err != pgx.ErrNoRows {
			t.Error(err)
		}
		_, err := pool.Exec(ctx, "INSERT INTO items VALUES ('tea')")
		if _, isTheDriversOwn := err.(*pgconn.PgError); !isTheDriversOwn {
			t.Error(err)
		}
		return fmt.Errorf("adding: %w", err)
	})
	expectSteps(t, event, "begin ×1", `COPY "items" FROM STDIN ×1`, "INSERT INTO items VALUES (?); SELECT count(*) FROM items ×1", "commit ×1",
		"SELECT ? WHERE ? ×1", "INSERT INTO items VALUES (?) ×1 errors=1 unfinished=<nil>")
	event.Expect(wide.Fields{"calls.pool": nil, "calls.error_step.name": "INSERT INTO items VALUES (?)", "calls.error_step.target": "postgres"})
}

func TestPgxKeepsAnotherTracerAndCountsOnce(t *testing.T) {
	var traced []string
	config := must(pgx.ParseConfig(address(t)))
	config.Tracer = &tracelog.TraceLog{LogLevel: tracelog.LogLevelInfo, Logger: tracelog.LoggerFunc(
		func(_ context.Context, _ tracelog.LogLevel, message string, _ map[string]any) {
			traced = append(traced, message)
		})}
	widepgx.Watch(config)
	widepgx.Watch(config)
	connection := must(pgx.ConnectConfig(t.Context(), config))
	defer connection.Close(t.Context())
	expectSteps(t, eventOf(t, func(ctx context.Context) error {
		must(connection.Exec(ctx, "SELECT 1"))
		return nil
	}), "SELECT ? ×1")
	if !slices.Contains(traced, "Query") {
		t.Error(traced)
	}
}
