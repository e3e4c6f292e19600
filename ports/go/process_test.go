//go:build unix

package wide_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/wide"
	"example.com/wide/httpdrain"
)

// TestMain lets the test program play the processes that the tests below watch.
func TestMain(m *testing.M) {
	ctx := context.Background()
	switch os.Getenv("WIDE_TEST_ROLE") {
	case "writer":
		for range 10 {
			wide.Log(ctx).Fatal("hello")
		}
		fmt.Fprintln(os.Stderr, "dropped", wide.Default().Stats().Dropped)
	case "terminated":
		drain, _ := httpdrain.New(httpdrain.Options{URL: os.Getenv("WIDE_TEST_URL"), Interval: time.Hour})
		configure(wide.WithDrains(drain), wide.WithExitHooks(true))
		for range 10 {
			wide.Log(ctx).Info("queued")
		}
		wide.Start(ctx)
		_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
		time.Sleep(20 * time.Second)
	case "crashing":
		configure()
		defer wide.Shutdown(ctx)
		wide.Start(ctx)
		panic("crash")
	default:
		m.Run()
	}
}

func play(t *testing.T, role string, variables ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), os.Args[0])
	command.Env = append(variables, "WIDE_TEST_ROLE="+role, "GORACE=atexit_sleep_ms=0")
	return command
}

func TestProcessOutlivesTheReaderOfItsOutput(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	var complaints strings.Builder
	command := play(t, "writer")
	command.Stdout, command.Stderr = writer, &complaints
	err = command.Run()
	if text := complaints.String(); err != nil || strings.Count(text, "broken pipe") != 1 || !strings.Contains(text, "dropped 10") {
		t.Errorf("%v: %s", err, text)
	}
}

func TestTheEnvironmentChoosesTheFormat(t *testing.T) {
	for format, wantsJSON := range map[string]bool{"": true, "json": true, "pretty": false} {
		out, err := play(t, "writer", "WIDE_FORMAT="+format).Output()
		if err != nil || !strings.Contains(string(out), "hello") || (out[0] == '{') != wantsJSON {
			t.Errorf("WIDE_FORMAT=%s: %v: %s", format, err, out)
		}
	}
}

func TestSignalDeliversQueuedAndOpenEventsAndThenEndsTheProcess(t *testing.T) {
	bodies := make(chan []byte, 20)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		bodies <- body
	}))
	command := play(t, "terminated", "WIDE_TEST_URL="+server.URL)
	err := command.Run()
	server.Close()
	close(bodies)
	if status := command.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGTERM {
		t.Errorf("the process ended with %v", err)
	}
	if body := string(<-bodies); strings.Count(body, "queued") != 10 || strings.Count(body, "interrupted") != 1 {
		t.Error(body)
	}
}

func TestDeferredShutdownWritesOpenEventsInACrash(t *testing.T) {
	command := play(t, "crashing")
	if output, err := command.Output(); command.ProcessState.ExitCode() != 2 || !strings.Contains(string(output), `"outcome":"interrupted"`) {
		t.Errorf("%v: %s", err, output)
	}
}
