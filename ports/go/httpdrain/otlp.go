package httpdrain

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/wide"
	"example.com/wide/internal/console"
)

// OTLPOptions configure [NewOTLP]. What they leave out is read from the OTEL_EXPORTER_OTLP_
// variables ENDPOINT, PROTOCOL, HEADERS, COMPRESSION, TIMEOUT, CERTIFICATE, CLIENT_CERTIFICATE and
// CLIENT_KEY, or their LOGS_ forms.
type OTLPOptions struct {
	// Options.URL is used as it is. The default is http://localhost:4318/v1/logs.
	Options
	// Resource describes the process, on top of OTEL_RESOURCE_ATTRIBUTES.
	// What an event says of its service wins, unless that was only inferred: see [wide.Event.IsInferred].
	Resource map[string]string
	// Protocol is "http/json", the default, or "http/protobuf".
	Protocol string
}

// NewOTLP returns a drain that posts OTLP/HTTP logs, under the
// names of OpenTelemetry's semantic conventions.
func NewOTLP(options OTLPOptions) (*Drain, error) {
	if err := options.readEnvironment(); err != nil {
		return nil, err
	}
	contentType, spell := "application/json", logsAsJSON
	switch options.Protocol {
	case "", jsonProtocol:
	case protobufProtocol:
		contentType, spell = "application/x-protobuf", logsAsProtobuf
	default:
		return nil, &wide.ConfigError{Field: "Protocol", Fix: "must be " + jsonProtocol + " or " + protobufProtocol}
	}
	return start(options.Options, protocol{
		contentType: contentType,
		encode: func(batch []item) ([]byte, error) {
			groups, err := groupLogs(batch, options.Resource)
			if err != nil {
				return nil, err
			}
			return spell(groups)
		},
		isRetried: func(status int) bool { return slices.Contains(retriedByOTLP, status) },
		split:     []int{http.StatusRequestEntityTooLarge}, // Halves of what was too large are other requests.
		readReply: readOTLPReply,
		inferred:  func(event *wide.Event) []string { return inferredIn(event, options.Resource) },
	})
}

const jsonProtocol, protobufProtocol = "http/json", "http/protobuf"

// retriedByOTLP is all that its specification allows.
var retriedByOTLP = []int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}

const variablePrefix = "OTEL_EXPORTER_OTLP_"

// exporterVariable returns the name and the value of the variable that decides a setting.
func exporterVariable(setting string) (name, value string) {
	if name = variablePrefix + "LOGS_" + setting; os.Getenv(name) == "" {
		name = variablePrefix + setting
	}
	return name, strings.TrimSpace(os.Getenv(name))
}

func (o *OTLPOptions) readEnvironment() error {
	if o.URL == "" {
		name, endpoint := exporterVariable("ENDPOINT")
		if o.URL = cmp.Or(endpoint, "http://localhost:4318"); name == variablePrefix+"ENDPOINT" {
			o.URL, _ = url.JoinPath(o.URL, "v1/logs") // A wrong URL is refused with the other options.
		}
		if name, value := exporterVariable("PROTOCOL"); value == "grpc" {
			return &wide.ConfigError{Field: name, Fix: "is grpc, which this drain does not speak: set URL to the collector's HTTP endpoint"}
		}
	}
	if _, value := exporterVariable("PROTOCOL"); o.Protocol == "" && value == protobufProtocol {
		o.Protocol = value
	}
	name, value := exporterVariable("HEADERS")
	given, ok := parsePairs(value)
	if !ok {
		return &wide.ConfigError{Field: name, Fix: "must be percent-encoded name=value pairs, separated by commas"}
	}
	headers := map[string]string{}
	for _, source := range []map[string]string{given, o.Headers} {
		for name, value := range source {
			headers[http.CanonicalHeaderKey(name)] = value
		}
	}
	o.Headers = headers
	if _, compression := exporterVariable("COMPRESSION"); compression == "gzip" {
		o.Gzip = true
	}
	if name, value := exporterVariable("TIMEOUT"); value != "" && o.Timeout == 0 {
		milliseconds, err := strconv.ParseUint(value, 10, 31)
		if err != nil {
			return &wide.ConfigError{Field: name, Fix: "must be a whole number of milliseconds"}
		}
		o.Timeout = time.Duration(milliseconds) * time.Millisecond
	}
	resource, ok := parsePairs(os.Getenv("OTEL_RESOURCE_ATTRIBUTES"))
	if !ok { // OpenTelemetry has a broken one reported and ignored.
		console.Warn("OTEL_RESOURCE_ATTRIBUTES is ignored: it must be percent-encoded name=value pairs, separated by commas")
	}
	maps.Copy(resource, o.Resource)
	o.Resource = resource
	return o.readCertificates()
}

// parsePairs reads "a=1,b=2". With any fault, it returns no pairs.
func parsePairs(list string) (pairs map[string]string, ok bool) {
	pairs = map[string]string{}
	for pair := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		name, value, isPair := strings.Cut(pair, "=")
		name, nameErr := url.PathUnescape(strings.TrimSpace(name))
		value, valueErr := url.PathUnescape(strings.TrimSpace(value))
		if !isPair || name == "" || nameErr != nil || valueErr != nil {
			return map[string]string{}, false
		}
		pairs[name] = value
	}
	return pairs, true
}
