package figure

import (
	"fmt"
	"strings"
)

const pointsPerInch = 72

// Graphviz reads both backslash escapes and HTML entities in a quoted label.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// DOT draws the whole strip for Graphviz. Every position is pinned, and the file itself asks for the layout that
// keeps them, so plain `dot` draws it.
func (s *Strip) DOT() string {
	var out strings.Builder
	sh := s.sheet()
	fmt.Fprintf(&out, "digraph trace {\n  graph [layout=neato, inputscale=%d, pad=0.15];\n", pointsPerInch)
	fmt.Fprintf(&out, "  node [fontname=Helvetica, fontsize=%g, fixedsize=true, margin=0];\n", fontSize)
	dotLabels(&out, "text", point{}, sh.labels, sh.size.x)
	for i, p := range sh.panels {
		dotPanel(&out, fmt.Sprint("c", i), sh.corners[i], p)
	}
	return out.String() + "}\n"
}

// dotBox pins the centre of a node, and fixes its size.
func dotBox(centre, size point) string {
	return fmt.Sprintf(`pos="%.1f,%.1f!", width=%.3f, height=%.3f`, centre.x, -centre.y, size.x/pointsPerInch, size.y/pointsPerInch)
}

func dotPanel(out *strings.Builder, name string, corner point, p panel) {
	fmt.Fprintf(out, "  subgraph %s {\n", name)
	fmt.Fprintf(out, `  %s_frame [shape=box, style="rounded,filled", label="", color="#%s", fillcolor="#%s", %s];`+"\n",
		name, linkColour, p.background(), dotBox(corner.plus(p.size, 0.5), p.size))
	for node, d := range p.discs {
		colour, width := d.outline()
		shape, diameter := "circle", 2*p.radius
		if d.badged {
			shape, diameter = "doublecircle", diameter-8 // Graphviz adds the second circle outside
		}
		fmt.Fprintf(out, `  %s_n%d [shape=%s, style=filled, label="%s", color="#%s", penwidth=%g, fillcolor="#%s", %s];`+"\n",
			name, node, shape, d.id, colour, width, d.fill(), dotBox(corner.plus(d.point, 1), point{diameter, diameter}))
	}
	for node := range p.discs {
		fmt.Fprintf(out, `  %s_n%d -> %[1]s_n%[3]d [dir=none, color="#%s", penwidth=2];`+"\n", name, node, (node+1)%len(p.discs), linkColour)
	}
	for _, a := range p.arrows {
		fmt.Fprintf(out, `  %s_n%d -> %[1]s_n%[3]d [color="#%s", penwidth=1.6, arrowsize=0.8];`+"\n", name, a.from, a.to, a.colour)
	}
	dotLabels(out, name+"_text", corner, p.labels, p.size.x)
	out.WriteString("  }\n")
}

func dotLabels(out *strings.Builder, name string, corner point, labels []label, width float64) {
	for i, l := range labels {
		centre, size, text, font := corner.plus(l.point, 1), point{l.width() + 2*margin, 2 * lineHeight}, dotEscaper.Replace(l.text), ""
		if !l.centered {
			centre.x, size.x, text = corner.x+width/2, width-2*margin, text+`\l`
		}
		if l.bold {
			font = `fontname="Helvetica-Bold", `
		}
		fmt.Fprintf(out, `  %s%d [shape=plaintext, label="%s", fontcolor="#%s", %s%s];`+"\n", name, i, text, l.colour, font, dotBox(centre, size))
	}
}
