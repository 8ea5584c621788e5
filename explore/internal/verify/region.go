package verify

import (
	"errors"
	"slices"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
	"cleck/explore/internal/witness"
	"cleck/protocol"
)

// region is the part of the graph in which a counterexample to a liveness claim ends: the states that some sources
// reach without entering a goal. A violation is a fair run, finite or not, that stays in the region and that the
// region's acceptance condition accepts. Where the witness is an end component, such runs count only if a scheduler can
// give them a probability above 0. Where it is an overrun, only the finite ones count.
//
//	claim                sources    goal                     acceptance
//	P leadsto Q          P          Q                        visitsSourceOnce
//	eventually always P  outside P  some closed subset of P  visitsSourcesForever
type region struct {
	verifier *Verifier
	engine   *statespace.Engine
	graph    *statespace.Graph

	isSource   func(id uint64) bool
	goal       arena.Bits // nil for the empty set
	acceptance acceptance
	steps      statespace.Steps // those that its components are made of; a trace may take any
	witness    witness.Kind
	fairness   protocol.Fairness // the system's, or none
}

// acceptance says which of the fair runs that stay in a region break the claim.
type acceptance int

const (
	visitsSourceOnce     acceptance = iota // any that starts in a source
	visitsSourcesForever                   // one that ends in a source, or visits sources infinitely often
)

// newRegion returns a region in which to look for violations of a claim.
func (v *Verifier) newRegion(
	claim *protocol.Claim, isSource func(id uint64) bool, goal arena.Bits, steps statespace.Steps,
) *region {
	acceptance := visitsSourceOnce
	if claim.Form == protocol.EventuallyAlways {
		acceptance = visitsSourcesForever
	}
	return &region{
		verifier:   v,
		engine:     v.engine,
		graph:      v.graph,
		isSource:   isSource,
		goal:       goal,
		acceptance: acceptance,
		steps:      steps,
		witness:    witness.For(v.engine.System, claim),
		fairness:   v.engine.System.Fairness,
	}
}

func (r *region) isGoal(id uint64) bool {
	return r.goal != nil && r.goal.Has(id)
}

func (r *region) isSourceOutsideGoal(id uint64) bool {
	return r.isSource(id) && !r.isGoal(id)
}

// evaluator gives a component of a region its value.
type evaluator func(*regionView, *tarjan.Component) (uint32, error)

// regionView is a region as the tarjan.Graph of one worker.
type regionView struct {
	region     *region
	worker     *statespace.Worker
	lister     *statespace.Lister
	evaluate   evaluator
	stuck      []step.Summary // a buffer
	subgraph   *subgraph      // nil until a component is first written out
	expansions int
	_          [64]byte // keeps the workers' counters on separate cache lines
}

func (view *regionView) Successors(key []uint64, id uint64) (keys, ids []uint64, err error) {
	if err := view.region.engine.CountExpansion(&view.expansions); err != nil {
		return nil, nil, err
	}
	return view.lister.Successors(key, id)
}

func (view *regionView) Evaluate(component *tarjan.Component) (uint32, error) {
	return view.evaluate(view, component)
}

// hasViolation reports whether a violation can end in a component, or stay in it for ever.
//
// Under global fairness, the states that an infinite run visits again and again are strongly connected, and each step
// from one of them is taken, so none leaves them. They are a whole component without an edge out of it, not even to the
// goal. Conversely, a run that takes every step of such a component in turn is fair.
//
// A strongly fair loop, and a fair end component, lie within one component and make it weakly fair. That test is much
// the cheaper, and rules out most.
func (view *regionView) hasViolation(component *tarjan.Component) (bool, error) {
	if component.IsDeadEnd() {
		return view.isAccepting(component), nil
	}
	suspect, err := view.isSuspect(component)
	if err != nil || !suspect || !view.region.needsRefinement() {
		return suspect, err
	}
	err = view.visitFairParts(component, func([]uint32) error { return errViolationFound })
	if errors.Is(err, errViolationFound) {
		return true, nil
	}
	return false, err
}

// isSuspect reports whether a violation can stay in a component for ever or, where the region needsRefinement, whether
// a closer look may find that it can.
func (view *regionView) isSuspect(component *tarjan.Component) (bool, error) {
	if !component.Cyclic || view.region.witness == witness.Overrun || !view.isAccepting(component) {
		return false, nil
	}
	if view.region.witness == witness.BottomComponent {
		return component.MaxSuccessor == tarjan.NoValue, nil
	}
	return view.isFair(component)
}

// isAccepting reports whether a run that ends by visiting all of a component meets the acceptance condition.
func (view *regionView) isAccepting(component *tarjan.Component) bool {
	if view.region.acceptance == visitsSourceOnce {
		return true // the search came here from a source
	}
	for i := range component.Len() {
		if view.region.isSource(component.ID(i)) {
			return true
		}
	}
	return false
}

// isFair reports whether a weakly fair run can stay in a cyclic component for ever.
//
// That is so exactly if each fairness constraint is disabled in one of its states, or taken by one of its own edges.
// If all are, a run that goes through every state and edge again and again is fair. If one is not, it stays enabled
// and untaken on every run within the component. Such a constraint is enabled in the first state, so only the
// constraints of that state need a look.
func (view *regionView) isFair(component *tarjan.Component) (bool, error) {
	if view.region.fairness == protocol.NoFairness {
		return true, nil
	}
	if view.lister.HasKeptEdges() && view.hasStuckMove(component) {
		return false, nil
	}
	stepper := view.worker.Stepper
	if err := stepper.Load(view.keyOf(component, 0)); err != nil {
		return false, err
	}
	for constraints := range slices.Chunk(stepper.EnabledConstraints(), step.MaxConstraints) {
		satisfied, err := view.satisfiesAll(component, constraints)
		if err != nil || !satisfied {
			return false, err
		}
	}
	return true, nil
}

