package httpdrain

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.com/wide"
	"example.com/wide/internal/bare"
	"example.com/wide/widetest"
)

func init() { bare.Environment() }

// onlyVariables replaces the machine's own OpenTelemetry settings.
func onlyVariables(t *testing.T, variables map[string]string) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OTEL_") {
			t.Setenv(name, "")
		}
	}
	for name, value := range variables {
		t.Setenv(name, value)
	}
}

func openOTLP(t *testing.T, options OTLPOptions) (*Drain, *widetest.Recorder) {
	drain, err := NewOTLP(options)
	if err != nil {
		t.Fatal(err)
	}
	return drain, widetest.New(t, wide.WithDrains(drain), wide.WithClock(func() time.Time { return time.Unix(1760000000, 0) }),
		wide.WithEnvironment("prod"))
}

func TestOTLPRequest(t *testing.T) {
	e := listen(t, nil)
	onlyVariables(t, map[string]string{
		"OTEL_EXPORTER_OTLP_ENDPOINT": e.URL + "/base/", "OTEL_EXPORTER_OTLP_COMPRESSION": "gzip",
		"OTEL_EXPORTER_OTLP_HEADERS": "x-key=generic", "OTEL_EXPORTER_OTLP_LOGS_HEADERS": "x-key=a%20b,x-team=variable",
		"OTEL_RESOURCE_ATTRIBUTES": "service.name=loses,host.name=h%2C1",
	})
	drain, r := openOTLP(t, OTLPOptions{Options: Options{Headers: map[string]string{"X-Team": "code"}}})
	requests, _ := wide.NewRequests(wide.RequestOptions{Instance: r.Wide})
	_, request := requests.Begin(t.Context(), wide.Incoming{Method: "POST", Target: "/pay", RequestID: "r-1"})
	request.Set("trace_id", strings.Repeat("a", 32), "span_id", "short", "a.b", 1.5, wide.Fields{"a.b": []any{true, nil, wide.Fields{"c": 1}}})
	request.End(wide.Ending{Status: 402, Err: &wide.Error{Message: "Declined", Status: 402, Code: "declined"}})
	closeWith(t, drain, wide.Counts{Delivered: 1})

	const expected = `{"resourceLogs":[{"resource":{"attributes":[
		{"key":"deployment.environment.name","value":{"stringValue":"prod"}},
		{"key":"host.name","value":{"stringValue":"h,1"}},
		{"key":"service.name","value":{"stringValue":"test"}}]},
	"scopeLogs":[{"scope":{"name":"wide"},"logRecords":[{
		"timeUnixNano":"1760000000000000000","observedTimeUnixNano":"1760000000000000000","severityNumber":13,"severityText":"WARN",
		"body":{"stringValue":"POST /pay 402: Declined"},"traceId":"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa","attributes":[
		{"key":"a.b","value":{"doubleValue":1.5}},
		{"key":"a.b#2","value":{"arrayValue":{"values":[{"boolValue":true},{},{"kvlistValue":{"values":[{"key":"c","value":{"intValue":"1"}}]}}]}}},
		{"key":"error.code","value":{"stringValue":"declined"}},
		{"key":"error.status","value":{"intValue":"402"}},
		{"key":"error.type","value":{"stringValue":"declined"}},
		{"key":"exception.message","value":{"stringValue":"Declined"}},
		{"key":"exception.type","value":{"stringValue":"WideError"}},
		{"key":"http.request.method","value":{"stringValue":"POST"}},
		{"key":"http.response.status_code","value":{"intValue":"402"}},
		{"key":"outcome","value":{"stringValue":"error"}},
		{"key":"request_id","value":{"stringValue":"r-1"}},
		{"key":"span_id","value":{"stringValue":"short"}},
		{"key":"url.path","value":{"stringValue":"/pay"}},
		{"key":"wide","value":{"intValue":"1"}},
		{"key":"duration_ms","value":{"doubleValue":0}}]}]}]}]}`
	var got, want any
	if err := errors.Join(json.Unmarshal([]byte(e.bodies[0]), &got), json.Unmarshal([]byte(expected), &want)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v: %s", err, e.bodies[0])
	}
	sent := e.requests[0]
	if h := sent.Header; sent.URL.Path != "/base/v1/logs" || h.Get("X-Key") != "a b" || h.Get("X-Team") != "code" || h.Get("Content-Encoding") != "gzip" {
		t.Error(sent.URL, h)
	}
}

func TestOTLPRetriesNeitherA500NorAPartialSuccess(t *testing.T) {
	e := listen(t, func(w http.ResponseWriter, number int, _ string) {
		w.WriteHeader([]int{503, 200, 500}[number-1])
		io.WriteString(w, `{"partialSuccess":{"rejectedLogRecords":"1","errorMessage":"too old"}}`)
	})
	onlyVariables(t, map[string]string{"OTEL_EXPORTER_OTLP_LOGS_ENDPOINT": e.URL + "/logs"})
	drain, r := openOTLP(t, OTLPOptions{Options: Options{BatchSize: 3, Interval: time.Hour, Backoff: time.Millisecond, OnDropped: func(int, error) {}}})
	for range 6 {
		r.Log(t.Context()).Info("hello")
	}
	if closeWith(t, drain, wide.Counts{Delivered: 2, Dropped: 4, Retried: 3}); e.requests[0].URL.Path != "/logs" {
		t.Error(e.requests[0].URL)
	}
}

