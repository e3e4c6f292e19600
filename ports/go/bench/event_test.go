package bench

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// BenchmarkFile writes each event to a file with one system call, as each logger does by default.
func BenchmarkFile(b *testing.B) {
	for _, c := range contenders {
		b.Run(c.name, func(b *testing.B) {
			file, err := os.Create(filepath.Join(b.TempDir(), "events.ndjson"))
			if err != nil {
				b.Fatal(err)
			}
			defer file.Close()
			measure(b, c.start(file))
		})
	}
}

// BenchmarkDiscard leaves the system call out.
func BenchmarkDiscard(b *testing.B) {
	for _, c := range contenders {
		b.Run(c.name, func(b *testing.B) { measure(b, c.start(io.Discard)) })
	}
}

func measure(b *testing.B, write func(*order)) {
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		write(&orders[i%len(orders)])
	}
}

func TestContendersWriteTheSameFields(t *testing.T) {
	const fields = `{"wide":1,"service":"shop","outcome":"ok","http":{"method":"POST","path":"/checkout","status":200},
		"user":{"id":"usr_7","plan":"pro","email":"u7@example.com","account_age_days":7,"returning":true},
		"cart":{"id":"cart_7","items":1,"total_cents":1006,"currency":"EUR","coupon":null},
		"payment":{"provider":"stripe","method":"card","attempt":1,"latency_ms":87,"token":"tok_7"},
		"flags":{"new_checkout":true,"express":false},"tags":["web","eu"]}`
	for _, c := range contenders {
		t.Run(c.name, func(t *testing.T) {
			var out bytes.Buffer
			c.start(&out)(&orders[7])
			expected := fields
			if strings.HasPrefix(c.name, "wide") && c.name != "wide-unredacted" {
				expected = strings.NewReplacer("u7@example.com", "[REDACTED]", "tok_7", "[REDACTED]").Replace(fields)
			}
			var got, want map[string]any
			if json.Unmarshal(out.Bytes(), &got) != nil || json.Unmarshal([]byte(expected), &want) != nil {
				t.Fatalf("not JSON: %s", &out)
			}
			if id, _ := got["request_id"].(string); len(id) != 36 || got["duration_ms"] == nil {
				t.Errorf("no id or duration in %s", &out)
			}
			for _, name := range []string{"request_id", "duration_ms", "time", "timestamp", "level", "msg", "version"} {
				delete(got, name)
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %v\nwant %v", got, want)
			}
		})
	}
}
