package simulate

import (
	"maps"
	"math"
	"slices"
)

// NLogSquaredN is n·log₂²n, the growth that measured rounds are set against.
func NLogSquaredN(n int) float64 {
	logN := math.Log2(float64(n))
	return float64(n) * logN * logN
}

// slowestBySize gives the rounds of the slowest stabilized run of each size. It leaves out a size where that is 0, which
// has no logarithm.
func (r *Report) slowestBySize() map[int]int64 {
	slowest := map[int]int64{}
	for _, group := range r.Groups {
		if group.Slowest > 0 {
			slowest[group.N] = max(slowest[group.N], group.Slowest)
		}
	}
	return slowest
}

// fitFactor is the c for which c·NLogSquaredN has the least squared error on logarithmic axes, which is the geometric
// mean of the ratios. It is 0 for no points.
func fitFactor(roundsBySize map[int]int64) float64 {
	if len(roundsBySize) == 0 {
		return 0
	}
	var sum float64
	for _, n := range slices.Sorted(maps.Keys(roundsBySize)) { // in order, since rounding depends on it
		ratio := float64(roundsBySize[n]) / NLogSquaredN(n)
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(roundsBySize)))
}
