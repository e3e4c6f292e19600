//go:build !go1.27

package widesql

import "database/sql/driver"

// Before Go 1.27, no driver scans into the application's variables itself.
func withScanning(r *rows) driver.Rows { return r }
