package httpdrain

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
)

// logsAsProtobuf spells an ExportLogsServiceRequest. The fields' numbers are those of opentelemetry-proto's logs/v1 and common/v1.
func logsAsProtobuf(groups []resourceLogs) ([]byte, error) {
	var m message
	for _, group := range groups {
		m.nested(1, func() { // ResourceLogs
			m.nested(1, func() { m.keyValues(1, keyValues(group.resource)) })
			m.nested(2, func() { // ScopeLogs
				m.nested(1, func() { m.text(1, scopeName) })
				for _, record := range group.records {
					m.nested(2, func() { m.logRecord(record) })
				}
			})
		})
	}
	return m.bytes, nil
}

func (m *message) logRecord(record logRecord) {
	m.fixed64(1, uint64(record.Time))
	m.varint(2, uint64(record.SeverityNumber))
	m.text(3, record.SeverityText)
	m.nested(5, func() { m.anyValue(record.Body) })
	m.keyValues(6, record.Attributes)
	m.id(9, record.TraceID)
	m.id(10, record.SpanID)
	m.fixed64(11, uint64(record.ObservedTime))
}

func (m *message) keyValues(field uint64, pairs []keyValue) {
	for _, pair := range pairs {
		m.nested(field, func() {
			m.text(1, pair.Key)
			m.nested(2, func() { m.anyValue(pair.Value) })
		})
	}
}

// anyValue writes what the function anyValue has made, which has at most one member.
func (m *message) anyValue(tagged object) {
	for tag, value := range tagged {
		switch tag {
		case "stringValue":
			m.text(1, value.(string))
		case "boolValue":
			var bit uint64
			if value.(bool) {
				bit = 1
			}
			m.varint(2, bit)
		case "intValue":
			integer, _ := strconv.ParseInt(value.(string), 10, 64)
			m.varint(3, uint64(integer))
		case "doubleValue":
			m.fixed64(4, math.Float64bits(value.(float64)))
		case "arrayValue":
			m.nested(5, func() {
				for _, item := range value.(object)["values"].([]object) {
					m.nested(1, func() { m.anyValue(item) })
				}
			})
		case "kvlistValue":
			m.nested(6, func() { m.keyValues(1, value.(object)["values"].([]keyValue)) })
		}
	}
}

func (m *message) id(field uint64, digits string) {
	if raw, _ := hex.DecodeString(digits); len(raw) > 0 {
		m.text(field, string(raw))
	}
}

// A message is protobuf that is being written.
type message struct{ bytes []byte }

// The wire types.
const varintType, fixed64Type, delimitedType = 0, 1, 2

func (m *message) tag(field, wireType uint64) {
	m.bytes = binary.AppendUvarint(m.bytes, field<<3|wireType)
}

func (m *message) varint(field, value uint64) {
	m.tag(field, varintType)
	m.bytes = binary.AppendUvarint(m.bytes, value)
}

func (m *message) fixed64(field, value uint64) {
	m.tag(field, fixed64Type)
	m.bytes = binary.LittleEndian.AppendUint64(m.bytes, value)
}

func (m *message) text(field uint64, value string) {
	m.tag(field, delimitedType)
	m.bytes = append(binary.AppendUvarint(m.bytes, uint64(len(value))), value...)
}

// nested writes a field whose content write appends, and then puts its size before it.
func (m *message) nested(field uint64, write func()) {
	m.tag(field, delimitedType)
	start := len(m.bytes)
	write()
	var size [binary.MaxVarintLen64]byte
	m.bytes = slices.Insert(m.bytes, start, binary.AppendUvarint(size[:0], uint64(len(m.bytes)-start))...)
}
