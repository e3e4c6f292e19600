// Package otlp reads what the OTLP drain sends with OpenTelemetry's own definitions.
package otlp

import (
	"encoding/base64"
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"example.com/wide"
	"example.com/wide/httpdrain"
	"example.com/wide/widetest"
	logs "go.opentelemetry.io/proto/otlp/logs/v1"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

const traceID, spanID = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"

// sent returns the one request that a drain makes of some events.
func sent(t *testing.T, protocol string) (contentType string, body []byte) {
	collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		contentType = r.Header.Get("Content-Type")
		body, _ = io.ReadAll(r.Body)
	}))
	defer collector.Close()
	drain, err := httpdrain.NewOTLP(httpdrain.OTLPOptions{Options: httpdrain.Options{URL: collector.URL, Interval: time.Hour}, Protocol: protocol})
	if err != nil {
		t.Fatal(err)
	}
	r := widetest.New(t, wide.WithDrains(drain), wide.WithNewID(func() string { return "r-1" }), wide.WithStacks(false),
		wide.WithClock(func() time.Time { return time.Unix(1760000000, 0) }))
	_, log := r.Start(t.Context(), "trace_id", traceID, "span_id", spanID, "long", strings.Repeat("é ", 9000), "empty", wide.Fields{},
		"all", []any{"", true, false, 0, -7, 1 << 40, 1.5, nil, []any{}, wide.Fields{"a": wide.Fields{"b": 1}}})
	log.Error(&wide.Error{Message: "Declined", Code: "declined"})
	log.Emit()
	r.Log(t.Context()).Warn("another resource", "version", "2")
	if err := r.Shutdown(t.Context()); err != nil {
		t.Fatal(err)
	}
	return contentType, body
}

// asBase64 spells an id as protojson does. OTLP's JSON has it in hex.
func asBase64(id string) string {
	raw, _ := hex.DecodeString(id)
	return base64.StdEncoding.EncodeToString(raw)
}

func TestProtobufSaysWhatJSONSays(t *testing.T) {
	t.Setenv("OTEL_EXPORTER_OTLP_LOGS_PROTOCOL", "http/protobuf")
	var got, want logs.LogsData // It has the fields of an export request.
	contentType, body := sent(t, "")
	if err := proto.Unmarshal(body, &got); err != nil || contentType != "application/x-protobuf" || len(got.ResourceLogs) != 2 {
		t.Fatal(err, contentType)
	}
	_, body = sent(t, "http/json")
	if err := protojson.Unmarshal([]byte(strings.NewReplacer(traceID, asBase64(traceID), spanID, asBase64(spanID)).Replace(string(body))), &want); err != nil {
		t.Fatal(err)
	}
	if !proto.Equal(&got, &want) {
		t.Errorf("got %.2000v\nwant %.2000v", &got, &want)
	}
}

func TestAnUnknownProtocolIsRefused(t *testing.T) {
	_, err := httpdrain.NewOTLP(httpdrain.OTLPOptions{Options: httpdrain.Options{URL: "http://127.0.0.1:1"}, Protocol: "grpc"})
	if err == nil || !strings.Contains(err.Error(), "Protocol must be") {
		t.Error(err)
	}
}
