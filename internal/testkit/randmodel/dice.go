package randmodel

import (
	"math/rand/v2"
	"slices"
)

// dice makes the random choices of one seed.
type dice struct {
	random *rand.Rand
}

// stream is arbitrary. But some tests require that their few seeds reach every kind of case, and with another stream,
// or after any change to the order of the choices, they may need more seeds.
const stream = 5

func newDice(seed uint64) dice {
	return dice{random: rand.New(rand.NewPCG(seed, stream))}
}

// below is one of 0..n-1.
func (d dice) below(n int) int {
	return d.random.IntN(n)
}

// oneIn is true with probability 1/n.
func (d dice) oneIn(n int) bool {
	return d.below(n) == 0
}

// pick returns one of the choices. To make one more likely, repeat it.
func pick[T any](d dice, choices ...T) T {
	return choices[d.below(len(choices))]
}

func shuffled[T any](d dice, items []T) []T {
	items = slices.Clone(items)
	d.random.Shuffle(len(items), func(i, j int) {
		items[i], items[j] = items[j], items[i]
	})
	return items
}
