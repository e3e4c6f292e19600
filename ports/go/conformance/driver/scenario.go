package main

import (
	"cmp"
	"context"
	"encoding/json"
	"log"
	"net/url"
	"os"
	"time"

	"example.com/wide"
)

type operation struct {
	Op, As, On                  string
	Config                      config
	Now                         time.Time
	ID, Name, Key, Operation    string
	Method, URL, Route          string
	RequestID                   string `json:"request_id"`
	Path, Message               *string
	Level                       *wide.Level
	Ms                          float64
	Status, Hits, Misses        int
	Kind, Target                string
	SQL                         *string
	Dialect                     wide.Dialect
	Aborted                     bool
	Headers                     map[string]string
	Ops                         []operation
	Children                    []json.RawMessage
	Value, Fields, Error, Throw json.RawMessage
	By, Entry                   json.RawMessage
}

type scenario struct {
	instance *wide.Wide
	now      time.Time
	id       string
	loggers  map[string]*wide.Logger
	calls    map[string]*wide.Call
	kept     map[string]any
}

func newScenario(op operation) (*scenario, error) {
	s := &scenario{now: op.Now, id: op.ID, loggers: map[string]*wide.Logger{}, calls: map[string]*wide.Call{}, kept: map[string]any{}}
	options, err := s.options(op.Config)
	if err != nil {
		return nil, err
	}
	s.instance, err = wide.New(append(options,
		wide.WithDrains(wide.WriterDrain(os.Stdout)),
		wide.WithClock(func() time.Time { return s.now }),
		wide.WithNewID(func() string { return s.id }))...)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// body performs an operation's own operations, and returns what it throws.
func (s *scenario) body(ctx context.Context, op operation) error {
	for _, each := range op.Ops {
		s.perform(ctx, each)
	}
	err, _ := s.value(op.Throw).(error)
	return err
}

// as returns the body of a job or a fork, which names its logger first.
func (s *scenario) as(name string, op operation) func(context.Context) error {
	return func(ctx context.Context) error {
		s.loggers[cmp.Or(op.As, name)] = wide.From(ctx)
		return s.body(ctx, op)
	}
}

func (s *scenario) perform(ctx context.Context, op operation) {
	logger := s.loggers[cmp.Or(op.On, "main")]
	if op.On == "current" {
		logger = s.instance.From(ctx)
	}
	// What a job, a fork or a timed function returns has been logged, and is of no further use.
	switch op.Op {
	case "advance":
		s.now = s.now.Add(duration(op.Ms))
	case "id":
		s.id = s.value(op.Value).(string)
	case "let":
		s.kept[op.Name] = s.value(op.Value)
	case "mutate":
		s.kept[op.Name].(wide.Fields)[op.Key] = s.value(op.Value)
	case "open":
		_, s.loggers[cmp.Or(op.As, "main")] = s.instance.Start(wide.ContextWithRequestID(ctx, op.RequestID), s.value(op.Fields))
	case "job":
		if op.Headers != nil {
			ctx = wide.ContextWithHeaders(ctx, op.Headers)
		}
		_ = s.instance.Job(wide.ContextWithRequestID(ctx, op.RequestID), op.Operation, s.as("main", op))
	case "fork":
		_ = logger.Fork(ctx, op.Operation, s.as("fork", op))
	case "set":
		if op.Path != nil {
			logger.Set(*op.Path, s.value(op.Value))
		} else {
			logger.Set(s.value(op.Fields))
		}
	case "append":
		logger.Append(*op.Path, s.value(op.Value))
	case "increment":
		by := 1.0
		if op.By != nil {
			by = s.value(op.By).(float64)
		}
		logger.Increment(*op.Path, by)
	case "time":
		_ = logger.Time(op.Name, func() error { return s.body(ctx, op) })
	case "line":
		logger.Log(*op.Level, *op.Message, s.value(op.Fields))
	case "error":
		s.record(logger, op)
	case "audit":
		if op.On == "log" {
			s.instance.Log(ctx).Audit(s.entry(op))
		} else {
			logger.Audit(s.entry(op))
		}
	case "setLevel":
		logger.SetLevel(*op.Level)
	case "keep":
		logger.Keep()
	case "emit":
		logger.Emit()
	case "log":
		s.oneLine(ctx, op)
	case "request":
		s.request(ctx, op)
	case "headers":
		report(logger.OutgoingHeaders())
	case "problem":
		_, body := wide.Problem(s.value(op.Error).(error), op.RequestID)
		report(json.RawMessage(body))
	case "call":
		s.calls[cmp.Or(op.As, "main")] = wide.StartCall(ctx, detailsOf(op))
	case "endCall":
		err, _ := s.value(op.Error).(error)
		s.calls[cmp.Or(op.On, "main")].EndWith(wide.CallResult{Status: op.Status, Hits: op.Hits, Misses: op.Misses, Err: err})
	case "shutdown":
		check(s.instance.Shutdown(ctx))
	default:
		log.Fatalf("unknown operation %q", op.Op)
	}
}

func detailsOf(op operation) wide.CallDetails {
	switch {
	case op.URL != "":
		to, err := url.Parse(op.URL)
		check(err)
		return wide.HTTPCall(op.Method, to)
	case op.SQL != nil:
		return wide.CallDetails{Kind: "db", Name: wide.FoldSQL(*op.SQL, op.Dialect), Target: op.Target}
	}
	return wide.CallDetails{Kind: op.Kind, Name: op.Name, Target: op.Target}
}

func (s *scenario) record(logger *wide.Logger, op operation) {
	value := s.value(op.Error)
	err, isError := value.(error)
	if !isError {
		err = wide.Recovered(value)
	}
	if op.Level != nil && *op.Level == wide.LevelFatal {
		logger.Fatal(err, s.value(op.Fields))
	} else {
		logger.Error(err, s.value(op.Fields))
	}
}

func (s *scenario) entry(op operation) wide.AuditEntry {
	given := s.value(op.Entry).(wide.Fields)
	return wide.AuditEntry{
		Action: text(given["action"]), Outcome: wide.AuditOutcome(text(given["outcome"])), Reason: text(given["reason"]),
		Actor: given["actor"], Target: given["target"], Changes: given["changes"],
	}
}

func (s *scenario) oneLine(ctx context.Context, op operation) {
	writer := s.instance.Log(ctx)
	for _, fields := range op.Children {
		writer = writer.Child(s.value(fields))
	}
	subject := s.value(op.Error)
	if op.Message != nil {
		subject = *op.Message
	}
	writer.Log(*op.Level, subject, s.value(op.Fields))
}

func (s *scenario) request(ctx context.Context, op operation) {
	requests, err := wide.NewRequests(wide.RequestOptions{Instance: s.instance})
	check(err)
	ctx, request := requests.Begin(ctx, wide.Incoming{
		Method: op.Method, Target: op.URL,
		RequestID: op.Headers["x-request-id"], CorrelationID: op.Headers["x-correlation-id"], Traceparent: op.Headers["traceparent"],
		Tracestate: op.Headers["tracestate"], Baggage: op.Headers["baggage"],
	})
	err = s.as("main", op)(ctx)
	request.End(wide.Ending{Route: op.Route, Status: op.Status, Err: err, Aborted: op.Aborted})
}
