package widezap_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
	"example.com/wide/widezap"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

func into(t *testing.T, out zapcore.WriteSyncer) *widetest.Recorder {
	logger := zap.New(zapcore.NewCore(zapcore.NewJSONEncoder(zap.NewProductionEncoderConfig()), out, zap.WarnLevel))
	return widetest.New(t, wide.WithDrains(widezap.Drain(logger.With(zap.String("host", "h1")))))
}

func TestEventBecomesOneEntryAndFatalDoesNotExit(t *testing.T) {
	var out strings.Builder
	log := into(t, zapcore.AddSync(&out)).Log(t.Context())
	log.Info("below zap's level")
	log.Fatal("Down", "user", wide.Fields{"n": 1.5, "none": nil, "tags": []any{1, "a"}, "token": "t"}, "ts", 1)
	const fields = `"user":{"n":1.5,"none":null,"tags":[1,"a"],"token":"[REDACTED]"},"fields.ts":1}` + "\n"
	got := out.String()
	if !strings.HasPrefix(got, `{"level":"fatal","ts":`) || !strings.Contains(got, `"msg":"Down","host":"h1","wide":1,`) || !strings.HasSuffix(got, fields) {
		t.Error(got)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestFailedWriteIsCounted(t *testing.T) {
	r := into(t, zapcore.AddSync(fullDisk{}))
	if r.Log(t.Context()).Warn("lost"); r.Stats().Dropped != 1 {
		t.Errorf("got %+v", r.Stats())
	}
}
