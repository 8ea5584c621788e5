//go:build unix

package main

import "math/bits"

// kstateWorstSteps is the limit for a generic engine: one core, written for K-state with K = n alone.
// It knows that the protocol converges, so it is a memoized longest path over dense ranks, with subsets in Gray-code order.
func kstateWorstSteps(n int) int {
	weights, size := make([]int, n), 1
	for i := range weights {
		weights[i], size = size, size*n
	}
	steps := make([]uint8, size) // one more than the worst case, once known
	var visit func(rank int) uint8
	visit = func(rank int) uint8 {
		var x, changes [10]int
		for i, rest := 0, uint32(rank); i < n; i++ {
			x[i], rest = int(rest%uint32(n)), rest/uint32(n)
		}
		tokens := 0
		if x[0] == x[n-1] {
			changes[0], tokens = (x[0]+1)%n-x[0], 1
		}
		for i := 1; i < n; i++ {
			if x[i] != x[i-1] {
				changes[tokens], tokens = (x[i-1]-x[i])*weights[i], tokens+1
			}
		}
		var worst uint8
		for subset, next := uint(1), rank; tokens > 1 && subset < 1<<tokens; subset++ {
			flipped := bits.TrailingZeros(subset)
			next, changes[flipped] = next+changes[flipped], -changes[flipped]
			after := steps[next]
			if after == 0 {
				after = visit(next)
			}
			worst = max(worst, after)
		}
		steps[rank] = worst + 1
		return worst + 1
	}
	var worst uint8
	for rank := range steps {
		if steps[rank] == 0 {
			worst = max(worst, visit(rank))
		}
	}
	return int(worst) - 1
}
