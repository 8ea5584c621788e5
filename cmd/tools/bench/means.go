//go:build unix

package main

import (
	"math"
	"time"
)

// geometricMean is the typical time of some runs. The ratio of two such means is the geometric mean of the ratios.
func geometricMean(runs []measurement) time.Duration {
	sum := 0.0
	for _, run := range runs {
		sum += math.Log(float64(run.Wall))
	}
	return time.Duration(math.Round(math.Exp(sum / float64(len(runs)))))
}

// relativeError is the standard error of the geometric mean of a[i]/b[i], as a share of that mean. The runs are paired,
// so a drift of the machine that slows both alike adds nothing. It needs two pairs or more.
func relativeError(a, b []measurement) float64 {
	meanLog := math.Log(float64(geometricMean(a)) / float64(geometricMean(b)))
	squares := 0.0
	for i := range a {
		deviation := math.Log(float64(a[i].Wall)/float64(b[i].Wall)) - meanLog
		squares += deviation * deviation
	}
	pairs := float64(len(a))
	return math.Sqrt(squares / (pairs - 1) / pairs)
}
