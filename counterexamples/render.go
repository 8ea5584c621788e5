package counterexamples

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"cleck/counterexamples/internal/figure"
	"cleck/counterexamples/internal/itf"
	"cleck/counterexamples/internal/judge"
	"cleck/counterexamples/internal/page"
	"cleck/counterexamples/internal/prose"
	"cleck/counterexamples/internal/story"
	"cleck/counterexamples/internal/why"
	"cleck/internal/base/spell"
	"cleck/protocol"
)

// Formats lists what Render writes.
var Formats = []string{"text", "html", "svg", "dot", "tikz", "itf"}

// Render writes the trace in one of the Formats. It replays the trace first, and for one that is no true
// counterexample writes nothing and returns the *Rejection.
func (t *Trace) Render(w io.Writer, format string) error {
	if !slices.Contains(Formats, format) {
		return spell.Unknown("format", format, Formats)
	}
	s, err := t.story()
	if err != nil {
		return err
	}
	var text string
	switch format {
	case "html":
		return writePage(w, s.Title, nil, []*story.Story{s})
	case "text":
		text = prose.Text(s)
	case "itf":
		text, err = itf.Encode(s)
	default:
		text, err = picture(s, format)
	}
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	return err
}

func (t *Trace) story() (*story.Story, error) {
	s, flaw := story.Of(t.System, t.Claim, &t.Counterexample)
	if flaw != nil {
		return nil, rejection(flaw)
	}
	return s, nil
}

func picture(s *story.Story, format string) (string, error) {
	strip, err := figure.Draw(s)
	if err != nil {
		return "", err
	}
	return map[string]func() string{"svg": strip.SVG, "dot": strip.DOT, "tikz": strip.TikZ}[format](), nil
}

// writePage writes the whole page or nothing.
func writePage(w io.Writer, title string, rows []page.Row, stories []*story.Story) error {
	var out bytes.Buffer
	err := page.Write(&out, title, rows, stories)
	if err == nil {
		_, err = out.WriteTo(w)
	}
	return err
}

// WriteRun writes the text form of a run that breaks no claim, such as the one that leads to a model error.
func WriteRun(w io.Writer, in *protocol.Instance, run protocol.Run) error {
	if flaw := judge.New(in.System(), nil).Shape(run); flaw != nil {
		return rejection(flaw)
	}
	_, err := io.WriteString(w, prose.Text(story.OfRun(in, run)))
	return err
}

// Explain condenses a reason to one line: the chain of definitions that leads to its main cause, and the values that
// the last of them read.
func Explain(in *protocol.Instance, config protocol.Config, reason *protocol.Reason) string {
	return why.Line(in, config, reason)
}

// ReportRow is the outcome of one claim, in words. Trace is nil unless it fails.
type ReportRow struct {
	Claim, Statement, Verdict, Scope, Detail string
	Trace                                    *Trace
}

// WriteReport writes one HTML file that works offline: the table of verdicts, with a viewer for each trace.
func WriteReport(w io.Writer, title string, rows []ReportRow) error {
	var table []page.Row
	var stories []*story.Story
	for _, row := range rows {
		line := page.Row{Claim: row.Claim, Statement: row.Statement, Verdict: row.Verdict, Scope: row.Scope, Detail: row.Detail}
		if row.Trace != nil {
			s, err := row.Trace.story()
			if err != nil {
				return fmt.Errorf("the trace of %s: %w", row.Claim, err)
			}
			stories = append(stories, s)
			line.Trace = len(stories)
		}
		table = append(table, line)
	}
	return writePage(w, title, table, stories)
}
