package surface

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"strings"
	"testing"
)

// preamble declares what the samples take for granted.
const preamble = `package main

import (
	"context"
	"errors"
	"log"
	"log/slog"
	"net/http"
	"os"
	"time"

	"example.com/wide"
	"example.com/wide/filedrain"
	"example.com/wide/httpdrain"
	"example.com/wide/widegrpc"
	"example.com/wide/widehttp"
	"example.com/wide/widepgx"
	"example.com/wide/wideslog"
	"example.com/wide/widesql"
	"example.com/wide/widezap"
	"example.com/wide/widezerolog"
	"github.com/rs/zerolog"
	"go.uber.org/zap"
	"google.golang.org/grpc"
)

var (
	ctx                          context.Context
	id, p, userID, hostname, url string
	cart                         struct{ Items int }
	err                          error
	send                         func(context.Context) error
	credentials                  grpc.DialOption
	handler                      slog.Handler
	zapLogger                    *zap.Logger
	zerologLogger                zerolog.Logger
)
`

var unused = regexp.MustCompile(`(declared|imported) and not used`)

func TestTheReadmesSamplesTypeCheck(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	samples := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(readme), -1)
	if len(samples) == 0 {
		t.Fatal("no sample was found: ", err)
	}
	imports, _ := compiled(t)
	for _, sample := range samples {
		code := sample[1]
		if !strings.HasPrefix(code, "func ") {
			code = "func main() {\n" + code + "}"
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "README.md", preamble+code, 0)
		if err != nil {
			t.Fatalf("%v, in:\n%s", err, code)
		}
		checker := types.Config{Importer: imports, Error: func(err error) {
			if !unused.MatchString(err.Error()) {
				t.Errorf("%v, in:\n%s", err, code)
			}
		}}
		_, _ = checker.Check("main", files, []*ast.File{file}, nil) // Error has had each fault.
	}
}
