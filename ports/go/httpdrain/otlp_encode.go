package httpdrain

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/wide"
)

type object = map[string]any

type keyValue struct {
	Key   string `json:"key"`
	Value object `json:"value"`
}

type logRecord struct {
	Time           int64      `json:"timeUnixNano,string"`
	ObservedTime   int64      `json:"observedTimeUnixNano,string"`
	SeverityNumber int        `json:"severityNumber"`
	SeverityText   string     `json:"severityText"`
	Body           object     `json:"body"`
	Attributes     []keyValue `json:"attributes"`
	TraceID        string     `json:"traceId,omitempty"`
	SpanID         string     `json:"spanId,omitempty"`
}

var (
	resourceNames = map[string]string{
		"service": "service.name", "version": "service.version", "environment": "deployment.environment.name",
		"commit": "vcs.ref.head.revision", "region": "cloud.region",
	}
	httpNames = map[string]string{
		"method": "http.request.method", "path": "url.path", "route": "http.route", "status": "http.response.status_code",
	}
	errorNames = map[string]string{"name": "exception.type", "message": "exception.message", "stack": "exception.stacktrace"}
)

// A resourceLogs is the records that share a resource.
type resourceLogs struct {
	resource object
	records  []logRecord
}

// groupLogs makes the content of one export request.
func groupLogs(batch []item, extra map[string]string) (groups []resourceLogs, err error) {
	for _, each := range batch {
		var event object
		if err := json.Unmarshal(each.line, &event); err != nil {
			return nil, err
		}
		resource := object{}
		for name, value := range extra {
			resource[name] = value
		}
		for _, name := range each.inferred {
			event[name] = attributeFor(name, extra)
		}
		move(resource, event, resourceNames)
		i := slices.IndexFunc(groups, func(group resourceLogs) bool { return maps.Equal(group.resource, resource) })
		if i < 0 {
			i, groups = len(groups), append(groups, resourceLogs{resource: resource})
		}
		groups[i].records = append(groups[i].records, recordOf(event))
	}
	return groups, nil
}

const scopeName = "wide"

// logsAsJSON spells an ExportLogsServiceRequest in OTLP's JSON.
func logsAsJSON(groups []resourceLogs) ([]byte, error) {
	spelled := make([]object, len(groups))
	for i, group := range groups {
		spelled[i] = object{
			"resource":  object{"attributes": keyValues(group.resource)},
			"scopeLogs": []object{{"scope": object{"name": scopeName}, "logRecords": group.records}},
		}
	}
	return json.Marshal(object{"resourceLogs": spelled})
}

// inferredIn returns the members of an event that yield to an attribute of the resource.
func inferredIn(event *wide.Event, resource map[string]string) (names []string) {
	if len(resource) == 0 {
		return nil
	}
	for name := range resourceNames {
		if attributeFor(name, resource) != "" && event.IsInferred(name) {
			names = append(names, name)
		}
	}
	return names
}

func attributeFor(member string, resource map[string]string) string {
	if member == "environment" {
		return cmp.Or(resource[resourceNames[member]], resource["deployment.environment"]) // The latter is its former name.
	}
	return resource[resourceNames[member]]
}

// move takes the members that have a conventional name out of source.
func move(target, source object, names map[string]string) {
	for name, conventional := range names {
		if value, ok := source[name]; ok {
			target[conventional] = value
			delete(source, name)
		}
	}
}

func recordOf(event object) logRecord {
	// The schema vouches for both.
	opened, _ := time.Parse(time.RFC3339, textOf(event["timestamp"]))
	level, _ := wide.ParseLevel(textOf(event["level"]))
	record := logRecord{
		Time: opened.UnixNano(), ObservedTime: opened.UnixNano(),
		SeverityNumber: 4*int(level-wide.LevelTrace) + 1, SeverityText: strings.ToUpper(level.String()),
		Body: anyValue(summaryOf(event)),
	}
	if record.TraceID = takeID(event, "trace_id", 32); record.TraceID != "" {
		record.SpanID = takeID(event, "span_id", 16)
	}
	attributes, duration := object{}, event["duration_ms"]
	http, _ := event["http"].(object)
	envelope, _ := event["error"].(object)
	for _, name := range []string{"timestamp", "level", "message", "duration_ms", "http", "error"} {
		delete(event, name)
	}
	if envelope != nil {
		attributes["error.type"] = cmp.Or(envelope["code"], envelope["name"])
	}
	move(attributes, http, httpNames)
	move(attributes, envelope, errorNames)
	flatten(attributes, "http.", http)
	flatten(attributes, "error.", envelope)
	flatten(attributes, "", event)
	record.Attributes = keyValues(attributes)
	if duration != nil { // Always a double, or a backend would see two types in one column.
		record.Attributes = append(record.Attributes, keyValue{"duration_ms", object{"doubleValue": duration}})
	}
	return record
}

func textOf(value any) string {
	s, _ := value.(string)
	return s
}

// takeID removes and returns an id that a tracing backend would accept.
func takeID(event object, name string, digits int) string {
	id := textOf(event[name])
	if len(id) != digits || strings.Trim(id, "0123456789abcdef") != "" || strings.Trim(id, "0") == "" {
		return ""
	}
	delete(event, name)
	return id
}

// summaryOf is [wide.Event.Summary] for an event that was queued as a line.
func summaryOf(event object) string {
	if message, ok := event["message"].(string); ok {
		return message
	}
	join := func(separator string, values ...any) string {
		var parts []string
		for _, value := range values {
			if value != nil && value != "" {
				parts = append(parts, fmt.Sprint(value))
			}
		}
		return strings.Join(parts, separator)
	}
	http, _ := event["http"].(object)
	envelope, _ := event["error"].(object)
	var entry object
	if entries, _ := event["audit"].([]any); len(entries) > 0 {
		entry, _ = entries[0].(object)
	}
	subject := join(" ", http["method"], http["path"], http["status"], event["operation"])
	return cmp.Or(join(": ", subject, envelope["message"]), textOf(entry["action"]), "event")
}

// flatten adds nested members by their dotted paths. Arrays stay whole, and a path that is taken gets a suffix.
func flatten(flat object, prefix string, members object) {
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if inner, _ := members[name].(object); len(inner) > 0 {
			flatten(flat, prefix+name+".", inner)
			continue
		}
		path := prefix + name
		for suffix := 2; ; suffix++ {
			if _, isTaken := flat[path]; !isTaken {
				break
			}
			path = prefix + name + "#" + strconv.Itoa(suffix)
		}
		flat[path] = members[name]
	}
}

func keyValues(members object) []keyValue {
	pairs := make([]keyValue, 0, len(members))
	for _, name := range slices.Sorted(maps.Keys(members)) {
		pairs = append(pairs, keyValue{name, anyValue(members[name])})
	}
	return pairs
}

func anyValue(value any) object {
	switch v := value.(type) {
	case string:
		return object{"stringValue": v}
	case bool:
		return object{"boolValue": v}
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
			return object{"intValue": strconv.FormatInt(int64(v), 10)}
		}
		return object{"doubleValue": v}
	case []any:
		values := make([]object, len(v))
		for i, each := range v {
			values[i] = anyValue(each)
		}
		return object{"arrayValue": object{"values": values}}
	case object:
		return object{"kvlistValue": object{"values": keyValues(v)}}
	}
	return object{}
}
