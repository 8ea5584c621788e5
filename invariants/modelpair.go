package invariants

import (
	"context"
	"maps"
	"slices"

	"cleck/internal/base/limit"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// modelPair is two versions of a model, with the same variables, lowered into one graph. The graph is hash-consed, so
// whatever the versions share is one term, and most comparisons fold to false without a solver.
type modelPair struct {
	before, after *protocol.Instance

	program    *ir.Program // the old version's, whose graph also has the terms of the new one
	newProgram *ir.Program // the new version's, in a graph of its own
	imported   []ir.Ref    // for each term of newProgram, the same term in program

	oldConditions, newConditions map[protocol.Name]namedCondition // both as terms of program
}

// newModelPair lowers both versions. Where ctx ends first, it returns that limit together with a pair that is good for
// nothing but editedConditions.
func newModelPair(ctx context.Context, before, after *protocol.Instance) (*modelPair, error) {
	program, oldConditions, err := lowerNamedConditions(ctx, before)
	if err != nil && !limit.Reached(err) {
		return nil, err
	}
	// A context that has stopped the first lowering stops this one too.
	newProgram, newConditions, err := lowerNamedConditions(ctx, after)
	if err != nil && !limit.Reached(err) {
		return nil, err
	}
	p := &modelPair{
		before:        before,
		after:         after,
		program:       program,
		newProgram:    newProgram,
		oldConditions: conditionsByName(oldConditions),
		newConditions: conditionsByName(newConditions),
	}
	if err != nil {
		return p, err
	}
	p.imported, err = program.ImportContext(ctx, newProgram.Graph)
	if err != nil {
		return p, limit.Errorf("%w", err)
	}
	for _, condition := range newConditions {
		for i, term := range condition.terms {
			condition.terms[i] = ir.Condition{Value: p.imported[term.Value], Fault: p.imported[term.Fault]}
		}
	}
	return p, nil
}

func conditionsByName(conditions []namedCondition) map[protocol.Name]namedCondition {
	byName := map[protocol.Name]namedCondition{}
	for _, condition := range conditions {
		byName[condition.name] = condition
	}
	return byName
}

// editedConditions names the definitions that were edited, and the guards and predicates that were edited or use
// something that was. It leaves out those whose versions cannot be compared term by term.
func (p *modelPair) editedConditions() []protocol.Name {
	edit := EditOf(p.before.Model, p.after.Model)
	var names []protocol.Name
	for _, name := range slices.Concat(edit.Changed, edit.Affected) {
		if name.Kind == kindClaim {
			continue
		}
		if name.Kind == kindDef && !slices.Contains(edit.Changed, name) {
			continue
		}
		oldVersion := p.oldConditions[name]
		newVersion := p.newConditions[name]
		lowered := newVersion.terms != nil
		if oldVersion.aligned && newVersion.aligned && (!lowered || len(oldVersion.terms) == len(newVersion.terms)) {
			names = append(names, name)
		}
	}
	return names
}

// differenceIn builds the queries that compare the versions of one of the editedConditions.
// It runs inside limit.Run.
func (p *modelPair) differenceIn(ctx context.Context, name protocol.Name) conditionDifference {
	oldVersion := p.oldConditions[name]
	newVersion := p.newConditions[name]
	return conditionDifference{
		name:    name,
		onlyOld: p.firstButNotSecond(ctx, oldVersion, newVersion),
		onlyNew: p.firstButNotSecond(ctx, newVersion, oldVersion),
	}
}

func (p *modelPair) firstButNotSecond(ctx context.Context, first, second namedCondition) disagreement {
	terms := make([]ir.Ref, len(first.terms))
	for i := range terms {
		terms[i] = p.program.And(first.terms[i].Value, p.program.Not(second.terms[i].Value))
	}
	return disagreement{terms: terms, anywhere: &satQuery{term: p.disjunction(ctx, terms)}}
}

// behaviourDiffers is true in the configurations where the versions differ in a move, in a side of a claim or in a
// model error. The versions must have the sameOutline. It runs inside limit.Run.
//
// Where it is unsatisfiable, every verdict of one version is a verdict of the other. The versions have the same
// configurations and starts, and in each configuration the same rules are enabled to the same effect, so they have the
// same runs in every scope. With the same fairness the same runs count, and each claim says the same of them.
func (p *modelPair) behaviourDiffers(ctx context.Context) ir.Ref {
	var differences []ir.Ref
	oldRules := p.before.Model.Rules
	newRules := p.after.Model.Rules
	for node, oldMoves := range p.program.Moves {
		differences = append(differences, p.unequal(p.program.Faults[node], p.imported[p.newProgram.Faults[node]]))
		for rule, oldMove := range oldMoves {
			limit.Poll(ctx)
			newMove := p.newProgram.Moves[node][slices.Index(newRules, oldRules[rule])]
			differences = append(differences, p.unequal(oldMove.Guard, p.imported[newMove.Guard]))
			for variable, oldNext := range oldMove.Next {
				effectDiffers := p.unequal(oldNext, p.imported[newMove.Next[variable]])
				differences = append(differences, p.program.And(oldMove.Guard, effectDiffers))
			}
		}
	}
	for _, claim := range p.before.Model.Claims {
		name := protocol.Name{Kind: kindClaim, Name: claim.Name}
		for side, oldSide := range p.oldConditions[name].terms {
			newSide := p.newConditions[name].terms[side]
			differences = append(differences, p.unequal(oldSide.Value, newSide.Value))
			differences = append(differences, p.unequal(oldSide.Fault, newSide.Fault))
		}
	}
	return p.disjunction(ctx, differences)
}

func (p *modelPair) unequal(a, b ir.Ref) ir.Ref {
	return p.program.Not(p.program.Eq(a, b))
}

func (p *modelPair) disjunction(ctx context.Context, terms []ir.Ref) ir.Ref {
	const pollInterval = 4096
	result := ir.False
	for i, term := range terms {
		if i%pollInterval == 0 {
			limit.Poll(ctx)
		}
		result = p.program.Or(result, term)
	}
	return result
}

// sameOutline reports whether two versions agree in all that takes no solver to compare: their fairness, the names of
// their rules, their starts, and the name, form and bound of each claim. Order does not count.
// It runs inside limit.Run.
func sameOutline(ctx context.Context, before, after *protocol.Instance) bool {
	oldRules := slices.Sorted(slices.Values(before.Model.Rules))
	newRules := slices.Sorted(slices.Values(after.Model.Rules))
	return before.Model.Fairness == after.Model.Fairness &&
		slices.Equal(oldRules, newRules) &&
		maps.EqualFunc(startsByName(ctx, before), startsByName(ctx, after), protocol.Config.Equal) &&
		maps.Equal(claimShapesByName(before), claimShapesByName(after))
}

// startsByName maps each start to its configuration, or to nil where it is a model error.
func startsByName(ctx context.Context, instance *protocol.Instance) map[string]protocol.Config {
	starts := map[string]protocol.Config{}
	for _, name := range instance.Model.Starts {
		limit.Poll(ctx)
		config, err := instance.Start(name)
		if err != nil {
			config = nil
		}
		starts[name] = config
	}
	return starts
}

// claimShape is a claim without its conditions.
type claimShape struct {
	form  protocol.ClaimForm
	bound int
}

func claimShapesByName(instance *protocol.Instance) map[string]claimShape {
	shapes := map[string]claimShape{}
	for _, claim := range instance.Model.Claims {
		shapes[claim.Name] = claimShape{form: claim.Form, bound: instance.Bound(claim)}
	}
	return shapes
}
