package figure

import (
	"fmt"
	"slices"
	"strings"

	"cleck/counterexamples/internal/story"
)

const tikzPreamble = `% Compile with pdflatex. The figure and the tables need only these packages, so each can be pasted into a paper.
\documentclass[10pt]{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{tikz,longtable,booktabs,array,amssymb}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\begin{document}
\raggedright
`

const (
	lineWidth     = 800.0 // the width of a page's text, in the layout's units, at the largest scale
	tableColumns  = 12    // variables side by side
	texTrueExtent = 4000  // points; TeX's arithmetic overflows at four times this
)

// TikZ writes a LaTeX document: the rings, the first configuration, and a table of the steps.
func (s *Strip) TikZ() string {
	var out strings.Builder
	out.WriteString(tikzPreamble)
	fmt.Fprintf(&out, "{\\large\\bfseries %s}\n\n%s\n\n%s\n\n", tex(s.story.Title), tex(s.story.Setting), tex(s.story.Summary))
	out.WriteString("% The figure, a picture for each row so that a long one breaks across pages.\n")
	rows := s.rows(true)
	widest := float64(len(rows[0])) * (s.panels[0].size.x + gap)
	for _, row := range rows {
		scale := min(1, texTrueExtent/widest)
		fmt.Fprintf(&out, `\resizebox{%.3f\linewidth}{!}{\begin{tikzpicture}[x=%.4fpt, y=-%.4[2]fpt, >=stealth, font=\sffamily\fontsize{%g}{%g}\selectfont,`+"\n"+
			`  every node/.style={inner sep=0pt, scale=%.4[2]f, text height=8pt, text depth=0pt}]`+"\n",
			0.99*float64(len(row))*(row[0].size.x+gap)/max(widest, lineWidth), scale, fontSize, lineHeight)
		for i, p := range row {
			fmt.Fprintf(&out, "\\begin{scope}[shift={(%.1f,0)}]\n", float64(i)*(p.size.x+gap))
			tikzPanel(&out, p)
			out.WriteString("\\end{scope}\n")
		}
		out.WriteString("\\end{tikzpicture}}\n\n")
	}
	fmt.Fprintf(&out, "{\\footnotesize %s\\par}\n\n", tex(s.Legend()))
	texConfiguration(&out, s.story)
	texSteps(&out, s.story)
	if ending := s.story.Ending; ending != nil {
		fmt.Fprintf(&out, "%s\n\n%s\n", tex(ending[0]), tex(strings.Join(ending[1:], "; ")))
	}
	return out.String() + "\\end{document}\n"
}

func texColour(hex string) string {
	var r, g, b int
	_, _ = fmt.Sscanf(hex, "%2x%2x%2x", &r, &g, &b) // the colours are constants
	return fmt.Sprintf("{rgb,255:red,%d;green,%d;blue,%d}", r, g, b)
}

func (p point) tikz() string {
	return fmt.Sprintf("(%.1f,%.1f)", p.x, p.y)
}

func tikzPanel(out *strings.Builder, p panel) {
	fmt.Fprintf(out, "\\path[draw=%s, fill=%s, rounded corners] (0,0) rectangle %s;\n", texColour(linkColour), texColour(p.background()), p.size.tikz())
	fmt.Fprintf(out, `\path[draw=%s, line width=2pt]`, texColour(linkColour))
	for _, d := range p.discs {
		out.WriteString(" " + d.tikz() + " --")
	}
	out.WriteString(" cycle;\n")
	for _, a := range p.arrows {
		fmt.Fprintf(out, "\\path[->, draw=%s, fill=%[1]s, line width=1.6pt] %s -- %s;\n", texColour(a.colour), a.tail.tikz(), a.tip.tikz())
	}
	labels := slices.Clone(p.labels)
	for _, d := range p.discs {
		colour, width := d.outline()
		fmt.Fprintf(out, "\\path[draw=%s, fill=%s, line width=%gpt] %s circle[radius=%.1f];\n", texColour(colour), texColour(d.fill()), width, d.tikz(), p.radius)
		if d.badged {
			fmt.Fprintf(out, "\\draw[line width=1.2pt] %s circle[radius=%.1f];\n", d.tikz(), p.radius-4)
		}
		labels = append(labels, label{point: d.point, text: d.id, colour: inkColour, centered: true})
	}
	for _, l := range labels {
		anchor, weight := "west", ""
		if l.centered {
			anchor = "center"
		}
		if l.bold {
			weight = `\bfseries `
		}
		fmt.Fprintf(out, "\\node[anchor=%s, text=%s] at %s {%s%s};\n", anchor, texColour(l.colour), l.tikz(), weight, tex(l.text))
	}
}

// texRow puts each cell in braces, since a [ or a * after a line's end would be read as an option of that.
func texRow(out *strings.Builder, cells ...string) {
	for i, cell := range cells {
		if i > 0 {
			out.WriteString(" & ")
		}
		out.WriteString("{" + strings.ReplaceAll(tex(cell), ": ", ":~") + "}")
	}
	out.WriteString(" \\\\\n")
}

func texConfiguration(out *strings.Builder, s *story.Story) {
	out.WriteString("% The first configuration.\n\\textbf{Configuration 0}\n")
	for first := 0; first < len(s.In.Model.Variables); first += tableColumns {
		names := s.In.Model.Variables[first:min(first+tableColumns, len(s.In.Model.Variables))]
		fmt.Fprintf(out, "{\\small\\setlength{\\tabcolsep}{4pt}\\begin{longtable}[l]{%s}\n\\toprule\n", strings.Repeat("l", len(names)+2))
		texRow(out, append([]string{"node", "id"}, names...)...)
		out.WriteString("\\midrule\n") // a repeated head would line up only after a second run of LaTeX
		for node, id := range s.In.Ring.IDs {
			row := []string{fmt.Sprint(node), fmt.Sprint(id)}
			for i := range names {
				row = append(row, s.Value(s.Frames[0].Config, node, first+i))
			}
			texRow(out, row...)
		}
		out.WriteString("\\bottomrule\n\\end{longtable}}\n\n")
	}
}

func texSteps(out *strings.Builder, s *story.Story) {
	const column = `>{\raggedright\arraybackslash}p{%g\linewidth}`
	fmt.Fprintf(out, "%% The step table.\n{\\small\\begin{longtable}[l]{"+strings.Repeat(column, 5)+"}\n\\toprule\n", 0.04, 0.05, 0.11, 0.3, 0.37)
	texRow(out, "step", "node", "rule", "changes", "why")
	out.WriteString("\\midrule\n\\endhead\n")
	remark := func(step, text string) {
		fmt.Fprintf(out, "%s & \\multicolumn{4}{"+column+"}{\\itshape %s} \\\\\n", step, 0.9, tex(text))
	}
	for i, frame := range s.Frames {
		step := fmt.Sprint(i)
		for _, move := range movesInto(s, i) {
			texRow(out, step, fmt.Sprint(move.Node), move.Rule, move.Changes, move.Why.Cause)
			step = ""
		}
		for _, fact := range frame.Facts {
			if fact.Matters {
				remark(step, fact.String())
				step = ""
			}
		}
		if frame.Note != "" {
			remark(step, frame.Note)
		}
		out.WriteString("\\addlinespace\n")
	}
	out.WriteString("\\bottomrule\n\\end{longtable}}\n\n")
}
