// Package widegrpc gives each call of a gRPC server one event, and records those of a client as calls.
package widegrpc

import (
	"context"
	"strings"

	"example.com/wide"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// Options configure [New]. A call's path is its full method, such as "/grpc.health.v1.Health/Check".
type Options = wide.RequestOptions

// ServerOptions is [New] with the default options.
//
//	server := grpc.NewServer(widegrpc.ServerOptions()...)
func ServerOptions() []grpc.ServerOption { return server{new(wide.Requests)}.options() }

// New returns the options that add a unary and a stream interceptor to a server. They write one event for
// each call, return its id as x-request-id, and recover panics. Give them before other interceptors.
//
// The event has the call's code as "grpc.code", and the HTTP status that stands for that code as "http.status".
// A [*wide.Error] is answered with the code for its status. Any other error that has no gRPC status reveals nothing.
func New(options Options) ([]grpc.ServerOption, error) {
	requests, err := wide.NewRequests(options)
	if err != nil {
		return nil, err
	}
	return server{requests}.options(), nil
}

type server struct{ requests *wide.Requests }

func (s server) options() []grpc.ServerOption {
	return []grpc.ServerOption{grpc.ChainUnaryInterceptor(s.unary), grpc.ChainStreamInterceptor(s.stream)}
}

func (s server) unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
	err = s.serve(ctx, info.FullMethod, false, func(ctx context.Context) (err error) {
		reply, err = handle(ctx, request)
		return err
	})
	return reply, err
}

func (s server) stream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
	return s.serve(stream.Context(), info.FullMethod, true, func(ctx context.Context) error {
		return handle(service, &serverStream{stream, ctx})
	})
}

type serverStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s *serverStream) Context() context.Context { return s.ctx }

// requestKey leads to the event that an interceptor further out has opened.
type requestKey struct{}

func (s server) serve(ctx context.Context, method string, isStream bool, handle func(context.Context) error) error {
	if outer, ok := ctx.Value(requestKey{}).(wide.Request); ok && s.requests.Shares(outer) {
		return handle(ctx)
	}
	header := func(name string) string { return strings.Join(metadata.ValueFromIncomingContext(ctx, name), ", ") }
	ctx, request := s.requests.Begin(ctx, wide.Incoming{
		Method: "POST", Target: method,
		RequestID: header("x-request-id"), CorrelationID: header("x-correlation-id"),
		Traceparent: header("traceparent"), Tracestate: header("tracestate"), Baggage: header("baggage"),
	})
	// It fails only if an interceptor further out has sent the headers.
	_ = grpc.SetHeader(ctx, metadata.Pairs("x-request-id", request.RequestID()))
	if isStream {
		request.Set("http.stream", true)
	}
	err := recovering(context.WithValue(ctx, requestKey{}, request), handle)

	answer := statusFor(err, request.RequestID())
	end, code := wide.Ending{Route: method, Err: err}, answer.Code()
	if end.Aborted = ctx.Err() != nil; end.Aborted {
		code = status.FromContextError(ctx.Err()).Code()
		if answer.Code() == codes.Canceled || answer.Code() == codes.DeadlineExceeded {
			end.Err = nil // It only says that the client has left.
		}
	} else {
		end.Status = meaningOf(code).status
	}
	request.Set("grpc.code", meaningOf(code).name)
	request.End(end)
	return answer.Err()
}

func recovering(ctx context.Context, handle func(context.Context) error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = wide.Recovered(value)
		}
	}()
	return handle(ctx)
}
