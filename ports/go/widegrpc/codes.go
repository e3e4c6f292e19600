package widegrpc

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"

	"example.com/wide"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// A meaning is a code's name and its HTTP status, as google/rpc/code.proto gives them.
type meaning struct {
	name   string
	status int
}

var meanings = map[codes.Code]meaning{
	codes.OK:                 {"OK", 200},
	codes.Canceled:           {"CANCELLED", 499},
	codes.Unknown:            {"UNKNOWN", 500},
	codes.InvalidArgument:    {"INVALID_ARGUMENT", 400},
	codes.DeadlineExceeded:   {"DEADLINE_EXCEEDED", 504},
	codes.NotFound:           {"NOT_FOUND", 404},
	codes.AlreadyExists:      {"ALREADY_EXISTS", 409},
	codes.PermissionDenied:   {"PERMISSION_DENIED", 403},
	codes.ResourceExhausted:  {"RESOURCE_EXHAUSTED", 429},
	codes.FailedPrecondition: {"FAILED_PRECONDITION", 400},
	codes.Aborted:            {"ABORTED", 409},
	codes.OutOfRange:         {"OUT_OF_RANGE", 400},
	codes.Unimplemented:      {"UNIMPLEMENTED", 501},
	codes.Internal:           {"INTERNAL", 500},
	codes.Unavailable:        {"UNAVAILABLE", 503},
	codes.DataLoss:           {"DATA_LOSS", 500},
	codes.Unauthenticated:    {"UNAUTHENTICATED", 401},
}

func meaningOf(code codes.Code) meaning { return cmp.Or(meanings[code], meanings[codes.Unknown]) }

var codesByStatus = map[int]codes.Code{
	400: codes.InvalidArgument, 401: codes.Unauthenticated, 403: codes.PermissionDenied, 404: codes.NotFound,
	409: codes.Aborted, 422: codes.InvalidArgument, 429: codes.ResourceExhausted,
	501: codes.Unimplemented, 502: codes.Unavailable, 503: codes.Unavailable, 504: codes.DeadlineExceeded,
}

func codeOf(status int) codes.Code {
	if status < 500 {
		return cmp.Or(codesByStatus[status], codes.FailedPrecondition)
	}
	return cmp.Or(codesByStatus[status], codes.Internal)
}

// statusFor says to a gRPC client what [wide.Problem] says to an HTTP one, unless err has a status of its own.
func statusFor(err error, requestID string) *status.Status {
	if err == nil {
		return nil // It stands for OK.
	}
	httpStatus, body := wide.Problem(err, requestID)
	var problem struct{ Title, Detail, Code, Why, Fix, Link string }
	_ = json.Unmarshal(body, &problem) // The specification vouches for it.
	if isExplained := problem.Detail != ""; !isExplained {
		if own, ok := status.FromError(err); ok {
			return own
		}
		for _, cause := range []error{context.Canceled, context.DeadlineExceeded} {
			if errors.Is(err, cause) {
				return status.FromContextError(cause)
			}
		}
	}
	answer := status.New(codeOf(httpStatus), cmp.Or(problem.Detail, problem.Title))
	metadata := map[string]string{"why": problem.Why, "fix": problem.Fix, "link": problem.Link, "request_id": requestID}
	maps.DeleteFunc(metadata, func(_, value string) bool { return value == "" })
	detailed, _ := answer.WithDetails(&errdetails.ErrorInfo{Reason: problem.Code, Metadata: metadata})
	return cmp.Or(detailed, answer)
}
