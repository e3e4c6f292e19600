package widegrpc_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"testing"

	"example.com/wide"
	"example.com/wide/widegrpc"
	"example.com/wide/widetest"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	health "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const check, watch = "/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Watch"

type service struct {
	health.UnimplementedHealthServer
	work func(context.Context) error
}

func (s service) Check(ctx context.Context, _ *health.HealthCheckRequest) (*health.HealthCheckResponse, error) {
	return new(health.HealthCheckResponse), s.work(ctx)
}

func (s service) Watch(_ *health.HealthCheckRequest, stream health.Health_WatchServer) error {
	if err := stream.Send(new(health.HealthCheckResponse)); err != nil {
		return err
	}
	return s.work(stream.Context())
}

// serve installs every interceptor twice, which must change nothing.
func serve(t *testing.T, work func(context.Context) error) (served *widetest.Recorder, client health.HealthClient, address string) {
	served = widetest.New(t)
	options, wrong := widegrpc.New(widegrpc.Options{Instance: served.Wide})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err = errors.Join(wrong, err); err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer(append(options, options...)...)
	health.RegisterHealthServer(server, service{work: work})
	go server.Serve(listener)
	t.Cleanup(server.Stop)
	connection, err := grpc.NewClient("passthrough:///"+listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithChainUnaryInterceptor(widegrpc.UnaryClient, widegrpc.UnaryClient),
		grpc.WithChainStreamInterceptor(widegrpc.StreamClient, widegrpc.StreamClient))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { connection.Close() })
	return served, health.NewHealthClient(connection), listener.Addr().String()
}

func TestOneTraceRunsFromClientToServer(t *testing.T) {
	served, client, address := serve(t, func(ctx context.Context) error {
		wide.From(ctx).Set("user.plan", "pro")
		return nil
	})
	caller := widetest.New(t, wide.WithTrace(true))
	var header metadata.MD
	if err := caller.Job(t.Context(), "ask", func(ctx context.Context) error {
		_, err := client.Check(ctx, nil, grpc.Header(&header))
		return err
	}); err != nil {
		t.Fatal(err)
	}
	asked := caller.Event(0)
	asked.Expect(wide.Fields{"calls.grpc.count": 1, "calls.steps.0.name": check, "calls.steps.0.target": address, "calls.steps.0.status": 200})
	served.Event(0).Expect(wide.Fields{
		"request_id": asked.Get("request_id"), "trace_id": asked.Get("trace_id").(string), "parent_span_id": asked.Get("span_id"),
		"user.plan": "pro", "grpc.code": "OK", "outcome": "ok", "http": wide.Fields{"method": "POST", "path": check, "route": check, "status": 200},
	})
	if ids := header["x-request-id"]; len(ids) != 1 || ids[0] != asked.Get("request_id") || len(served.Events()) != 1 {
		t.Error(header, served.Events())
	}
}

func TestWaysToFail(t *testing.T) {
	secret := status.Error(codes.Unavailable, "postgres://app:hunter2@db")
	for name, c := range map[string]struct {
		fail                 func() error
		answer, code, level  string
		status, callFailures int
	}{
		"status": {func() error { return status.Error(codes.NotFound, "no such item") }, "NotFound no such item", "NOT_FOUND", "warn", 404, 0},
		"explained": {
			func() error {
				return fmt.Errorf("paying: %w", &wide.Error{Message: "Declined", Status: 402, Code: "declined", Fix: "Try another card", Cause: secret})
			},
			"FailedPrecondition Declined declined Try another card", "FAILED_PRECONDITION", "warn", 400, 0,
		},
		"ordinary": {func() error { return errors.New("hunter2") }, "Internal Internal Server Error  ", "INTERNAL", "error", 500, 1},
		"panic":    {func() error { panic("hunter2") }, "Internal Internal Server Error  ", "INTERNAL", "error", 500, 1},
	} {
		t.Run(name, func(t *testing.T) {
			served, client, _ := serve(t, func(context.Context) error { return c.fail() })
			caller := widetest.New(t)
			answer := status.Convert(caller.Job(t.Context(), "ask", func(ctx context.Context) error {
				_, err := client.Check(ctx, nil)
				return err
			}))
			got := fmt.Sprint(answer.Code(), " ", answer.Message())
			for _, detail := range answer.Details() {
				info := detail.(*errdetails.ErrorInfo)
				got += " " + info.Reason + " " + info.Metadata["fix"]
			}
			if got != c.answer {
				t.Errorf("got %q", got)
			}
			served.Event(0).Expect(wide.Fields{"grpc.code": c.code, "level": c.level, "http.status": c.status, "outcome": "error"})
			caller.Event(0).Expect(wide.Fields{"calls.grpc.errors": c.callFailures, "calls.steps.0.status": c.status})
			if hasStep := caller.Event(0).Get("calls.error_step") != nil; hasStep != (c.callFailures > 0) {
				t.Error(caller.Event(0).Line)
			}
		})
	}
}

func TestAStreamIsOneEventAndOneCall(t *testing.T) {
	served, client, _ := serve(t, func(ctx context.Context) error {
		wide.From(ctx).Set("streamed", true)
		return nil
	})
	caller := widetest.New(t)
	_ = caller.Job(t.Context(), "watch", func(ctx context.Context) error {
		stream, err := client.Watch(ctx, nil)
		for err == nil {
			_, err = stream.Recv()
		}
		if err != io.EOF {
			t.Error(err)
		}
		return nil
	})
	caller.Event(0).Expect(wide.Fields{"calls.grpc.count": 1, "calls.grpc.errors": 0, "calls.grpc.unfinished": nil, "calls.steps.0.name": watch})
	served.Event(0).Expect(wide.Fields{"streamed": true, "http.stream": true, "grpc.code": "OK", "request_id": caller.Event(0).Get("request_id")})
}

func TestAClientThatLeavesAbortsTheEvent(t *testing.T) {
	served, client, _ := serve(t, func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	})
	ctx, leave := context.WithCancel(t.Context())
	stream, err := client.Watch(ctx, nil)
	if err == nil {
		_, err = stream.Recv()
	}
	if leave(); err != nil {
		t.Fatal(err)
	}
	served.Event(0).Expect(wide.Fields{"outcome": "aborted", "level": "warn", "grpc.code": "CANCELLED", "http.status": nil, "error": nil})
}
