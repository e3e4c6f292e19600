package widezerolog_test

import (
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
	"example.com/wide/widezerolog"
	"github.com/rs/zerolog"
)

func TestEventBecomesOneEntryAndFatalDoesNotExit(t *testing.T) {
	var out strings.Builder
	logger := zerolog.New(&out).Level(zerolog.WarnLevel).With().Str("host", "h1").Logger()
	log := widetest.New(t, wide.WithDrains(widezerolog.Drain(logger))).Log(t.Context())
	log.Info("below zerolog's level")
	log.Fatal("Down", "user", wide.Fields{"n": 1.5, "none": nil, "ok": true, "tags": []any{1, "a"}, "token": "t"}, "time", 1)
	const fields = `"user":{"n":1.5,"none":null,"ok":true,"tags":[1,"a"],"token":"[REDACTED]"},"fields.time":1,"message":"Down"}` + "\n"
	if got := out.String(); !strings.HasPrefix(got, `{"level":"fatal","host":"h1","timestamp":"`) || !strings.HasSuffix(got, fields) {
		t.Error(got)
	}
}