// keyOf is the key of the i-th state of a component.
func (view *regionView) keyOf(component *tarjan.Component, i int) encode.Key {
	return view.lister.WholeKey(component.Key(i), component.ID(i))
}

// hasStuckMove reports whether one rule is enabled in every state of a component, at a node that moves on none of the
// component's own edges. That is unfair to the rule and to the node. It is what makes most components unfair, and the
// kept edges are enough to see it, since each enabled move is an edge.
func (view *regionView) hasStuckMove(component *tarjan.Component) bool {
	ringSize := view.region.engine.System.Ring.Size()
	stuck := view.stuck[:0]
	for i := range component.Len() {
		successors, summaries := view.lister.KeptEdges(component.ID(i))
		var moved uint32
		for position, summary := range summaries {
			if i == 0 && summary.IsOneMove() {
				stuck = append(stuck, summary)
			}
			if component.Has(successors[position]) {
				moved |= summary.Nodes(ringSize)
			}
		}
		stuck = slices.DeleteFunc(stuck, func(move step.Summary) bool {
			return move.Nodes(ringSize)&moved != 0 || !slices.Contains(summaries, move)
		})
		if len(stuck) == 0 {
			break
		}
	}
	view.stuck = stuck
	return len(stuck) > 0
}

// satisfiesAll reports whether each of some constraints is disabled or taken somewhere within a component.
func (view *regionView) satisfiesAll(component *tarjan.Component, constraints []step.FairnessConstraint) (bool, error) {
	stepper := view.worker.Stepper
	pending := step.MaskOfAll(constraints)
	for i := 0; i < component.Len() && pending != 0; i++ {
		if err := view.region.engine.CountExpansion(&view.expansions); err != nil {
			return false, err
		}
		_, successors, err := view.region.graph.Successors(view.worker, view.keyOf(component, i))
		if err != nil {
			return false, err
		}
		pending &= stepper.EnabledMask(constraints)
		for position, taken := range stepper.TakenMasks(constraints) {
			// A step that leaves the component is no part of a run within it.
			if taken&pending != 0 && component.Has(successors[position]) {
				pending &^= taken
			}
		}
	}
	return pending == 0, nil
}

// newValues returns a value for each state: the given one in the goal, and elsewhere tarjan.NoValue. The caller frees
// them.
func newValues[T tarjan.Value](r *region, ofGoal T) ([]T, error) {
	const wordsPerTask = 1 << 12
	values, err := arena.Make[T](r.engine.Arena, r.graph.Size())
	if err != nil {
		return nil, err
	}
	parts := slices.Collect(slices.Chunk(r.goal, wordsPerTask))
	err = r.engine.Parallel(r.engine.Workers, len(parts), func(_ *statespace.Worker, i int) error {
		valuesOfPart := values[64*wordsPerTask*i:]
		for offset := range parts[i].Members {
			valuesOfPart[offset] = ofGoal
		}
		return nil
	})
	if err != nil {
		arena.Free(r.engine.Arena, values)
		return nil, err
	}
	return values, nil
}

// evaluateComponents gives a value to every state that the sources reach. It does not go through states that have a
// value beforehand, so the caller gives one to the goal.
func evaluateComponents[T tarjan.Value](r *region, workers []*statespace.Worker, values []T, evaluate evaluator) error {
	err := searchFromSources(r, workers, values, evaluate)
	if errors.Is(err, tarjan.ErrStackFull) {
		// Workers gain nothing by each holding the same large component. One goes on alone, from the values so far.
		return searchFromSources(r, workers[:1], values, evaluate)
	}
	return err
}

// searchFromSources runs Tarjan's algorithm on each of some workers.
func searchFromSources[T tarjan.Value](r *region, workers []*statespace.Worker, values []T, evaluate evaluator) error {
	searches := make([]*tarjan.Search[T], len(workers))
	listers := r.graph.NewListers(r.steps)
	keyWidth := listers[0].KeyWidth()
	mayReachMostStates := r.goal.Count() < r.graph.Size()/2
	if listers[0].LoadsStates() && mayReachMostStates {
		if err := r.graph.ShareMoves(); err != nil {
			return err
		}
	}
	for i, worker := range workers {
		options := tarjan.Options{KeyWidth: keyWidth, DeepFrames: r.engine.Tuning.DeepFrames, Reverse: i%2 == 1}
		if len(workers) > 1 {
			options.MaxStack = r.engine.Tuning.MaxParallelStack
		}
		view := &regionView{region: r, worker: worker, lister: listers[i], evaluate: evaluate}
		searches[i] = tarjan.NewSearch(r.engine.Arena, view, values, options)
		defer searches[i].Free()
		defer view.free()
	}
	visitor := statespace.Visitor{
		Only: func(id uint64) bool {
			return tarjan.Load(values, id) == tarjan.NoValue && r.isSource(id)
		},
		LoadsStates: listers[0].LoadsStates(),
		Visit: func(worker *statespace.Worker, state statespace.State) error {
			return searches[worker.Index].Visit(state.Key[:keyWidth], state.ID)
		},
	}
	// The deepest levels go first, so that most successors have their values already.
	blocks := r.graph.Blocks()
	return r.engine.Parallel(workers, len(blocks), func(worker *statespace.Worker, i int) error {
		return r.graph.VisitBlock(worker, blocks[len(blocks)-1-i], visitor)
	})
}