func TestWrongVariableIsNamed(t *testing.T) {
	for setting, value := range map[string]string{"PROTOCOL": "grpc", "HEADERS": "a=1,b=100%", "TIMEOUT": "10s"} {
		onlyVariables(t, map[string]string{variablePrefix + "ENDPOINT": listen(t, nil).URL, variablePrefix + setting: value})
		var fault *wide.ConfigError
		if _, err := NewOTLP(OTLPOptions{}); !errors.As(err, &fault) || fault.Field != variablePrefix+setting {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}

func TestResourceAttributesWinOverWhatWasInferred(t *testing.T) {
	e := listen(t, nil)
	onlyVariables(t, map[string]string{
		"OTEL_RESOURCE_ATTRIBUTES": "service.name=attribute,deployment.environment=stage,cloud.region=attribute,service.version=attribute",
		"WIDE_SERVICE":             "", "WIDE_ENVIRONMENT": "", "APP_ENV": "inferred", "WIDE_REGION": "variable",
	})
	drain, err := NewOTLP(OTLPOptions{Options: Options{URL: e.URL}})
	if err != nil {
		t.Fatal(err)
	}
	instance, _ := wide.New(wide.WithDrains(drain), wide.WithVersion("option"))
	instance.Log(t.Context()).Fatal("hello")
	closeWith(t, drain, wide.Counts{Delivered: 1})
	for name, value := range map[string]string{
		"service.name": "attribute", "deployment.environment.name": "stage", "cloud.region": "variable", "service.version": "option",
	} {
		if !strings.Contains(e.bodies[0], `{"key":"`+name+`","value":{"stringValue":"`+value+`"}}`) {
			t.Errorf("%s is not %s in %s", name, value, e.bodies[0])
		}
	}
}

func TestOTLPRefusalIsExplainedAndNeverSentAgain(t *testing.T) {
	const protobuf = "application/x-protobuf"
	for name, c := range map[string]struct {
		status            int
		kind, reply, ends string
		dropped           uint64
	}{
		"JSON":             {400, "application/json", `{"code":3,"message":"bad time"}`, "400 Bad Request: bad time", 20},
		"protobuf":         {400, protobuf, "\x08\x03\x12\x08bad time", "400 Bad Request: bad time", 20},
		"broken protobuf":  {422, protobuf, "\x08\x03\x12\x7fbad time", "422 Unprocessable Entity", 20},
		"partial protobuf": {200, protobuf, "\x0a\x0b\x08\x02\x12\x07too old", "part of a batch: too old", 2},
		"echoed key":       {400, "application/json", `{"message":"hunter2 is wrong"}`, "400 Bad Request", 20},
	} {
		t.Run(name, func(t *testing.T) {
			e := listen(t, func(w http.ResponseWriter, _ int, _ string) {
				w.Header().Set("Content-Type", c.kind)
				w.WriteHeader(c.status)
				io.WriteString(w, c.reply)
			})
			onlyVariables(t, map[string]string{variablePrefix + "HEADERS": "authorization=Bearer%20hunter2"})
			var reason error
			drain, r := openOTLP(t, OTLPOptions{Options: Options{URL: e.URL, Interval: time.Hour, OnDropped: func(_ int, why error) { reason = why }}})
			for range 20 {
				r.Log(t.Context()).Info("hello")
			}
			closeWith(t, drain, wide.Counts{Delivered: 20 - c.dropped, Dropped: c.dropped})
			if len(e.bodies) != 1 || !strings.HasSuffix(reason.Error(), c.ends) {
				t.Errorf("%v after %d requests", reason, len(e.bodies))
			}
		})
	}
}

func TestCertificateVariablesAreHonoured(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	server.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert}
	server.StartTLS()
	defer server.Close()
	save := func(kind string, content []byte) string {
		file := filepath.Join(t.TempDir(), "file.pem")
		if err := os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600); err != nil {
			t.Fatal(err)
		}
		return file
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	certificate, key := save("CERTIFICATE", server.Certificate().Raw), save("PRIVATE KEY", secret)
	variables := func(roots, chain, key string) {
		onlyVariables(t, map[string]string{
			variablePrefix + "ENDPOINT": server.URL, variablePrefix + "LOGS_CERTIFICATE": roots,
			variablePrefix + "CLIENT_CERTIFICATE": chain, variablePrefix + "CLIENT_KEY": key,
		})
	}
	for files, want := range map[[3]string]wide.Counts{
		{certificate, certificate, key}: {Delivered: 1}, {certificate}: {Dropped: 1}, {"", certificate, key}: {Dropped: 1},
	} {
		variables(files[0], files[1], files[2])
		drain, r := openOTLP(t, OTLPOptions{Options: Options{Attempts: 1, OnDropped: func(int, error) {}}})
		r.Log(t.Context()).Info("hello")
		closeWith(t, drain, want)
	}
	for files, setting := range map[[3]string]string{{key}: "LOGS_CERTIFICATE", {"", certificate}: "CLIENT_CERTIFICATE"} {
		variables(files[0], files[1], files[2])
		var fault *wide.ConfigError
		if _, err := NewOTLP(OTLPOptions{}); !errors.As(err, &fault) || fault.Field != variablePrefix+setting {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}
