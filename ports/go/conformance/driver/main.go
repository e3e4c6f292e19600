// Command driver plays the conformance scenarios on standard input, as conformance/PROTOCOL.md describes.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
)

func main() {
	var current *scenario
	for input := json.NewDecoder(bufio.NewReader(os.Stdin)); ; {
		var op operation
		if err := input.Decode(&op); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		switch {
		case op.Op == "init":
			var err error
			if current, err = newScenario(op); err != nil {
				report("rejected")
			}
		case op.Op == "end":
			current = nil
			printLine(map[string]bool{"end": true})
		case current != nil:
			current.perform(context.Background(), op)
		}
	}
}

func report(value any) { printLine(map[string]any{"report": value}) }

// printLine leaves a json.RawMessage as the port spelled it.
func printLine(value any) {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	check(encoder.Encode(value))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
