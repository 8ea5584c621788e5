package invariants

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
)

// Strength is how a new condition relates to the old one, over all configurations.
type Strength string

// The strengths.
const (
	Equivalent   Strength = "equivalent"
	Stronger     Strength = "stronger" // it holds in fewer configurations
	Weaker       Strength = "weaker"   // it holds in more
	Incomparable Strength = "incomparable"
	Undecided    Strength = "unknown" // time ran out
)

// Witness is a configuration where two versions of a condition differ. No single value of it can be made the plainest.
type Witness struct {
	Config   protocol.Config
	Node     int  // where they differ; -1 for a condition on the whole ring
	Smallest bool // no witness has more plain values; false where proving that would take too long
}

// Relation compares the two versions of a guard, a predicate or a definition.
type Relation struct {
	Name             protocol.Name
	Strength         Strength
	OnlyOld, OnlyNew *Witness // where only that version holds
}

// Comparison is what an edit does on one ring.
type Comparison struct {
	// Comparable is false where the variables or their domains differ. The other fields are then empty.
	Comparable bool
	// SameBehaviour means that the steps, the starts and every claim are proved to be the same, so the verdicts are.
	SameBehaviour bool
	Relations     []Relation
}

// Compare relates the definitions that were edited, and the guards and predicates that use them.
// Both instances are on the same ring. It lists no states, and what it has not settled when ctx ends is Undecided.
func Compare(ctx context.Context, before, after *protocol.Instance, opts Options) (*Comparison, error) {
	sameDomain := func(a, b *protocol.Domain) bool { return a.String() == b.String() }
	if !slices.Equal(before.Model.Variables, after.Model.Variables) || !slices.EqualFunc(before.Domains, after.Domains, sameDomain) {
		return &Comparison{}, nil
	}
	p, err := pairUp(before, after)
	if err != nil {
		return nil, err
	}
	ctx, cancel := Symbolic.limited(ctx)
	defer cancel(nil)
	edit := EditOf(before.Model, after.Model)
	c := &Comparison{Comparable: true}
	var goals []ir.Ref
	for _, name := range slices.Concat(edit.Changed, edit.Affected) {
		old, current := p.old[name], p.current[name]
		if !old.Aligned || !current.Aligned || len(old.Terms) != len(current.Terms) || name.Kind == "claim" ||
			name.Kind == "def" && !slices.Contains(edit.Changed, name) {
			continue
		}
		c.Relations = append(c.Relations, Relation{Name: name})
		goals = append(goals, p.anyOf(p.only(old, current)), p.anyOf(p.only(current, old)))
	}
	differs, plausible := p.behaviourDiffers(before, after)
	if plausible {
		goals = append(goals, differs)
	}
	solved, err := satisfyAll(ctx, before, p.program, goals, opts)
	if err == nil {
		err = solved.polish(ctx, 2*len(c.Relations))
	}
	if err != nil {
		return nil, err
	}
	answers := solved.answers
	for i := range c.Relations {
		r := &c.Relations[i]
		onlyOld, onlyNew := answers[2*i], answers[2*i+1]
		r.OnlyOld, r.OnlyNew = p.witness(onlyOld, p.old[r.Name], p.current[r.Name]), p.witness(onlyNew, p.current[r.Name], p.old[r.Name])
		r.Strength = strength(onlyOld, onlyNew)
	}
	c.SameBehaviour = plausible && answers[len(goals)-1].impossible
	return c, nil
}

func strength(onlyOld, onlyNew answer) Strength {
	switch {
	case onlyOld.impossible && onlyNew.impossible:
		return Equivalent
	case onlyOld.config != nil && onlyNew.impossible:
		return Stronger
	case onlyOld.impossible && onlyNew.config != nil:
		return Weaker
	case onlyOld.config != nil && onlyNew.config != nil:
		return Incomparable
	}
	return Undecided
}

// pair is two models in one graph, where whatever they share is one term.
type pair struct {
	*ir.Graph
	program      *ir.Program // the old model's, with the new one's terms added
	edited       *ir.Program
	imported     []ir.Ref // where the terms of edited are in program
	old, current map[protocol.Name]protocol.Probe
}

