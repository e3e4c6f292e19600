// Package widesql records each statement of a [sql.DB] as a call of the event in the statement's context.
//
// Only the methods that take a context, such as QueryContext, can find an event. A query lasts until its
// rows are closed. database/sql tells no driver how long a statement has waited for a connection of the pool.
package widesql

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"io"
	"reflect"
	"slices"
	"strings"

	"example.com/wide"
	"example.com/wide/internal/calls"
)

// Options say how calls are named.
type Options struct {
	// Dialect decides which parts of a statement are values, and so left out.
	// It need only be given if the name of the driver's package does not tell.
	Dialect wide.Dialect
	// Target names the database in each step.
	Target string
}

// Open is [sql.Open] for a watched database.
func Open(driverName, dataSourceName string, options Options) (*sql.DB, error) {
	// A handle is the only way to a registered driver. It does not connect.
	plain, err := sql.Open(driverName, dataSourceName)
	if err != nil {
		return nil, err
	}
	defer plain.Close()
	var inner driver.Connector = namedSource{plain.Driver(), dataSourceName}
	if opener, ok := plain.Driver().(driver.DriverContext); ok {
		if inner, err = opener.OpenConnector(dataSourceName); err != nil {
			return nil, err
		}
	}
	return OpenDB(inner, options)
}

// OpenDB is [sql.OpenDB] for a watched database.
func OpenDB(inner driver.Connector, options Options) (*sql.DB, error) {
	if options.Dialect == "" {
		options.Dialect = dialectOf(inner.Driver())
	}
	if !slices.Contains([]wide.Dialect{wide.Postgres, wide.MySQL, wide.SQLite}, options.Dialect) {
		return nil, &wide.ConfigError{
			Field: "Dialect", Fix: "must be wide.Postgres, wide.MySQL or wide.SQLite: choose the one that quotes strings as this database does",
		}
	}
	return sql.OpenDB(&connector{inner, options}), nil
}

// Unwrap returns the driver's own connection for the one that [sql.Conn.Raw] gives.
func Unwrap(driverConn any) any {
	if watched, ok := driverConn.(interface{ unwrap() driver.Conn }); ok {
		return watched.unwrap()
	}
	return driverConn
}

func dialectOf(d driver.Driver) wide.Dialect {
	t := reflect.TypeOf(d)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch path := t.PkgPath(); {
	case strings.Contains(path, "/pgx") || strings.HasSuffix(path, "/pq") || strings.HasSuffix(path, "/pgdriver"):
		return wide.Postgres
	case strings.Contains(path, "mysql"):
		return wide.MySQL
	case strings.Contains(path, "sqlite"):
		return wide.SQLite
	}
	return ""
}

// A namedSource is the connector of a driver that has none.
type namedSource struct {
	driver driver.Driver
	name   string
}

func (s namedSource) Connect(context.Context) (driver.Conn, error) { return s.driver.Open(s.name) }

func (s namedSource) Driver() driver.Driver { return s.driver }

type connector struct {
	driver.Connector
	options Options
}

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	call := wide.StartCall(ctx, wide.CallDetails{Kind: "pool", Name: "connect", Target: c.options.Target})
	inner, err := c.Connector.Connect(ctx)
	if call.End(err); err != nil {
		return nil, err
	}
	return watchConn(inner, &c.options), nil
}

func (c *connector) Close() error {
	if closer, ok := c.Connector.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// start opens a call for a statement, if ctx has an event.
func (o *Options) start(ctx context.Context, statement string) *wide.Call {
	if _, ok := wide.Lookup(ctx); !ok {
		return nil
	}
	return wide.StartCall(ctx, wide.CallDetails{Kind: "db", Name: wide.FoldSQL(statement, o.Dialect), Target: o.Target})
}

// covered returns the context for the driver, which may be watched too.
func covered(ctx context.Context) context.Context {
	if log, ok := wide.Lookup(ctx); ok {
		return calls.Cover(ctx, log, "db")
	}
	return ctx
}
