package redact

import "strings"

var (
	secretEndings = []string{
		"secret", "apikey", "privatekey", "secretkey", "accesskey", "signingkey", "encryptionkey",
		"accesstoken", "refreshtoken", "authtoken", "apitoken", "authorization", "cookie", "credential",
		"cardnumber", "creditcard", "cvv", "cvc", "cvv2", "cvc2", "jwt",
	}
	secretTails = []string{"", "s", "hash", "value"}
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

// IsSecretName reports whether the value under that name is to be masked (SPEC 11.1).
func (r *Redactor) IsSecretName(name string) bool { return r.isSecret(name, false) }

func (r *Redactor) isSecret(name string, inQuery bool) bool {
	folded := string(appendFolded(make([]byte, 0, 64), name))
	switch {
	case r.Keys[folded], folded == "pass", folded == "pwd", folded == "ssn":
		return true
	case inQuery && (folded == "key" || folded == "sig" || folded == "auth" || strings.HasSuffix(folded, "signature")):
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
		for _, ending := range secretEndings {
			if strings.HasSuffix(stem, ending) {
				return true
			}
		}
	}
	return false
}
