package simulate

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// seriesColours stay apart for colour-blind readers.
var seriesColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"}

// WritePlot draws rounds against ring size as SVG, with c·n·log²n fitted to the slowest run of each size.
func (r *Report) WritePlot(w io.Writer) error {
	slowest := r.slowestBySize()
	factor := fitFactor(slowest)

	chart := newLogChart()
	for _, run := range r.Runs {
		chart.include(run.N, float64(run.Rounds))
		if len(slowest) > 0 {
			chart.include(run.N, factor*NLogSquaredN(run.N))
		}
	}

	title := fmt.Sprintf("%s: simulated rounds to stabilize in %s", r.Model, r.Target)
	chart.drawText(frameLeft, 28, `font-size="17" font-weight="bold"`, truncate(title, 80))
	chart.drawText(frameLeft, 50, `fill="#555"`, truncate(r.Conditions(), 120))
	chart.drawAxes()
	for i, s := range r.allSeries() {
		drawSeries(chart, s, seriesColours[i%len(seriesColours)])
	}
	r.drawUnstabilized(chart, Deadlock, "deadlocked", "black")
	r.drawUnstabilized(chart, Limit, "out of rounds", "#c00000")
	r.drawUnstabilized(chart, Interrupted, "interrupted", "#888888")
	if len(slowest) > 1 {
		drawFit(chart, slowest, factor)
		chart.drawText(frameLeft, frameBottom+68, "", describeRatios(slowest))
	}
	const caption = "Dots are means and bars span the runs. These are samples, not worst cases."
	chart.drawText(frameLeft, frameBottom+88, `fill="#555"`, caption)
	return chart.write(w)
}

// series is the groups of one scope and strategy that have a stabilized run, by size.
type series struct {
	label  string
	groups []Group
}

// allSeries lists the series in the order of their first groups.
func (r *Report) allSeries() []*series {
	var all []*series
	byLabel := map[string]*series{}
	for _, group := range r.Groups {
		if group.Stabilized == 0 {
			continue
		}
		label := fmt.Sprintf("from %s, %s", group.From, group.Strategy)
		s := byLabel[label]
		if s == nil {
			s = &series{label: label}
			byLabel[label] = s
			all = append(all, s)
		}
		s.groups = append(s.groups, group)
	}
	for _, s := range all {
		slices.SortFunc(s.groups, func(a, b Group) int { return cmp.Compare(a.N, b.N) })
	}
	return all
}

// drawSeries draws a line through the means, and at each a bar from the fastest run to the slowest.
func drawSeries(chart *logChart, s *series, colour string) {
	var means []string
	for _, group := range s.groups {
		means = append(means, chart.point(group.N, group.MeanRounds))
		barBottom := chart.point(group.N, float64(group.Fastest))
		barTop := chart.y(float64(group.Slowest))
		chart.draw(`<path d="M%sm-4 0h8m-4 0V%.1fm-4 0h8" fill="none" stroke="%s"/>`, barBottom, barTop, colour)
		chart.draw(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, chart.x(group.N), chart.y(group.MeanRounds), colour)
	}
	chart.draw(`<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`, strings.Join(means, " "), colour)

	const sample = `<path d="M0 0h24" stroke="%[1]s" stroke-width="1.5"/><circle cx="12" r="3" fill="%[1]s"/>`
	chart.addLegendRow(s.label, fmt.Sprintf(sample, colour))
}

// drawUnstabilized puts a cross where each run with one ending stopped.
func (r *Report) drawUnstabilized(chart *logChart, ending Ending, label, colour string) {
	runs := r.RunsEnding(ending)
	if len(runs) == 0 {
		return
	}
	const cross = `<path d="M%sm-4-4l8 8m0-8l-8 8" stroke="%s" stroke-width="2"/>`
	for _, run := range runs {
		chart.draw(cross, chart.point(run.N, float64(run.Rounds)), colour)
	}
	label = fmt.Sprintf("%s: %d of %d", label, len(runs), len(r.Runs))
	chart.addLegendRow(label, fmt.Sprintf(cross, "12,0", colour))
}

// drawFit draws factor·NLogSquaredN across the sizes that it was fitted to.
func drawFit(chart *logChart, slowest map[int]int64, factor float64) {
	sizes := slices.Sorted(maps.Keys(slowest))
	largest := sizes[len(sizes)-1]
	var points []string
	for n := sizes[0]; n < largest; n += 1 + n/16 { // about evenly spaced on the logarithmic axis
		points = append(points, chart.point(n, factor*NLogSquaredN(n)))
	}
	points = append(points, chart.point(largest, factor*NLogSquaredN(largest)))

	const dashed = `fill="none" stroke="black" stroke-dasharray="6 4"`
	chart.draw(`<polyline points="%s" %s/>`, strings.Join(points, " "), dashed)
	label := fmt.Sprintf("%.2g·n·log₂²n, fitted to the slowest", factor)
	chart.addLegendRow(label, `<path d="M0 0h24" `+dashed+`/>`)
}

// describeRatios names the sizes whose slowest run is lowest and highest against NLogSquaredN.
func describeRatios(slowest map[int]int64) string {
	ratio := func(n int) float64 { return float64(slowest[n]) / NLogSquaredN(n) }
	describe := func(n int) string { return fmt.Sprintf("%.2g (n = %s)", ratio(n), humanize.Comma(int64(n))) }

	sizes := slices.Sorted(maps.Keys(slowest))
	slices.SortStableFunc(sizes, func(a, b int) int { return cmp.Compare(ratio(a), ratio(b)) })
	lowest := sizes[0]
	highest := sizes[len(sizes)-1]
	return fmt.Sprintf("The slowest run of each size took from %s to %s times n·log₂²n rounds.",
		describe(lowest), describe(highest))
}
