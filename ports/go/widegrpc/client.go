package widegrpc

import (
	"context"
	"slices"
	"strings"

	"example.com/wide"
	"example.com/wide/internal/calls"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const kind = "grpc"

// UnaryClient is an interceptor that records each call in the event of its context, with the kind "grpc" and
// the HTTP status that stands for its code. It passes the event's ids on, except those that the caller has set.
func UnaryClient(ctx context.Context, method string, request, reply any, connection *grpc.ClientConn,
	invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	ctx, end := start(ctx, method, connection)
	err := invoke(ctx, method, request, reply, connection, options...)
	end(err)
	return err
}

// StreamClient is [UnaryClient] for streams. A stream is one call, until it has ended.
func StreamClient(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string,
	open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	ctx, end := start(ctx, method, connection)
	stream, err := open(ctx, description, connection, method, append(slices.Clip(options), grpc.OnFinish(end))...)
	if err != nil {
		end(err)
	}
	return stream, err
}

func start(ctx context.Context, method string, connection *grpc.ClientConn) (inside context.Context, end func(error)) {
	log, ok := wide.Lookup(ctx)
	if !ok {
		return ctx, func(error) {}
	}
	target := connection.Target() // such as dns:///stock:50051
	if _, address, hasScheme := strings.Cut(target, ":///"); hasScheme {
		target = address
	}
	call := wide.StartCall(ctx, wide.CallDetails{Kind: kind, Name: method, Target: target})
	return calls.Cover(withIDs(ctx, log), log, kind), func(err error) {
		result := wide.CallResult{Status: meaningOf(status.Code(err)).status}
		if result.Status >= 500 { // As in HTTP, a refusal is an answer.
			result.Err = err
		}
		call.EndWith(result)
	}
}

func withIDs(ctx context.Context, log *wide.Logger) context.Context {
	own, _ := metadata.FromOutgoingContext(ctx)
	var pairs []string
	for name, value := range log.OutgoingHeaders() {
		// A trace's state belongs to the traceparent that it came with.
		if own[name] == nil && (name != "tracestate" || own["traceparent"] == nil) {
			pairs = append(pairs, name, strings.ReplaceAll(value, "\t", " ")) // gRPC refuses a call for a tab.
		}
	}
	return metadata.AppendToOutgoingContext(ctx, pairs...)
}
