package wide

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"example.com/wide/internal/console"
	"example.com/wide/internal/tree"
)

// lineage is what an event passes on to the events that come from it (SPEC 7.1).
type lineage struct {
	requestID, service string
	trace              [3]string // by traceNames
	operation          string    // for late events alone
	has                uint8     // a bit for each of trace, then hasOperation; an empty string is a value too
	traceFlags         uint8
}

var traceNames = [3]string{"trace_id", "span_id", "parent_span_id"}

const (
	hasWholeTrace = 1<<len(traceNames) - 1
	hasOperation  = 1 << len(traceNames)
)

// update takes over the members that the application may have set.
func (from *lineage) update(root *tree.Node) {
	from.has &^= hasOperation
	for member := root.First; member != nil; member = member.Next {
		if member.Flags&tree.Library == 0 {
			continue
		}
		if member.Name == "operation" {
			from.operation = member.Text
			from.has |= hasOperation
		}
		for i := range traceNames {
			if member.Name == traceNames[i] {
				from.trace[i] = member.Text
				from.has |= 1 << i
			}
		}
	}
}

func (from *lineage) addTraceTo(root *tree.Node, b *tree.Builder) {
	for i := range traceNames {
		if from.has&(1<<i) != 0 {
			root.Add(b.String(from.trace[i]).Own(traceNames[i], tree.Exempt))
		}
	}
}

// bequest returns the event's lineage as it stands.
func (l *Logger) bequest() lineage {
	if l == &l.wide.outside {
		return lineage{}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.draft != nil {
		l.lineage.update(l.draft.root)
	}
	return l.lineage
}

// OutgoingHeaders returns the headers that pass the event's ids on to another
// service: x-request-id, and traceparent if it has a trace. Outside any event there are none.
func (l *Logger) OutgoingHeaders() map[string]string {
	from, headers := l.bequest(), map[string]string{}
	if from.requestID != "" {
		headers["x-request-id"] = from.requestID
	}
	if traceID, spanID := from.trace[0], from.trace[1]; isHexID(traceID, 32) && isHexID(spanID, 16) {
		headers["traceparent"] = fmt.Sprintf("00-%s-%s-%02x", traceID, spanID, from.traceFlags)
	}
	return headers
}

// joinTrace starts a span in the trace that a valid traceparent names (SPEC 8.1).
func (from *lineage) joinTrace(header string) {
	const size = len("00-") + 32 + len("-") + 16 + len("-00")
	if len(header) < size || header[2] != '-' || header[35] != '-' || header[52] != '-' {
		return
	}
	version, traceID, parentID, flags, rest := header[:2], header[3:35], header[36:52], header[53:size], header[size:]
	if !isHex(version) || version == "ff" || !isHexID(traceID, 32) || !isHexID(parentID, 16) || !isHex(flags) ||
		rest != "" && (version == "00" || rest[0] != '-' || strings.Contains(rest, "\n")) {
		return
	}
	bits, _ := strconv.ParseUint(flags, 16, 8)
	spanID := hex.EncodeToString(binary.BigEndian.AppendUint64(nil, max(rand.Uint64(), 1)))
	from.trace, from.has, from.traceFlags = [3]string{traceID, spanID, parentID}, hasWholeTrace, uint8(bits&3)
}

func isHex(s string) bool { return strings.Trim(s, "0123456789abcdef") == "" }

func isHexID(s string, digits int) bool {
	return len(s) == digits && isHex(s) && strings.Trim(s, "0") != ""
}

func isSaneID(id string) bool {
	const allowed = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.:/+=-"
	return id != "" && len(id) <= 128 && strings.Trim(id, allowed) == ""
}

func (w *Wide) newRequestID() string {
	if w.newID == nil {
		return newUUID()
	}
	if id := generate(w.newID); isSaneID(id) {
		return id
	}
	console.Warn("NewID gave no id of 1 to 128 of the characters A-Za-z0-9_.:/+=-, so a random one is used")
	return newUUID()
}

func generate(newID func() string) string {
	defer func() { _ = recover() }() // The caller reports the empty id.
	return newID()
}

// newUUID draws on the runtime's ChaCha8, which the operating system seeds, and which takes no lock.
func newUUID() string {
	var random [16]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	binary.LittleEndian.PutUint64(random[8:], rand.Uint64())
	random[6], random[8] = random[6]&0x0f|0x40, random[8]&0x3f|0x80
	id := [36]byte{8: '-', 13: '-', 18: '-', 23: '-'}
	for i, at := range [16]uint8{0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34} {
		const digits = "0123456789abcdef"
		id[at], id[at+1] = digits[random[i]>>4], digits[random[i]&15]
	}
	return string(id[:])
}
