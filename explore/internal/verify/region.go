package verify

import (
	"errors"
	"slices"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
)

// region is the part of the graph in which a counterexample to a liveness claim ends: the states that some sources
// reach without entering a goal. A violation is a fair run, finite or not, that stays in the region and that the
// region's acceptance condition accepts.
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
}

// acceptance says which of the fair runs that stay in a region break the claim.
type acceptance int

const (
	visitsSourceOnce     acceptance = iota // any that starts in a source
	visitsSourcesForever                   // one that ends in a source, or visits sources infinitely often
)

func (v *Verifier) newRegion(isSource func(id uint64) bool, goal arena.Bits, acceptance acceptance) *region {
	return &region{
		verifier:   v,
		engine:     v.engine,
		graph:      v.graph,
		isSource:   isSource,
		goal:       goal,
		acceptance: acceptance,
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
	evaluate   evaluator
	expansions int
	_          [64]byte // keeps the workers' counters on separate cache lines
}

func (view *regionView) Successors(key []uint64) (keys, ids []uint64, err error) {
	if err := view.region.engine.CountExpansion(&view.expansions); err != nil {
		return nil, nil, err
	}
	return view.region.graph.Successors(view.worker, key)
}

func (view *regionView) Evaluate(component *tarjan.Component) (uint32, error) {
	return view.evaluate(view, component)
}

// hasViolation reports whether a violation can end in a component, or stay in it for ever.
func (view *regionView) hasViolation(component *tarjan.Component) (bool, error) {
	if component.IsDeadEnd() {
		return view.isAccepting(component), nil
	}
	if !component.Cyclic || !view.isAccepting(component) {
		return false, nil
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

// isFair reports whether a fair run can stay in a cyclic component for ever.
//
// That is so exactly if each fairness constraint is disabled in one of its states, or taken by one of its own edges.
// If all are, a run that goes through every state and edge again and again is fair. If one is not, it stays enabled
// and untaken on every run within the component. Such a constraint is enabled in the first state, so only the
// constraints of that state need a look.
func (view *regionView) isFair(component *tarjan.Component) (bool, error) {
	stepper := view.worker.Stepper
	if err := stepper.Load(component.Key(0)); err != nil {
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

// satisfiesAll reports whether each of some constraints is disabled or taken somewhere within a component.
func (view *regionView) satisfiesAll(component *tarjan.Component, constraints []step.FairnessConstraint) (bool, error) {
	stepper := view.worker.Stepper
	pending := step.MaskOfAll(constraints)
	for i := 0; i < component.Len() && pending != 0; i++ {
		_, successors, err := view.Successors(component.Key(i))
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
	for i, worker := range workers {
		options := tarjan.Options{KeyWidth: r.engine.Width, DeepFrames: r.engine.Tuning.DeepFrames, Reverse: i%2 == 1}
		if len(workers) > 1 {
			options.MaxStack = r.engine.Tuning.MaxParallelStack
		}
		view := &regionView{region: r, worker: worker, evaluate: evaluate}
		searches[i] = tarjan.NewSearch(r.engine.Arena, view, &values, options)
		defer searches[i].Free()
	}
	visitor := statespace.Visitor{
		Only: func(id uint64) bool {
			return tarjan.Load(values, id) == tarjan.NoValue && r.isSource(id)
		},
		LoadsStates: true,
		Visit: func(worker *statespace.Worker, state statespace.State) error {
			return searches[worker.Index].Visit(state.Key, state.ID)
		},
	}
	// The deepest levels go first, so that most successors have their values already.
	blocks := r.graph.Blocks()
	return r.engine.Parallel(workers, len(blocks), func(worker *statespace.Worker, i int) error {
		return r.graph.VisitBlock(worker, blocks[len(blocks)-1-i], visitor)
	})
}
