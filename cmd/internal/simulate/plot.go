package simulate

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// The frame of the plot, in pixels. The legend stands to its right.
const (
	plotWidth, plotHeight    = 960, 555
	frameLeft, frameRight    = 90.0, 660.0
	frameTop, frameBottom    = 70.0, 450.0
	legendLeft, legendStride = 680.0, 22.0
)

// seriesColours stay apart for colour-blind readers.
var seriesColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"}

// plot draws on logarithmic axes. Zero rounds are drawn as one.
type plot struct {
	strings.Builder
	nLow, nHigh           float64 // powers of 2
	roundsLow, roundsHigh float64 // powers of 10
	legendRows            int
}

// WritePlot draws rounds against ring size as SVG, with c·n·log²n fitted to the slowest run of each size.
func (r *Report) WritePlot(w io.Writer) error {
	slowest := r.slowestBySize()
	sizes, c := slices.Sorted(maps.Keys(slowest)), fit(slowest)
	p := newPlot(r.Runs, c)
	p.text(frameLeft, 28, `font-size="17" font-weight="bold"`, clip(fmt.Sprintf("%s: simulated rounds to stabilize in %s", r.Model, r.Target), 80))
	p.text(frameLeft, 50, `fill="#555"`, clip(r.Conditions(), 120))
	p.axes()
	p.series(r.Groups)
	p.unfinished(r.Runs, Deadlock, "deadlocked", "black")
	p.unfinished(r.Runs, Limit, "out of rounds", "#c00000")
	p.unfinished(r.Runs, Interrupted, "interrupted", "#888888")
	if len(sizes) > 1 {
		first, last := sizes[0], sizes[len(sizes)-1]
		var points []string
		for n := first; n < last; n += 1 + n/16 {
			points = append(points, p.point(n, c*NLogSquaredN(n)))
		}
		const dashed = `fill="none" stroke="black" stroke-dasharray="6 4"`
		fmt.Fprintf(p, "<polyline points=\"%s %s\" %s/>\n", strings.Join(points, " "), p.point(last, c*NLogSquaredN(last)), dashed)
		p.legend(fmt.Sprintf("%.2g·n·log₂²n, fitted to the slowest", c), `<path d="M0 0h24" `+dashed+`/>`)
		ratio := func(n int) float64 { return float64(slowest[n]) / NLogSquaredN(n) }
		slices.SortStableFunc(sizes, func(a, b int) int { return cmp.Compare(ratio(a), ratio(b)) })
		least, most := sizes[0], sizes[len(sizes)-1]
		p.text(frameLeft, frameBottom+68, "", fmt.Sprintf("The slowest run of each size took from %.2g (n = %s) to %.2g (n = %s) times n·log₂²n rounds.",
			ratio(least), humanize.Comma(int64(least)), ratio(most), humanize.Comma(int64(most))))
	}
	p.text(frameLeft, frameBottom+88, `fill="#555"`, "Dots are means and bars span the runs. These are samples, not worst cases.")
	height := max(plotHeight, int(frameTop+legendStride*float64(p.legendRows+1)))
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="white"/>
%s</svg>
`, plotWidth, height, p.String())
	return err
}

func (r *Report) slowestBySize() map[int]int64 {
	slowest := map[int]int64{}
	for _, g := range r.Groups {
		if g.Slowest > 0 {
			slowest[g.N] = max(slowest[g.N], g.Slowest)
		}
	}
	return slowest
}

// fit is the c for which c·NLogSquaredN has the least squared error on logarithmic axes; 0 for no points.
func fit(rounds map[int]int64) float64 {
	if len(rounds) == 0 {
		return 0
	}
	var sum float64
	for _, n := range slices.Sorted(maps.Keys(rounds)) {
		sum += math.Log(float64(rounds[n]) / NLogSquaredN(n))
	}
	return math.Exp(sum / float64(len(rounds)))
}

func newPlot(runs []Result, c float64) *plot {
	p := &plot{nLow: math.Inf(1), roundsLow: math.Inf(1)}
	for _, run := range runs {
		n, rounds := math.Log2(float64(run.N)), float64(max(run.Rounds, 1))
		fitted := max(cmp.Or(c*NLogSquaredN(run.N), rounds), 1)
		p.nLow, p.nHigh = min(p.nLow, math.Floor(n)), max(p.nHigh, math.Ceil(n))
		p.roundsLow = min(p.roundsLow, math.Floor(math.Log10(min(rounds, fitted))))
		p.roundsHigh = max(p.roundsHigh, math.Floor(math.Log10(max(rounds, fitted)))+1)
	}
	return p
}

func (p *plot) x(n int) float64 {
	const margin = 0.3
	return frameLeft + (frameRight-frameLeft)*(math.Log2(float64(n))-p.nLow+margin)/(p.nHigh-p.nLow+2*margin)
}

func (p *plot) y(rounds float64) float64 {
	return frameBottom - (frameBottom-frameTop)*(math.Log10(max(rounds, 1))-p.roundsLow)/(p.roundsHigh-p.roundsLow)
}

func (p *plot) point(n int, rounds float64) string {
	return fmt.Sprintf("%.1f,%.1f", p.x(n), p.y(rounds))
}

func (p *plot) text(x, y float64, attributes, text string) {
	fmt.Fprintf(p, `<text x="%.1f" y="%.1f" %s>`, x, y, attributes)
	_ = xml.EscapeText(p, []byte(text)) // a Builder cannot fail
	p.WriteString("</text>\n")
}

func clip(text string, width int) string {
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return text
}

func (p *plot) axes() {
	for n := 1 << int(p.nLow); n <= 1<<int(p.nHigh); n *= 2 {
		fmt.Fprintf(p, "<path d=\"M%.1f %vV%v\" stroke=\"#ddd\"/>\n", p.x(n), frameTop, frameBottom)
		p.text(p.x(n), frameBottom+18, `text-anchor="middle"`, humanize.Comma(int64(n)))
	}
	for power := p.roundsLow; power <= p.roundsHigh; power++ {
		rounds := math.Pow10(int(power))
		fmt.Fprintf(p, "<path d=\"M%v %.1fH%v\" stroke=\"#ddd\"/>\n", frameLeft, p.y(rounds), frameRight)
		p.text(frameLeft-6, p.y(rounds)+4, `text-anchor="end"`, humanize.Comma(int64(rounds)))
	}
	fmt.Fprintf(p, "<path d=\"M%v %vV%vH%v\" fill=\"none\" stroke=\"black\"/>\n", frameLeft, frameTop, frameBottom, frameRight)
	p.text((frameLeft+frameRight)/2, frameBottom+42, `text-anchor="middle"`, "nodes, n")
	p.text(-(frameTop+frameBottom)/2, 18, `text-anchor="middle" transform="rotate(-90)"`, "rounds")
}

func (p *plot) legend(label, sample string) {
	p.legendRows++
	y := frameTop + legendStride*float64(p.legendRows)
	fmt.Fprintf(p, "<g transform=\"translate(%v %v)\">%s</g>\n", legendLeft, y-4, sample)
	p.text(legendLeft+32, y, `class="legend"`, clip(label, 36))
}

// series draws a line for each scope and strategy.
func (p *plot) series(groups []Group) {
	var labels []string
	lines := map[string][]Group{}
	for _, g := range groups {
		if label := fmt.Sprintf("from %s, %s", g.From, g.Strategy); g.Stabilized > 0 {
			if lines[label] = append(lines[label], g); len(lines[label]) == 1 {
				labels = append(labels, label)
			}
		}
	}
	for i, label := range labels {
		colour := seriesColours[i%len(seriesColours)]
		var points []string
		for _, g := range slices.SortedFunc(slices.Values(lines[label]), func(a, b Group) int { return a.N - b.N }) {
			points = append(points, p.point(g.N, g.MeanRounds))
			fmt.Fprintf(p, "<path d=\"M%sm-4 0h8m-4 0V%.1fm-4 0h8\" fill=\"none\" stroke=\"%s\"/>\n", p.point(g.N, float64(g.Fastest)), p.y(float64(g.Slowest)), colour)
			fmt.Fprintf(p, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n", p.x(g.N), p.y(g.MeanRounds), colour)
		}
		fmt.Fprintf(p, "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", strings.Join(points, " "), colour)
		p.legend(label, fmt.Sprintf(`<path d="M0 0h24" stroke="%s" stroke-width="1.5"/><circle cx="12" r="3" fill="%[1]s"/>`, colour))
	}
}

// unfinished marks where the runs with one ending stopped.
func (p *plot) unfinished(runs []Result, ending Ending, label, colour string) {
	const cross = `<path d="M%sm-4-4l8 8m0-8l-8 8" stroke="%s" stroke-width="2"/>`
	count := 0
	for _, run := range runs {
		if run.Ending == ending {
			fmt.Fprintf(p, cross+"\n", p.point(run.N, float64(run.Rounds)), colour)
			count++
		}
	}
	if count > 0 {
		p.legend(fmt.Sprintf("%s: %d of %d", label, count, len(runs)), fmt.Sprintf(cross, "12,0", colour))
	}
}
