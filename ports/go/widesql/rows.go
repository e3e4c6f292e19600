package widesql

import (
	"database/sql/driver"
	"io"
	"reflect"

	"example.com/wide"
)

// rows keep a query's call open. They have each optional method, with the answer that database/sql assumes without it.
type rows struct {
	driver.Rows
	call *wide.Call
}

func watchRows(call *wide.Call, inner driver.Rows, err error) (driver.Rows, error) {
	if err != nil || call == nil {
		call.End(err)
		return inner, err
	}
	return withScanning(&rows{inner, call}), nil
}

func (r *rows) note(err error) error {
	if err != nil && err != io.EOF {
		r.call.End(err)
	}
	return err
}

func (r *rows) Next(row []driver.Value) error { return r.note(r.Rows.Next(row)) }

func (r *rows) Close() error {
	err := r.Rows.Close()
	r.call.End(err)
	return err
}

func (r *rows) HasNextResultSet() bool {
	sets, ok := r.Rows.(driver.RowsNextResultSet)
	return ok && sets.HasNextResultSet()
}

func (r *rows) NextResultSet() error {
	if sets, ok := r.Rows.(driver.RowsNextResultSet); ok {
		return r.note(sets.NextResultSet())
	}
	return io.EOF
}

func (r *rows) ColumnTypeScanType(index int) reflect.Type {
	if typed, ok := r.Rows.(driver.RowsColumnTypeScanType); ok {
		return typed.ColumnTypeScanType(index)
	}
	return reflect.TypeFor[any]()
}

func (r *rows) ColumnTypeDatabaseTypeName(index int) string {
	if typed, ok := r.Rows.(driver.RowsColumnTypeDatabaseTypeName); ok {
		return typed.ColumnTypeDatabaseTypeName(index)
	}
	return ""
}

func (r *rows) ColumnTypeLength(index int) (length int64, isKnown bool) {
	if typed, ok := r.Rows.(driver.RowsColumnTypeLength); ok {
		return typed.ColumnTypeLength(index)
	}
	return 0, false
}

func (r *rows) ColumnTypeNullable(index int) (isNullable, isKnown bool) {
	if typed, ok := r.Rows.(driver.RowsColumnTypeNullable); ok {
		return typed.ColumnTypeNullable(index)
	}
	return false, false
}

func (r *rows) ColumnTypePrecisionScale(index int) (precision, scale int64, isKnown bool) {
	if typed, ok := r.Rows.(driver.RowsColumnTypePrecisionScale); ok {
		return typed.ColumnTypePrecisionScale(index)
	}
	return 0, 0, false
}
