// Package garble makes the inputs of the parsers' property tests.
package garble

import (
	"iter"
	"math/rand/v2"
	"strings"
)

var noise = []string{"", "0", "f", "F", "g", "-", "+", " ", ",", "=", "%", "*", "/", ".", "\n", "\t", "\xff", "é", "٣"}

// Texts yields the same count of texts in every run: the samples, each with up to three pieces
// replaced by noise, which is now and then very long.
func Texts(count int, samples ...string) iter.Seq[string] {
	return func(yield func(string) bool) {
		random := rand.New(rand.NewPCG(1, 3))
		for range count {
			text := samples[random.IntN(len(samples))]
			for range random.IntN(4) {
				piece := noise[random.IntN(len(noise))]
				if random.IntN(100) == 0 {
					piece = strings.Repeat(piece, 20_000)
				}
				at := random.IntN(len(text) + 1)
				text = text[:at] + piece + text[min(at+random.IntN(2), len(text)):]
			}
			if !yield(text) {
				return
			}
		}
	}
}
