package figure

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// SVG draws the whole strip. It uses no style sheet, script or marker, so that any program can show it.
func (s *Strip) SVG() string {
	var out strings.Builder
	sh := s.sheet()
	openSVG(&out, sh.size, s.story.Title)
	fmt.Fprintf(&out, `<rect width="100%%" height="100%%" fill="#%s"/>`+"\n", paperColour)
	svgLabels(&out, sh.labels)
	for i, p := range sh.panels {
		fmt.Fprintf(&out, `<g transform="translate(%.1f %.1f)">`+"\n", sh.corners[i].x, sh.corners[i].y)
		fmt.Fprintf(&out, `<rect width="%.1f" height="%.1f" rx="6" fill="#%s" stroke="#%s"/>`+"\n", p.size.x, p.size.y, p.background(), linkColour)
		svgPanel(&out, p)
		out.WriteString("</g>\n")
	}
	return out.String() + "</svg>\n"
}

// RingSVG draws one configuration, without a caption.
func (s *Strip) RingSVG(config int) string {
	var out strings.Builder
	openSVG(&out, s.panels[config].size, fmt.Sprint("configuration ", config))
	svgPanel(&out, s.panels[config])
	return out.String() + "</svg>"
}

func openSVG(out *strings.Builder, size point, title string) {
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0[1]f" height="%.0[2]f" viewBox="0 0 %.0[1]f %.0[2]f" role="img" aria-label="%[3]s" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="%[4]g">`+"\n", size.x, size.y, html.EscapeString(title), fontSize)
}

func svgPanel(out *strings.Builder, p panel) {
	var corners []string
	for _, d := range p.discs {
		corners = append(corners, fmt.Sprintf("%.1f,%.1f", d.x, d.y))
	}
	fmt.Fprintf(out, `<polygon points="%s" fill="none" stroke="#%s" stroke-width="2"/>`+"\n", strings.Join(corners, " "), linkColour)
	for _, a := range p.arrows {
		length := math.Hypot(a.tip.x-a.tail.x, a.tip.y-a.tail.y)
		back := point{(a.tail.x - a.tip.x) / length, (a.tail.y - a.tip.y) / length}
		neck, aside := a.tip.plus(back, 8), point{back.y, -back.x}
		left, right := neck.plus(aside, 3), neck.plus(aside, -3)
		fmt.Fprintf(out, `<path class="arrow" d="M%.1f %.1fL%.1f %.1fM%.1f %.1fL%.1f %.1fL%.1f %.1fZ" fill="#%s" stroke="#%[11]s" stroke-width="1.6"/>`+"\n",
			a.tail.x, a.tail.y, neck.x, neck.y, left.x, left.y, a.tip.x, a.tip.y, right.x, right.y, a.colour)
	}
	for _, d := range p.discs {
		colour, width := d.outline()
		class := "node"
		if d.moved {
			class += " moved"
		}
		const circle = `<circle class="%s" cx="%.1f" cy="%.1f" r="%.1f" fill="%s" stroke="#%s" stroke-width="%g"/>` + "\n"
		fmt.Fprintf(out, circle, class, d.x, d.y, p.radius, "#"+d.fill(), colour, width)
		if d.badged {
			fmt.Fprintf(out, circle, "badge", d.x, d.y, p.radius-4, "none", inkColour, 1.2)
		}
		svgLabels(out, []label{{point: d.point, text: d.id, colour: inkColour, centered: true}})
	}
	svgLabels(out, p.labels)
}

func svgLabels(out *strings.Builder, labels []label) {
	for _, l := range labels {
		const baseline = 0.35 * fontSize // below the middle of a line
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f" fill="#%s"`, l.x, l.y+baseline, l.colour)
		if l.centered {
			out.WriteString(` text-anchor="middle"`)
		}
		if l.bold {
			out.WriteString(` font-weight="bold"`)
		}
		out.WriteString(">" + html.EscapeString(l.text) + "</text>\n")
	}
}
