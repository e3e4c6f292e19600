//go:build go1.27

package widesql

import "database/sql/driver"

// scanningRows are those of a driver that scans into the application's variables itself.
type scanningRows struct {
	*rows
	scanner driver.RowsColumnScanner
}

func withScanning(r *rows) driver.Rows {
	if scanner, ok := r.Rows.(driver.RowsColumnScanner); ok {
		return scanningRows{r, scanner}
	}
	return r
}

func (r scanningRows) NextRow() error { return r.note(r.scanner.NextRow()) }

func (r scanningRows) ScanColumn(ctx driver.ScanContext, index int, destination any) error {
	return r.scanner.ScanColumn(ctx, index, destination)
}