func pairUp(before, after *protocol.Instance) (*pair, error) {
	program, oldProbes, oldErr := before.Probes()
	edited, newProbes, newErr := after.Probes()
	if err := cmp.Or(oldErr, newErr); err != nil {
		return nil, err
	}
	p := &pair{program.Graph, program, edited, program.Import(edited.Graph), map[protocol.Name]protocol.Probe{}, map[protocol.Name]protocol.Probe{}}
	for _, probe := range oldProbes {
		p.old[probe.Name] = probe
	}
	for _, probe := range newProbes {
		for i, term := range probe.Terms {
			probe.Terms[i] = ir.Condition{Value: p.imported[term.Value], Fault: p.imported[term.Fault]}
		}
		p.current[probe.Name] = probe
	}
	return p, nil
}

func (p *pair) anyOf(terms []ir.Ref) ir.Ref {
	result := ir.False
	for _, term := range terms {
		result = p.Or(result, term)
	}
	return result
}

// only lists, term by term, where a holds and b does not.
func (p *pair) only(a, b protocol.Probe) []ir.Ref {
	terms := make([]ir.Ref, len(a.Terms))
	for i := range terms {
		terms[i] = p.And(a.Terms[i].Value, p.Not(b.Terms[i].Value))
	}
	return terms
}

func (p *pair) witness(found answer, holding, failing protocol.Probe) *Witness {
	if found.config == nil {
		return nil
	}
	w := &Witness{Config: found.config, Node: -1, Smallest: found.smallest}
	if terms := p.only(holding, failing); len(terms) > 1 {
		machine := ir.NewMachine(p.program)
		machine.Digits = slices.Concat(found.config...)
		w.Node = slices.IndexFunc(terms, machine.Holds)
	}
	return w
}

// behaviourDiffers is the condition that a configuration shows a difference in a step or in a claim.
// It reports false where the models already differ in their rules' names, their starts or their claims' shapes.
func (p *pair) behaviourDiffers(before, after *protocol.Instance) (ir.Ref, bool) {
	sameShape := func(a, b *protocol.Claim) bool {
		return a.Name == b.Name && a.Form == b.Form && before.Bound(a) == after.Bound(b)
	}
	byName := func(claims []*protocol.Claim) []*protocol.Claim {
		return slices.SortedFunc(slices.Values(claims), func(a, b *protocol.Claim) int { return cmp.Compare(a.Name, b.Name) })
	}
	old, current := before.Model, after.Model
	if old.Fairness != current.Fairness || !slices.Equal(slices.Sorted(slices.Values(old.Rules)), slices.Sorted(slices.Values(current.Rules))) ||
		!maps.EqualFunc(starts(before), starts(after), protocol.Config.Equal) || !slices.EqualFunc(byName(old.Claims), byName(current.Claims), sameShape) {
		return ir.False, false
	}
	var differences []ir.Ref
	differ := func(when, a, b ir.Ref) { differences = append(differences, p.And(when, p.Not(p.Eq(a, b)))) }
	for node, moves := range p.program.Moves {
		differ(ir.True, p.program.Faults[node], p.imported[p.edited.Faults[node]])
		for rule, move := range moves {
			other := p.edited.Moves[node][slices.Index(current.Rules, old.Rules[rule])]
			differ(ir.True, move.Guard, p.imported[other.Guard])
			for variable, digit := range move.Next {
				differ(move.Guard, digit, p.imported[other.Next[variable]])
			}
		}
	}
	for _, claim := range old.Claims {
		name := protocol.Name{Kind: "claim", Name: claim.Name}
		for i, side := range p.old[name].Terms {
			differ(ir.True, side.Value, p.current[name].Terms[i].Value)
			differ(ir.True, side.Fault, p.current[name].Terms[i].Fault)
		}
	}
	return p.anyOf(differences), true
}

// starts maps each start to its configuration, or to nil where it is an error.
func starts(in *protocol.Instance) map[string]protocol.Config {
	configs := map[string]protocol.Config{}
	for _, name := range in.Model.Starts {
		configs[name], _ = in.Start(name)
	}
	return configs
}
