package main

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/wide"
)

// PlainError is an ordinary error, with or without a cause.
type PlainError struct {
	message string
	cause   error
}

func (e *PlainError) Error() string { return e.message }
func (e *PlainError) Unwrap() error { return e.cause }

// DatabaseError has public fields that the envelope has no place for.
type DatabaseError struct {
	message string
	Errno   any `json:"errno"`
	SQL     any `json:"sql"`
}

func (e *DatabaseError) Error() string { return e.message }

// GroupError groups errors as errors.Join does.
type GroupError struct {
	message string
	errors  []error
}

func (e *GroupError) Error() string   { return e.message }
func (e *GroupError) Unwrap() []error { return e.errors }

// ownForm has a JSON form of its own.
type ownForm struct{ form any }

func (o *ownForm) MarshalJSON() ([]byte, error) { return json.Marshal(withExponents(o.form)) }

// withExponents spells large floats so that they are not taken for integers.
func withExponents(value any) any {
	switch v := value.(type) {
	case float64:
		return json.Number(strconv.FormatFloat(v, 'e', -1, 64))
	case []any:
		return mapItems(v, withExponents)
	case map[string]any:
		return mapMembers(v, withExponents)
	}
	return value
}

type unreadable struct{ reason string }

func (u *unreadable) MarshalJSON() ([]byte, error) { panic(u.reason) }

func mapItems[T any](items []any, convert func(any) T) []T {
	converted := make([]T, len(items), len(items)+1) // Spare room gives even an empty one an identity.
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func mapMembers(members map[string]any, convert func(any) any) map[string]any {
	converted := make(map[string]any, len(members))
	for name, member := range members {
		converted[name] = convert(member)
	}
	return converted
}

func text(value any) string {
	s, _ := value.(string)
	return s
}

func count(value any) int {
	f, _ := value.(float64)
	return int(f)
}

// value builds what a piece of a scenario stands for. A missing piece is nil.
func (s *scenario) value(source json.RawMessage) any {
	var plain any
	if source != nil {
		check(json.Unmarshal(source, &plain))
	}
	return s.build(plain)
}

func (s *scenario) build(plain any) any {
	switch v := plain.(type) {
	case []any:
		return mapItems(v, s.build)
	case map[string]any:
		for name := range v {
			if value, isTag := s.tagged(name, v); isTag {
				return value
			}
		}
		return mapMembers(v, s.build)
	}
	return plain
}

func (s *scenario) tagged(tag string, object map[string]any) (value any, isTag bool) {
	var err error
	switch content := object[tag]; tag {
	case "$int":
		value, err = strconv.ParseInt(text(content), 10, 64)
	case "$float":
		value, err = strconv.ParseFloat(text(content), 64)
	case "$date":
		value, err = time.Parse(time.RFC3339, text(content))
	case "$bytes":
		value = make([]byte, count(content), count(content)+1)
	case "$map":
		value = s.buildMap(content.([]any))
	case "$set":
		set := map[string]struct{}{}
		for _, item := range content.([]any) {
			set[text(item)] = struct{}{}
		}
		value = set
	case "$absent":
		value = func() {}
	case "$json":
		value = &ownForm{content}
	case "$unreadable":
		value = &unreadable{"this value cannot be read"}
	case "$broken":
		value = strings.Join(mapItems(content.([]any), text), "\xfc")
	case "$text":
		value = strings.Join(mapItems(content.([]any), repeated), "")
	case "$list":
		value = slices.Repeat([]any{s.build(content)}, count(object["count"]))
	case "$cycle":
		cycle := s.build(content).(map[string]any)
		cycle[text(object["key"])] = cycle
		value = cycle
	case "$ref":
		value = s.kept[text(content)]
	case "$error":
		value = buildError(mapMembers(content.(map[string]any), s.build))
	default:
		return nil, false
	}
	check(err)
	return value, true
}

func repeated(part any) string {
	if pair, ok := part.([]any); ok {
		return strings.Repeat(text(pair[0]), count(pair[1]))
	}
	return text(part)
}

func (s *scenario) buildMap(pairs []any) any {
	byText, byNumber := map[string]any{}, map[int]any{}
	for _, each := range pairs {
		pair := each.([]any)
		if name, ok := pair[0].(string); ok {
			byText[name] = s.build(pair[1])
		} else {
			byNumber[count(pair[0])] = s.build(pair[1])
		}
	}
	if len(byNumber) > 0 {
		return byNumber
	}
	return byText
}

func buildError(e map[string]any) error {
	message := text(e["message"])
	cause, _ := e["cause"].(error)
	switch e["kind"] {
	case "plain":
		plain := &PlainError{message, cause}
		if e["circular"] == true {
			plain.cause = plain
		}
		return plain
	case "database":
		return &DatabaseError{message, e["errno"], e["sql"]}
	case "group":
		return &GroupError{message, mapItems(e["errors"].([]any), func(each any) error { return each.(error) })}
	}
	internal, _ := e["internal"].(wide.Fields)
	return wide.NewError(wide.Error{
		Message: message, Status: count(e["status"]), Code: text(e["code"]), Why: text(e["why"]), Fix: text(e["fix"]),
		Link: text(e["link"]), Data: e["data"], Cause: cause, Internal: internal,
	})
}
