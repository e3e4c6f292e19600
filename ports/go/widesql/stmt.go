package widesql

import (
	"context"
	"database/sql/driver"
	"errors"

	"example.com/wide"
)

type stmt struct {
	driver.Stmt
	conn    *conn
	query   string
	skipped *wide.Call // the call that it was prepared for, if it serves only one
}

// converter is driver.ColumnConverter, which is deprecated, and which MySQL's driver still has.
type converter interface {
	ColumnConverter(index int) driver.ValueConverter
}

func watchStmt(s *stmt) driver.Stmt {
	if own, ok := s.Stmt.(converter); ok {
		return struct {
			*stmt
			converter
		}{s, own}
	}
	return s
}

func (s *stmt) start(ctx context.Context) *wide.Call {
	if call := s.skipped; call != nil {
		s.skipped = nil
		return call
	}
	return s.conn.options.start(ctx, s.query)
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (result driver.Result, err error) {
	call := s.start(ctx)
	if execer, ok := s.Stmt.(driver.StmtExecContext); ok {
		result, err = execer.ExecContext(covered(ctx), args)
	} else {
		result, err = withoutContext(ctx, args, s.Exec)
	}
	call.End(err)
	return result, err
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (inner driver.Rows, err error) {
	call := s.start(ctx)
	if queryer, ok := s.Stmt.(driver.StmtQueryContext); ok {
		inner, err = queryer.QueryContext(covered(ctx), args)
	} else {
		inner, err = withoutContext(ctx, args, s.Query)
	}
	return watchRows(call, inner, err)
}

func withoutContext[T any](ctx context.Context, args []driver.NamedValue, run func([]driver.Value) (T, error)) (none T, err error) {
	values := make([]driver.Value, len(args))
	for i, arg := range args {
		if arg.Name != "" {
			return none, errors.New("widesql: the driver has no named parameters")
		}
		values[i] = arg.Value
	}
	if err := ctx.Err(); err != nil {
		return none, err
	}
	return run(values)
}

func (s *stmt) CheckNamedValue(value *driver.NamedValue) error {
	if checker, ok := s.Stmt.(driver.NamedValueChecker); ok {
		return checker.CheckNamedValue(value)
	}
	return s.conn.CheckNamedValue(value)
}

// errNeverRun ends the call of a statement whose arguments database/sql has refused.
var errNeverRun = errors.New("widesql: the statement was closed before it ran")

func (s *stmt) Close() error {
	s.skipped.End(errNeverRun)
	return s.Stmt.Close()
}
