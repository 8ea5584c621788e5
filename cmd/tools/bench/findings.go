//go:build unix

package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/invariants"
	"cleck/protocol"
)

// findings is what a run of cleck established, leaving out all that may depend on its speed or its solver.
type findings struct {
	facts    map[string]string // such as "verdict of theorem": "holds"
	cutShort bool              // a limit left some verdict or relation unknown
}

// readFindings reads the output of a check or a diff.
func readFindings(c command, p tool.Process) (*findings, error) {
	f := &findings{facts: map[string]string{}}
	switch {
	case isModelError(p):
		f.facts["outcome"] = "model error"
	case strings.HasPrefix(c.args, "diff "):
		diff, err := readDiff(p)
		if err != nil {
			return nil, err
		}
		f.addDiff(diff)
	default:
		results, err := p.Summary()
		if err != nil {
			return nil, err
		}
		f.addCheck(results)
	}
	return f, nil
}

func (f *findings) addCheck(results *summary.Summary) {
	if results.States != nil {
		f.facts["number of states"] = fmt.Sprint(*results.States)
	}
	if results.Transitions != nil {
		f.facts["number of transitions"] = fmt.Sprint(*results.Transitions)
	}
	for _, claim := range results.Claims {
		f.addClaim(claim.Name, claim)
	}
}

func (f *findings) addDiff(diff *diffOutput) {
	for _, change := range diff.Claims {
		f.addClaim("the old "+change.Name, change.Before)
		f.addClaim("the new "+change.Name, change.After)
	}
	for _, r := range diff.Relations {
		if r.Relation == invariants.Undecided {
			f.cutShort = true
		} else {
			f.facts["relation of "+r.Kind+" "+r.Name] = string(r.Relation)
		}
	}
}

func (f *findings) addClaim(name string, claim summary.Claim) {
	if claim.Verdict == protocol.Unknown {
		f.cutShort = true
		return
	}
	f.facts["verdict of "+name] = string(claim.Verdict)
	if claim.WorstSteps.Known {
		f.facts["worst case of "+name] = fmt.Sprint(claim.WorstSteps.Value)
	}
	if trace := claim.Counterexample; trace != nil && trace.Minimal {
		f.facts["shortest trace of "+name] = fmt.Sprint(trace.Length)
	}
}

// confirm reports each of the release's facts that f lacks or contradicts. It is no fault to have more, which happens
// where the release runs out of time.
func (f *findings) confirm(released *findings) error {
	var differences []error
	for _, subject := range slices.Sorted(maps.Keys(released.facts)) {
		want := released.facts[subject]
		got, known := f.facts[subject]
		if !known {
			got = "not known"
		}
		if got != want {
			differences = append(differences, fmt.Errorf("the %s is %s, and the release's is %s", subject, got, want))
		}
	}
	return errors.Join(differences...)
}
