package wide

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/wide/internal/console"
	"example.com/wide/internal/tree"
)

// lineage is what an event passes on to the events that come from it (SPEC 7.1).
type lineage struct {
	requestID, service string
	passed             *passed
	carried            *carried // nil if there is nothing
	traceFlags         uint8
}

// carried holds the request's headers that are passed on and never logged (SPEC 8.1).
type carried struct {
	baggage, tracestate string
	traceID             string // the trace that tracestate belongs to
}

// passed holds the members that are passed on and that the application may set. It is nil
// for an event that has none, and is shared, so it never changes.
type passed [len(passedNames)]struct {
	text  string
	isSet bool // An empty string is a value too.
}

var passedNames = [...]string{"trace_id", "span_id", "parent_span_id", "operation"}

const (
	traceID = iota
	spanID
	parentSpanID
	operation // to late events alone
)

func (p *passed) get(member int) string {
	if p == nil {
		return ""
	}
	return p[member].text
}

func (p *passed) addTo(root *tree.Node, b *tree.Builder, members ...int) {
	if p == nil {
		return
	}
	for _, member := range members {
		if p[member].isSet {
			name := passedNames[member]
			root.Add(b.String(p[member].text).Own(name, ruleOf(name).flags()))
		}
	}
}

// update takes over the members as they stand in an event.
func (from *lineage) update(root *tree.Node) {
	var latest *passed
	for member := root.First; member != nil; member = member.Next {
		if member.Flags&tree.Library == 0 || member.Kind != tree.String {
			continue
		}
		if i := slices.Index(passedNames[:], member.Name); i >= 0 {
			if latest == nil {
				latest = new(passed)
			}
			latest[i].text, latest[i].isSet = member.Text, true
		}
	}
	from.passed = latest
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
// service: x-request-id, traceparent if it has a trace, and the request's
// tracestate and baggage. Outside any event there are none.
func (l *Logger) OutgoingHeaders() map[string]string {
	from, headers := l.bequest(), map[string]string{}
	if from.requestID != "" {
		headers["x-request-id"] = from.requestID
	}
	if trace, span := from.passed.get(traceID), from.passed.get(spanID); isHexID(trace, 32) && isHexID(span, 16) {
		headers["traceparent"] = fmt.Sprintf("00-%s-%s-%02x", trace, span, from.traceFlags)
		if c := from.carried; c != nil && c.tracestate != "" && c.traceID == trace {
			headers["tracestate"] = c.tracestate
		}
	}
	if c := from.carried; c != nil && c.baggage != "" {
		headers["baggage"] = c.baggage
	}
	return headers
}

// read takes the ids from the headers that a request or a job came with (SPEC 8.1).
func (from *lineage) read(in *Incoming, startsTrace bool) {
	from.joinTrace(in.Traceparent)
	from.carry(in.Tracestate, in.Baggage)
	switch {
	case isSaneID(in.RequestID):
		from.requestID = in.RequestID
	case isSaneID(in.CorrelationID):
		from.requestID = in.CorrelationID
	default:
		from.requestID = from.passed.get(traceID)
	}
	if startsTrace && from.passed == nil {
		from.startSpan()
	}
}

// startSpan makes the event a child of the span whose ids it has, or else the root of a new trace (SPEC 17).
func (from *lineage) startSpan() {
	const sampled = 1
	own := &passed{spanID: {newSpanID(), true}}
	if parent := from.passed; parent != nil && parent[traceID].isSet {
		own[traceID], own[parentSpanID] = parent[traceID], parent[spanID]
	} else {
		own[traceID].text, own[traceID].isSet, from.traceFlags = newSpanID()+newSpanID(), true, sampled
	}
	from.passed = own
}

func newSpanID() string {
	return hex.EncodeToString(binary.BigEndian.AppendUint64(make([]byte, 0, 8), max(rand.Uint64(), 1)))
}

// carry keeps the headers that can be passed on. It must follow joinTrace.
func (from *lineage) carry(tracestate, baggage string) {
	if tracestate != "" || baggage != "" {
		from.carried = &carried{baggage: passable(baggage), tracestate: passable(tracestate), traceID: from.passed.get(traceID)}
	}
}

func passable(header string) string {
	if len(header) > 8192 || strings.ContainsFunc(header, func(r rune) bool { return r != '\t' && (r < ' ' || r > '~') }) {
		return ""
	}
	return header
}

// joinTrace starts a span in the trace that a valid traceparent names (SPEC 8.1).
func (from *lineage) joinTrace(header string) {
	const size = len("00-") + 32 + len("-") + 16 + len("-00")
	if len(header) < size || header[2] != '-' || header[35] != '-' || header[52] != '-' {
		return
	}
	version, trace, parent, flags, rest := header[:2], header[3:35], header[36:52], header[53:size], header[size:]
	if !isHex(version) || version == "ff" || !isHexID(trace, 32) || !isHexID(parent, 16) || !isHex(flags) ||
		rest != "" && (version == "00" || rest[0] != '-' || strings.Contains(rest, "\n")) {
		return
	}
	bits, _ := strconv.ParseUint(flags, 16, 8)
	from.passed, from.traceFlags = &passed{traceID: {trace, true}, spanID: {newSpanID(), true}, parentSpanID: {parent, true}}, uint8(bits&3)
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
	const version, variant = 0x4000, 0x8000 << 48
	high, low := rand.Uint64()&^0xf000|version, rand.Uint64()>>2|variant
	id := [36]byte{8: '-', 13: '-', 18: '-', 23: '-'}
	second, third := hexDigits(uint32(high)), hexDigits(uint32(low>>32))
	binary.BigEndian.PutUint64(id[0:], hexDigits(uint32(high>>32)))
	binary.BigEndian.PutUint32(id[9:], uint32(second>>32))
	binary.BigEndian.PutUint32(id[14:], uint32(second))
	binary.BigEndian.PutUint32(id[19:], uint32(third>>32))
	binary.BigEndian.PutUint32(id[24:], uint32(third))
	binary.BigEndian.PutUint64(id[28:], hexDigits(uint32(low)))
	return string(id[:])
}

// hexDigits spells a number as eight digits, one in each byte, all at once.
func hexDigits(number uint32) uint64 {
	const eachByte = 0x0101010101010101
	n := uint64(number)
	n = (n | n<<16) & 0x0000ffff0000ffff
	n = (n | n<<8) & 0x00ff00ff00ff00ff
	n = (n | n<<4) & (0x0f * eachByte)
	isLetter := (n + 6*eachByte) >> 4 & eachByte
	return n + '0'*eachByte + isLetter*('a'-'0'-10)
}
