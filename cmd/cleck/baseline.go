package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/internal/base/textfile"
	"cleck/protocol"
)

// baseline is a result file, with a summary for each size of ring.
type baseline struct {
	path  string
	sizes []*summary.Summary
}

// readBaseline returns nil for an empty path.
func readBaseline(path string) (*baseline, error) {
	if path == "" {
		return nil, nil
	}
	sizes, err := summary.ReadSizes(path)
	if err != nil {
		return nil, err
	}
	return &baseline{path: path, sizes: sizes}, nil
}

// ofSize returns the results for a size of ring, or else the first.
func (b *baseline) ofSize(n int) *summary.Summary {
	at := slices.IndexFunc(b.sizes, func(s *summary.Summary) bool { return s.N == n })
	return b.sizes[max(at, 0)]
}

// adopt takes from a baseline each flag of the ring and its settings that the user has left out.
func (f *checkFlags) adopt(b *baseline) {
	first := b.sizes[0]
	given := f.search.flagSet.Changed
	unlessGiven := func(name string, flag *string, value string) {
		if !given(name) {
			*flag = value
		}
	}
	unlessGiven("from", &f.system.from, first.From)
	unlessGiven("scheduler", &f.system.scheduler, string(first.Scheduler))
	unlessGiven("fairness", &f.system.fairness, string(first.Fairness))
	if first.Shard != nil {
		unlessGiven("shard", &f.shard, first.Shard.String())
	}
	var settings []string
	for name, value := range first.Set {
		settings = append(settings, name+"="+value)
	}
	f.system.settings = append(settings, f.system.settings...) // the later of two prevails

	var sizes []int
	for _, s := range b.sizes {
		sizes = append(sizes, s.N)
	}
	unlessGiven("nodes", &f.system.nodes, summary.JoinIDs(sizes))
	// Ids and ports fit one size only. With another, the mismatch to report is that of the size.
	sameSize := f.system.nodes == fmt.Sprint(first.N)
	if sameSize || first.SweepIDs == "all" {
		unlessGiven("ids", &f.system.ids, first.IDsFlag())
	}
	if sameSize || first.Ports == "all" {
		unlessGiven("ports", &f.system.ports, first.Ports)
	}
}

// answerTo returns the recorded results that a check compares with, for the claims that --claim names, if any.
func (b *baseline) answerTo(header *summary.Summary, claims []string) (*summary.Summary, error) {
	recorded := *b.ofSize(header.N)
	if mismatch := questionMismatch(&recorded, header); mismatch != "" {
		return nil, fmt.Errorf("%s answers another question: %s", b.path, mismatch)
	}
	// A claim that --claim leaves out must not count as lost.
	recorded.Claims = slices.DeleteFunc(slices.Clone(recorded.Claims), func(claim summary.Claim) bool {
		return len(claims) > 0 && !slices.Contains(claims, claim.Name)
	})
	return &recorded, nil
}

// questionMismatch says how one summary's question differs from another's, or returns "".
func questionMismatch(a, b *summary.Summary) string {
	if mismatch := a.Question.Mismatch(b.Question); mismatch != "" {
		return mismatch
	}
	if fmt.Sprint(a.Shard) != fmt.Sprint(b.Shard) {
		return "its --shard differs"
	}
	return ""
}

// saveResults serves --save. It never makes a result file worse without a word: it either leaves the file alone, or
// says what is lost. isGuard says that the file is also that of --against.
func saveResults(ctx context.Context, ui *console, path string, isGuard bool, results []*summary.Summary) error {
	if path == "" {
		return nil
	}
	if errors.Is(context.Cause(ctx), errInterrupted) {
		ui.note("interrupted, so " + path + " is not written")
		return nil
	}
	var text []byte
	for _, s := range results {
		text = append(text, s.JSON()...)
	}

	lost := lossesIn(path, results)
	keepBecause := ""
	switch {
	case len(lost.nowUnknown) > 0:
		keepBecause = "it has verdicts that this run lacks: " + briefList(lost.nowUnknown)
	case isGuard && len(lost.regressed) > 0:
		keepBecause = "the next run would pass otherwise; --save without --against accepts a regression"
	}
	if keepBecause != "" {
		ui.note(fmt.Sprintf("%s is left as it is, since %s", path, keepBecause))
		if !slices.ContainsFunc(results, hasVerdict) {
			return nil
		}
		ui.note(fmt.Sprintf("the new results are in %s.new", path))
		return textfile.Write(path+".new", text)
	}
	if losses := lost.String(); losses != "" {
		ui.note(fmt.Sprintf("%s is replaced, although %s", path, losses))
	}
	return textfile.Write(path, text)
}

func hasVerdict(s *summary.Summary) bool {
	return slices.ContainsFunc(s.Claims, func(claim summary.Claim) bool { return claim.Verdict != protocol.Unknown })
}

// losses is what a result file has, and new results do not.
type losses struct {
	nowUnknown    []string // claims that it has a verdict for
	regressed     []string // claims that hold in it, and now do not or are gone
	otherQuestion string   // how some of its results are about something else
}

// lossesIn compares results with the file that they would replace. Nothing is lost with a file of another kind.
func lossesIn(path string, results []*summary.Summary) losses {
	var lost losses
	if !isRegularFile(path) {
		return lost
	}
	old, err := readBaseline(path)
	if err != nil {
		return lost
	}
	saysNothing := !slices.ContainsFunc(results, hasVerdict)
	for _, before := range old.sizes {
		after := (&baseline{sizes: results}).ofSize(before.N)
		mismatch := questionMismatch(before, after)
		if mismatch != "" && !saysNothing {
			lost.otherQuestion = mismatch
			continue
		}
		for _, change := range summary.Changes(before, after) {
			wasKnown := change.Old != protocol.Unknown && change.Old != summary.Absent
			if wasKnown && (change.New == protocol.Unknown || saysNothing) {
				lost.nowUnknown = appendNew(lost.nowUnknown, change.Name)
			} else if change.Effect == summary.Regression {
				lost.regressed = appendNew(lost.regressed, change.Name)
			}
		}
	}
	return lost
}

func (l losses) String() string {
	var parts []string
	if len(l.regressed) > 0 {
		parts = append(parts, "it had claims as holding that it now has not: "+briefList(l.regressed))
	}
	if l.otherQuestion != "" {
		parts = append(parts, "it answered another question: "+l.otherQuestion)
	}
	return strings.Join(parts, ", and ")
}
