package wide

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// openEvents lists the timed events that have not been written, oldest first.
type openEvents struct {
	mu             sync.Mutex
	oldest, newest *Logger
}

func (o *openEvents) add(l *Logger) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if l.older = o.newest; l.older == nil {
		o.oldest = l
	} else {
		l.older.newer = l
	}
	o.newest = l
}

func (o *openEvents) remove(l *Logger) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if l.older == nil {
		o.oldest = l.newer
	} else {
		l.older.newer = l.newer
	}
	if l.newer == nil {
		o.newest = l.older
	} else {
		l.newer.older = l.older
	}
	l.older, l.newer = nil, nil
}

func (o *openEvents) isEmpty() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.oldest == nil
}

func (o *openEvents) interrupt() {
	var loggers []*Logger
	o.mu.Lock()
	for l := o.oldest; l != nil; l = l.newer {
		loggers = append(loggers, l)
	}
	o.mu.Unlock()
	for _, l := range loggers {
		l.finish(outcomeInterrupted, nil)
	}
}

const exitTimeout = 2 * time.Second

func (w *Wide) startExitHooks() {
	signals, stopped := make(chan os.Signal, 1), make(chan struct{})
	for _, each := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		if !signal.Ignored(each) { // Notify would undo a shell's decision.
			signal.Notify(signals, each)
		}
	}
	w.stopExitHooks = sync.OnceFunc(func() {
		signal.Stop(signals)
		close(stopped)
	})
	go func() {
		select {
		case received := <-signals:
			signal.Stop(signals) // A second signal ends the process at once.
			w.exitBy(received)
		case <-stopped:
		}
	}()
}

// exitBy shuts down, and then lets the signal do what it would have done.
func (w *Wide) exitBy(received os.Signal) {
	ctx, cancel := context.WithTimeout(context.Background(), exitTimeout)
	defer cancel()
	go func() { // Apart, since a drain may not heed its context.
		defer cancel()
		_ = w.Shutdown(ctx) // The drains have reported their own losses.
	}()
	<-ctx.Done()
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		// The signal ends the process, unless it has id 1, which the kernel shields.
		if os.Getpid() != 1 {
			return
		}
	}
	if received == os.Interrupt {
		os.Exit(130)
	}
	os.Exit(143)
}
