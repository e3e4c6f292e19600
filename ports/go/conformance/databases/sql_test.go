package databases

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"testing"

	"example.com/wide"
	"example.com/wide/widepgx"
	"example.com/wide/widesql"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
)

// plainDriver hides every optional method of pq's connections, so database/sql prepares each statement, as it does for MySQL's.
type plainDriver struct{}

func (plainDriver) Open(name string) (driver.Conn, error) {
	inner, err := pq.Open(name)
	return struct{ driver.Conn }{inner}, err
}

func init() { sql.Register("plain", plainDriver{}) }

func onEachDriver(t *testing.T, test func(*testing.T, *sql.DB)) {
	watched := must(pgx.ParseConfig(address(t)))
	widepgx.Watch(watched)
	for name, db := range map[string]*sql.DB{
		"pgx":                must(widesql.Open("pgx", address(t), widesql.Options{})),
		"pgx, watched twice": must(widesql.OpenDB(stdlib.GetConnector(*watched), widesql.Options{})),
		"pq":                 must(widesql.Open("postgres", address(t), widesql.Options{})),
		"plain":              must(widesql.Open("plain", address(t), widesql.Options{Dialect: wide.Postgres})),
	} {
		db.SetMaxOpenConns(1)
		t.Run(name, func(t *testing.T) { test(t, db) })
		db.Close()
	}
}

func TestSQLFilesEachQueryUnderItsOwnRequest(t *testing.T) {
	onEachDriver(t, func(t *testing.T, db *sql.DB) {
		shareOneConnection(t, func(ctx context.Context, statement string, number int) (got int, err error) {
			err = db.QueryRowContext(ctx, statement, number).Scan(&got)
			return got, err
		})
	})
}

func TestSQLsWaysToAsk(t *testing.T) {
	onEachDriver(t, func(t *testing.T, db *sql.DB) {
		event := eventOf(t, func(ctx context.Context) error {
			must(db.ExecContext(ctx, "CREATE TEMPORARY TABLE items (name text UNIQUE)"))
			tx := must(db.BeginTx(ctx, nil))
			insert := must(tx.PrepareContext(ctx, "INSERT INTO items VALUES ($1)"))
			must(insert.ExecContext(ctx, "tea"))
			must(insert.ExecContext(ctx, "cups"))
			if err := errors.Join(tx.Commit(), must(db.BeginTx(ctx, nil)).Rollback()); err != nil {
				t.Error(err)
			}
			_, err := db.ExecContext(ctx, "INSERT INTO items (name) VALUES ('tea')")
			return fmt.Errorf("adding: %w", err)
		})
		expectSteps(t, event, "CREATE TEMPORARY TABLE items (name text UNIQUE) ×1", "BEGIN ×2", "PREPARE INSERT INTO items VALUES (?) ×1",
			"INSERT INTO items VALUES (?) ×2", "COMMIT ×1", "ROLLBACK ×1", "INSERT INTO items (name) VALUES (?) ×1 errors=1 unfinished=<nil>")
		event.Expect(wide.Fields{"calls.pool.count": 1, "calls.error_step.name": "INSERT INTO items (name) VALUES (?)"})
	})
}

func TestSQLQueryLastsUntilItsRowsEnd(t *testing.T) {
	onEachDriver(t, func(t *testing.T, db *sql.DB) {
		var open *sql.Rows
		event := eventOf(t, func(ctx context.Context) error {
			rows := must(db.QueryContext(ctx, "SELECT 1 / (3 - n) FROM generate_series(1, 3) n"))
			for rows.Next() {
			}
			open = must(db.QueryContext(ctx, "SELECT 'a'::varchar(7)"))
			return rows.Err()
		})
		defer open.Close()
		expectSteps(t, event, "SELECT ? / (? - n) FROM generate_series(?) n ×1 errors=1 unfinished=<nil>", "SELECT ?(?) ×1 errors=<nil> unfinished=1")
		column := must(open.ColumnTypes())[0]
		if length, _ := column.Length(); length != 7 || column.DatabaseTypeName() != "VARCHAR" || column.ScanType().Name() != "string" {
			t.Errorf("the column is %+v", column)
		}
	})
}

func TestSQLKeepsTheDriversOwnTypes(t *testing.T) {
	db := must(widesql.Open("pgx", address(t), widesql.Options{Target: "shop"}))
	defer db.Close()
	eventOf(t, func(ctx context.Context) error {
		var size int // database/sql by itself refuses a slice.
		if err := db.QueryRowContext(ctx, "SELECT cardinality($1::int[])", []int{1, 2}).Scan(&size); size != 2 {
			t.Error(err)
		}
		connection := must(db.Conn(ctx))
		defer connection.Close()
		return connection.Raw(func(raw any) error { return widesql.Unwrap(raw).(*stdlib.Conn).Ping(ctx) })
	}).Expect(wide.Fields{"outcome": "ok", "calls.steps.1.target": "shop"})
}

func TestSQLAsksForADialectThatItCannotTell(t *testing.T) {
	var fault *wide.ConfigError
	if _, err := widesql.Open("plain", "", widesql.Options{}); !errors.As(err, &fault) || fault.Field != "Dialect" {
		t.Error(err)
	}
}
