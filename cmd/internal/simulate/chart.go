package simulate

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// The layout of a chart, in pixels. The legend stands to the right of the frame.
const (
	chartWidth      = 960
	chartMinHeight  = 555 // a long legend makes it taller
	frameLeft       = 90.0
	frameRight      = 660.0
	frameTop        = 70.0
	frameBottom     = 450.0
	legendLeft      = 680.0
	legendRowHeight = 22.0
)

// maxLegendLabel is the most characters that fit beside a sample in the legend.
const maxLegendLabel = 36

// logChart is an SVG picture of rounds against ring size, on logarithmic axes. Zero rounds are drawn as one.
type logChart struct {
	// The axes run from 2^minSizeExponent to 2^maxSizeExponent, and from 10^minRoundsExponent to 10^maxRoundsExponent.
	// All four are whole numbers once a point is included.
	minSizeExponent   float64
	maxSizeExponent   float64
	minRoundsExponent float64
	maxRoundsExponent float64

	elements   strings.Builder
	legendRows int
}

// newLogChart needs all its points included before anything is drawn.
func newLogChart() *logChart {
	return &logChart{minSizeExponent: math.Inf(1), minRoundsExponent: math.Inf(1)}
}

// include widens the axes to hold a point.
func (c *logChart) include(n int, rounds float64) {
	sizeExponent := math.Log2(float64(n))
	c.minSizeExponent = min(c.minSizeExponent, math.Floor(sizeExponent))
	c.maxSizeExponent = max(c.maxSizeExponent, math.Ceil(sizeExponent))

	roundsExponent := math.Floor(math.Log10(max(rounds, 1)))
	c.minRoundsExponent = min(c.minRoundsExponent, roundsExponent)
	c.maxRoundsExponent = max(c.maxRoundsExponent, roundsExponent+1)
}

func (c *logChart) x(n int) float64 {
	const margin = 0.3 // in doublings; it keeps the first and the last size off the frame
	offset := math.Log2(float64(n)) - c.minSizeExponent + margin
	span := c.maxSizeExponent - c.minSizeExponent + 2*margin
	return frameLeft + (frameRight-frameLeft)*offset/span
}

func (c *logChart) y(rounds float64) float64 {
	offset := math.Log10(max(rounds, 1)) - c.minRoundsExponent
	span := c.maxRoundsExponent - c.minRoundsExponent
	return frameBottom - (frameBottom-frameTop)*offset/span
}

// point writes a place as SVG's paths take it.
func (c *logChart) point(n int, rounds float64) string {
	return fmt.Sprintf("%.1f,%.1f", c.x(n), c.y(rounds))
}

// draw adds an element. Text from a user must go through drawText, which escapes it.
func (c *logChart) draw(format string, args ...any) {
	fmt.Fprintf(&c.elements, format, args...)
	c.elements.WriteByte('\n')
}

func (c *logChart) drawText(x, y float64, attributes, text string) {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	c.draw(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, escaped.String())
}

func (c *logChart) drawAxes() {
	for exponent := int(c.minSizeExponent); exponent <= int(c.maxSizeExponent); exponent++ {
		n := 1 << exponent
		c.draw(`<path d="M%.1f %vV%v" stroke="#ddd"/>`, c.x(n), frameTop, frameBottom)
		c.drawText(c.x(n), frameBottom+18, `text-anchor="middle"`, humanize.Comma(int64(n)))
	}
	for exponent := int(c.minRoundsExponent); exponent <= int(c.maxRoundsExponent); exponent++ {
		rounds := math.Pow10(exponent)
		c.draw(`<path d="M%v %.1fH%v" stroke="#ddd"/>`, frameLeft, c.y(rounds), frameRight)
		c.drawText(frameLeft-6, c.y(rounds)+4, `text-anchor="end"`, humanize.Comma(int64(rounds)))
	}
	c.draw(`<path d="M%v %vV%vH%v" fill="none" stroke="black"/>`, frameLeft, frameTop, frameBottom, frameRight)
	c.drawText((frameLeft+frameRight)/2, frameBottom+42, `text-anchor="middle"`, "nodes, n")
	c.drawText(-(frameTop+frameBottom)/2, 18, `text-anchor="middle" transform="rotate(-90)"`, "rounds")
}

// addLegendRow labels a sample, which is SVG that runs from 0,0 to 24,0.
func (c *logChart) addLegendRow(label, sample string) {
	c.legendRows++
	y := frameTop + legendRowHeight*float64(c.legendRows)
	c.draw(`<g transform="translate(%v %v)">%s</g>`, legendLeft, y-4, sample)
	c.drawText(legendLeft+32, y, `class="legend"`, truncate(label, maxLegendLabel))
}

const svgDocument = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d"` +
	` font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="white"/>
%[3]s</svg>
`

func (c *logChart) write(w io.Writer) error {
	legendBottom := frameTop + legendRowHeight*float64(c.legendRows+1)
	height := max(chartMinHeight, int(legendBottom))
	_, err := fmt.Fprintf(w, svgDocument, chartWidth, height, c.elements.String())
	return err
}

// truncate shortens a text to a number of characters, of which the last is then an ellipsis.
func truncate(text string, width int) string {
	runes := []rune(text)
	if len(runes) <= width {
		return text
	}
	return string(runes[:width-1]) + "…"
}
