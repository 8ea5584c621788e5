package summary

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"cleck/protocol"
)

// Count writes a number with its noun, such as "1 step" or "1,456 steps".
func Count(number int64, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return humanize.Comma(number) + " " + noun
}

// Title names the model, the rings and the settings.
func (s *Summary) Title() string {
	parts := []string{fmt.Sprintf("%s on %d nodes", s.Model, s.N), "ids " + cmp.Or(s.SweepIDs, JoinIDs(s.IDs))}
	if strings.Trim(s.Ports, "0") != "" {
		parts = append(parts, "ports "+s.Ports)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Set)) {
		parts = append(parts, name+"="+s.Set[name])
	}
	if parts = append(parts, string(s.Scheduler)+" scheduler", "fairness "+string(s.Fairness)); s.Shard != nil {
		parts = append(parts, "shard "+s.Shard.String())
	}
	return strings.Join(parts, ", ")
}

// Totals says how much the verdicts cover.
func (s *Summary) Totals() string {
	var parts []string
	if s.Rings != nil {
		parts = append(parts, Count(int64(*s.Rings), "ring"))
	}
	if s.States != nil && s.Transitions != nil {
		parts = append(parts, Count(*s.States, "state"), Count(*s.Transitions, "transition"))
	} else if digits := s.Configurations; s.From == "all" && len(digits) > 6 {
		parts = append(parts, fmt.Sprintf("about %s.%se%d configurations", digits[:1], digits[1:2], len(digits)-1))
	} else if s.From == "all" {
		parts = append(parts, digits+" configurations")
	}
	var tally []string
	for _, verdict := range []protocol.Verdict{protocol.Holds, protocol.Fails, protocol.Vacuous, protocol.Unknown} {
		count := len(slices.DeleteFunc(slices.Clone(s.Claims), func(c Claim) bool { return c.Verdict != verdict }))
		if word := string(verdict); count > 1 && strings.HasSuffix(word, "s") && verdict != protocol.Vacuous {
			tally = append(tally, fmt.Sprint(count, " ", strings.TrimSuffix(word, "s")))
		} else if count > 0 {
			tally = append(tally, fmt.Sprint(count, " ", word))
		}
	}
	claims := cmp.Or(strings.Join(tally, ", "), "the model makes no claim")
	if len(parts) == 0 {
		return claims
	}
	return strings.Join(parts, ", ") + ": " + claims
}

// Detail is the worst case, the counterexample or the limit, in a few words.
func (c Claim) Detail() string {
	var text string
	switch c.Verdict {
	case protocol.Fails:
		text = fmt.Sprintf("%s, %s", c.Counterexample.Kind, Count(int64(c.Counterexample.Length), "step"))
		if !c.Counterexample.Minimal {
			text += " (maybe not the shortest)"
		}
	case protocol.Vacuous:
		text = "its premise is never true"
	case protocol.Unknown:
		text = c.Reason
	case protocol.Holds:
		if cases := slices.DeleteFunc([]string{c.WorstSteps.words("step"), c.WorstRounds.words("round")}, func(s string) bool { return s == "" }); len(cases) > 0 {
			text = "worst case " + strings.Join(cases, ", ")
		}
	}
	if c.Ring != nil {
		if text += ", on ids " + JoinIDs(c.Ring.IDs); strings.Contains(c.Ring.Ports, "1") {
			text += " ports " + c.Ring.Ports
		}
	}
	if c.Counterexample != nil && c.Counterexample.File != "" {
		text += ": " + c.Counterexample.File
	}
	return text
}

func (w Worst) words(unit string) string {
	switch {
	case !w.Known:
		return ""
	case w.Value == protocol.Unbounded:
		return "unbounded in " + unit + "s"
	}
	return Count(int64(w.Value), unit)
}
