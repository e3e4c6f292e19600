package widesql

import (
	"context"
	"database/sql/driver"
	"errors"

	"example.com/wide"
)

// A conn has each optional method of a connection. Where the driver lacks one, it does what database/sql would.
// database/sql uses a connection on one goroutine at a time.
type conn struct {
	driver.Conn
	options *Options
	// skipped is the call of a statement that the driver wants prepared first, which is what database/sql does next.
	skipped *wide.Call
}

// watchConn adds the two methods whose mere presence database/sql acts on, if inner has them.
func watchConn(inner driver.Conn, options *Options) driver.Conn {
	c := &conn{Conn: inner, options: options}
	resetter, resets := inner.(driver.SessionResetter)
	validator, validates := inner.(driver.Validator)
	switch {
	case resets && validates:
		return struct {
			*conn
			driver.SessionResetter
			driver.Validator
		}{c, resetter, validator}
	case resets:
		return struct {
			*conn
			driver.SessionResetter
		}{c, resetter}
	case validates:
		return struct {
			*conn
			driver.Validator
		}{c, validator}
	}
	return c
}

func (c *conn) unwrap() driver.Conn { return c.Conn }

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	call, err := c.options.start(ctx, query), driver.ErrSkip
	if execer, ok := c.Conn.(driver.ExecerContext); ok {
		result, err = execer.ExecContext(covered(ctx), query, args)
	}
	if err == driver.ErrSkip {
		c.skipped = call
	} else {
		call.End(err)
	}
	return result, err
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (inner driver.Rows, err error) {
	call, err := c.options.start(ctx, query), driver.ErrSkip
	if queryer, ok := c.Conn.(driver.QueryerContext); ok {
		inner, err = queryer.QueryContext(covered(ctx), query, args)
	}
	if err == driver.ErrSkip {
		c.skipped = call
		return nil, err
	}
	return watchRows(call, inner, err)
}

func (c *conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	skipped := c.skipped
	c.skipped = nil
	var own *wide.Call
	if skipped == nil {
		own = c.options.start(ctx, "PREPARE "+query)
	}
	inner, err := c.prepare(covered(ctx), query)
	if own.End(err); err != nil {
		skipped.End(err)
		return nil, err
	}
	return watchStmt(&stmt{Stmt: inner, conn: c, query: query, skipped: skipped}), nil
}

func (c *conn) prepare(ctx context.Context, query string) (driver.Stmt, error) {
	if preparer, ok := c.Conn.(driver.ConnPrepareContext); ok {
		return preparer.PrepareContext(ctx, query)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return c.Prepare(query)
}

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	call := c.options.start(ctx, "BEGIN")
	inner, err := c.begin(covered(ctx), options)
	if call.End(err); err != nil {
		return nil, err
	}
	return &tx{inner, ctx, c.options}, nil
}

func (c *conn) begin(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if beginner, ok := c.Conn.(driver.ConnBeginTx); ok {
		return beginner.BeginTx(ctx, options)
	}
	if options != (driver.TxOptions{}) {
		return nil, errors.New("widesql: the driver has neither isolation levels nor read-only transactions")
	}
	return c.Begin()
}

func (c *conn) Ping(ctx context.Context) error {
	if pinger, ok := c.Conn.(driver.Pinger); ok {
		return pinger.Ping(ctx)
	}
	return nil
}

func (c *conn) CheckNamedValue(value *driver.NamedValue) error {
	if checker, ok := c.Conn.(driver.NamedValueChecker); ok {
		return checker.CheckNamedValue(value)
	}
	return driver.ErrSkip
}

// A tx ends in the event that began it, since Commit and Rollback take no context.
type tx struct {
	inner   driver.Tx
	ctx     context.Context
	options *Options
}

func (t *tx) Commit() error { return t.end("COMMIT", t.inner.Commit) }

func (t *tx) Rollback() error { return t.end("ROLLBACK", t.inner.Rollback) }

func (t *tx) end(statement string, run func() error) error {
	call := t.options.start(t.ctx, statement)
	err := run()
	call.End(err)
	return err
}
