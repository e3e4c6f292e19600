package redact

import "strings"

var (
	secretEndings = []string{
		"secret", "apikey", "privatekey", "secretkey", "accesskey", "signingkey", "encryptionkey",
		"accesstoken", "refreshtoken", "authtoken", "apitoken", "authorization", "cookie", "credential",
		"cardnumber", "creditcard", "cvv", "cvc", "cvv2", "cvc2", "jwt",
	}
	secretTails     = []string{"", "s", "hash", "value"}
	secretCodes     = []string{"otp", "mfa", "2fa", "recovery", "backup", "verification"}
	passwordEndings = []string{"password", "passwd", "passphrase", "pwd"}

	fieldName = oneOf(upperBytes + lowerBytes + "_")
)

// Fold lowers a name's case, and drops the ASCII that is neither a letter nor a digit.
func Fold(name string) string { return string(appendFolded(nil, name)) }

func appendFolded(dst []byte, name string) []byte {
	for i := range len(name) {
		if c := name[i]; upper[c] {
			dst = append(dst, c|0x20)
		} else if alphanumeric[c] || c >= 0x80 {
			dst = append(dst, c)
		}
	}
	return dst
}

// Secrecy is what a name hides (SPEC 11.1).
type Secrecy uint8

// The degrees of secrecy.
const (
	Public Secrecy = iota
	Secret         // any value but a boolean
	Listed         // any value, as an entry of Keys does
)

// Secrecy judges a name.
func (r *Redactor) Secrecy(name string) Secrecy { return r.secrecy(name, false) }

func (r *Redactor) secrecy(name string, inQuery bool) Secrecy {
	switch folded := string(appendFolded(make([]byte, 0, 64), name)); {
	case r.Keys[folded]:
		return Listed
	case inQuery && (folded == "key" || folded == "sig" || folded == "auth" || strings.HasSuffix(folded, "signature")), isSecret(folded):
		return Secret
	}
	return Public
}

func isSecret(folded string) bool {
	switch {
	case len(folded) < 3: // Such as the hours of a time.
		return false
	case folded == "pass", folded == "pwd", folded == "ssn", strings.HasSuffix(folded, "otp"):
		return true
	case strings.HasSuffix(folded, "tofirsttoken"), strings.HasSuffix(folded, "costpertoken"):
		return false
	case strings.Contains(folded, "password"), strings.Contains(folded, "passwd"), strings.Contains(folded, "passphrase"):
		return true
	}
	for _, tail := range secretTails {
		stem, ok := strings.CutSuffix(folded, tail)
		if !ok {
			continue
		}
		if tail != "s" && strings.HasSuffix(stem, "token") { // "max_tokens" is a count.
			return true
		}
		if endsInAny(stem, secretEndings) {
			return true
		}
	}
	stem, isCode := strings.CutSuffix(strings.TrimSuffix(folded, "s"), "code")
	return isCode && endsInAny(stem, secretCodes)
}

func endsInAny(s string, endings []string) bool {
	for _, ending := range endings {
		if strings.HasSuffix(s, ending) {
			return true
		}
	}
	return false
}

// namesPassword reports whether even a plain word after that name is a secret.
func namesPassword(name string) bool { return endsInAny(Fold(name), passwordEndings) }

// IsLabel reports whether a string may be the name of a value beside it.
func IsLabel(s string) bool { return s != "" && len(s) <= 64 && wordOrDash.covers(s) }

// AreFieldNames reports whether two items look like part of a list of names, and not like a header.
func AreFieldNames(first, second string) bool {
	return first != "" && second != "" && fieldName.covers(first) && fieldName.covers(second) &&
		(len(first) < len("authorization") || Fold(first) != "authorization")
}
