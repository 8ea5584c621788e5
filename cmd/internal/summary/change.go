package summary

import (
	"slices"

	"cleck/protocol"
)

// Absent stands for the verdict of a claim that one of two models lacks.
const Absent protocol.Verdict = "absent"

// Effect is what an edit did to a claim.
type Effect string

// The effects.
const (
	Same       Effect = "same"
	Regression Effect = "regression" // it held, and now fails, is vacuous or unknown, or is gone
	Mended     Effect = "mended"     // it did not hold, and now does
	Slower     Effect = "slower"     // it still holds, with a larger worst case
	Faster     Effect = "faster"
	Undecided  Effect = "undecided" // an unknown verdict may hide a regression
	Other      Effect = "changed"
)

// Change is one claim before and after an edit.
type Change struct {
	Name   string           `json:"name"`
	N      int              `json:"n"`
	Old    protocol.Verdict `json:"old"`
	New    protocol.Verdict `json:"new"`
	Effect Effect           `json:"effect"`
	Before Claim            `json:"old_result,omitzero"`
	After  Claim            `json:"new_result,omitzero"`
}

// Changes pairs the claims of two summaries by name: those of the newer first, and then those that it lacks.
func Changes(before, after *Summary) []Change {
	named := func(claims []Claim, name string) (Claim, protocol.Verdict) {
		if i := slices.IndexFunc(claims, func(c Claim) bool { return c.Name == name }); i >= 0 {
			return claims[i], claims[i].Verdict
		}
		return Claim{}, Absent
	}
	changes := []Change{}
	for _, claim := range slices.Concat(after.Claims, before.Claims) {
		if slices.ContainsFunc(changes, func(c Change) bool { return c.Name == claim.Name }) {
			continue
		}
		c := Change{Name: claim.Name, N: after.N}
		c.Before, c.Old = named(before.Claims, c.Name)
		c.After, c.New = named(after.Claims, c.Name)
		c.Effect = c.effect()
		changes = append(changes, c)
	}
	return changes
}

func (c Change) effect() Effect {
	exceeds := func(a, b Claim) bool {
		more := func(x, y Worst) bool { return x.Known && y.Known && x.Value > y.Value }
		return more(a.WorstSteps, b.WorstSteps) || more(a.WorstRounds, b.WorstRounds)
	}
	switch held, holds := c.Old == protocol.Holds, c.New == protocol.Holds; {
	case held && !holds:
		return Regression
	case c.Old == protocol.Unknown && !holds, c.New == protocol.Unknown:
		return Undecided
	case holds && (c.Old == protocol.Fails || c.Old == protocol.Vacuous):
		return Mended
	case c.Old != c.New:
		return Other
	case exceeds(c.After, c.Before):
		return Slower
	case exceeds(c.Before, c.After):
		return Faster
	}
	return Same
}
