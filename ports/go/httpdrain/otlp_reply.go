package httpdrain

import (
	"encoding/binary"
	"encoding/json"
	"strconv"
	"strings"
)

// A verdict is what an endpoint's reply says beyond its status.
type verdict struct {
	rejected int // events that were refused in spite of a success
	message  string
}

// readOTLPReply reads an ExportLogsServiceResponse or, after a failure, a google.rpc.Status.
// Both should be spelled as the request was, but some servers always answer in protobuf.
func readOTLPReply(isSuccess bool, contentType string, reply []byte) verdict {
	if strings.Contains(contentType, "protobuf") {
		const statusMessage, partialSuccess, rejectedRecords, errorMessage = 2, 1, 1, 2
		if !isSuccess {
			_, message := protobufField(reply, statusMessage)
			return verdict{message: string(message)}
		}
		_, partial := protobufField(reply, partialSuccess)
		rejected, _ := protobufField(partial, rejectedRecords)
		_, message := protobufField(partial, errorMessage)
		return verdict{int(min(rejected, 1<<30)), string(message)}
	}
	var body struct {
		Message        string
		PartialSuccess struct {
			RejectedLogRecords json.Number // a string or a number
			ErrorMessage       string
		}
	}
	if json.Unmarshal(reply, &body) != nil {
		return verdict{}
	}
	if !isSuccess {
		return verdict{message: body.Message}
	}
	rejected, _ := strconv.Atoi(body.PartialSuccess.RejectedLogRecords.String())
	return verdict{rejected, body.PartialSuccess.ErrorMessage}
}

// protobufField returns the first field of that number, as an integer or as bytes. These messages have no other kinds.
func protobufField(message []byte, number uint64) (integer uint64, content []byte) {
	for {
		tag, tagSize := binary.Uvarint(message)
		if tagSize <= 0 {
			return 0, nil
		}
		value, size := binary.Uvarint(message[tagSize:])
		if size <= 0 {
			return 0, nil
		}
		switch message = message[tagSize+size:]; {
		case tag&7 == varintType:
			integer, content = value, nil
		case tag&7 == delimitedType && value <= uint64(len(message)):
			integer, content, message = 0, message[:value], message[value:]
		default:
			return 0, nil
		}
		if tag>>3 == number {
			return integer, content
		}
	}
}
