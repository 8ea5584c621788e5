package verify

import (
	"errors"
	"slices"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/mdp"
	"cleck/explore/internal/step"
	"cleck/explore/internal/tarjan"
	"cleck/explore/internal/witness"
	"cleck/protocol"
)

const (
	// The residual is the relative error. A rough pass comes first, so that a limit leaves a figure.
	roughResidual  = 1e-3
	wantedResidual = 1e-9

	// Values that converge slowly are left with a larger error. In one pass each component may take sweepsPerComponent,
	// and all passes together spareSweepCost more, which is some seconds.
	sweepsPerComponent = 1 << 13
	spareSweepCost     = 1 << 28
)

// WorstExpectedSteps gives the most expected steps of a leadsto without a bound that Decide has proved, in a model with
// a random choice. It is nil where no error could be proved. With a limit it returns the best figure so far.
func (v *Verifier) WorstExpectedSteps(claim *protocol.Claim) (*protocol.Expectation, error) {
	if v.graph.Satisfying(claim.P).SubsetOf(v.graph.Satisfying(claim.Q)) {
		return &protocol.Expectation{}, nil
	}
	proved := v.findProved(claim)
	if proved == nil {
		return nil, errors.New("internal error: expected steps were asked of a claim that was not proved")
	}
	r := v.regionOf(proved)
	if proved.worstSteps == protocol.Unbounded && r.fairness != protocol.NoFairness {
		// Otherwise the proof has ruled out every end component. In one, a fair scheduler can stay as long as it likes.
		found, err := r.hasEndComponent()
		if err != nil {
			return nil, err
		}
		if found {
			return &protocol.Expectation{Unbounded: true}, nil
		}
	}
	return r.worstExpectedSteps()
}

// hasEndComponent reports whether a region without a deadlock has any end component, fair or not.
func (r *region) hasEndComponent() (bool, error) {
	unfair := *r
	unfair.witness = witness.EndComponent
	unfair.fairness = protocol.NoFairness
	analysis, err := unfair.analyze(untilViolation)
	if err != nil {
		return false, err
	}
	analysis.free()
	return !analysis.violationFree, nil
}

// worstExpectedSteps is for a region without a deadlock or an end component.
func (r *region) worstExpectedSteps() (best *protocol.Expectation, err error) {
	r.engine.BeginPhase("working out the expected steps")
	values, err := arena.Make[float64](r.engine.Arena, r.graph.Size())
	if err != nil {
		return nil, err
	}
	s := &expectationSolver{
		region:    r,
		chooser:   r.engine.NewWeighingChooser(),
		equations: mdp.NewEquations(r.mdpResources()),
		values:    values,
		spareCost: spareSweepCost,
	}
	defer s.free()
	for _, residual := range []float64{roughResidual, wantedResidual} {
		// Rounding and the last sweep add to the residual.
		if err := s.pass(residual / 4); err != nil {
			return best, err
		}
		bound, proved := mdp.Bound(s.worst, s.residual)
		if proved && (best == nil || bound < best.Error) {
			best = &protocol.Expectation{Value: s.worst, Error: bound}
		}
		if s.residual <= wantedResidual {
			break
		}
	}
	return best, nil
}

// expectationSolver solves Bellman's equations one component at a time, each after those that it leads to. So once the
// residual of a state is measured, no value that it depends on changes any more.
//
// A component is swept in the order of its keys. So even the rounding is the same however the states are numbered.
type expectationSolver struct {
	region    *region
	chooser   *step.Chooser
	equations *mdp.Equations
	values    []float64 // by state; 0 in the goal
	spareCost int

	// Of the pass:
	tolerance float64
	residual  float64 // the largest of any state so far
	worst     float64 // the largest value of a source so far

	// Of the component:
	order []uint32 // the indexes of its states, by key
	ranks []uint32 // the inverse of order
	terms []mdp.Term
}

func (s *expectationSolver) free() {
	memory := s.region.engine.Arena
	s.equations.Free()
	arena.Free(memory, s.values)
	arena.Free(memory, s.order)
	arena.Free(memory, s.ranks)
}

// pass improves the value of every state that the sources reach.
func (s *expectationSolver) pass(tolerance float64) error {
	const solved = 1
	r := s.region
	s.tolerance = tolerance
	s.residual = 0
	s.worst = 0
	marks, err := newValues[uint8](r, solved)
	if err != nil {
		return err
	}
	defer arena.Free(r.engine.Arena, marks)
	evaluate := func(view *regionView, component *tarjan.Component) (uint32, error) {
		return solved, s.solve(view, component)
	}
	// One worker does it all, since several might each take a fragment of a component.
	return evaluateComponents(r, r.engine.Workers[:1], marks, evaluate)
}

func (s *expectationSolver) solve(view *regionView, component *tarjan.Component) error {
	if err := s.sortByKey(view, component); err != nil {
		return err
	}
	if err := s.writeEquations(view, component); err != nil {
		return err
	}
	cost := s.equations.SweepCost()
	maxSweeps := sweepsPerComponent + s.spareCost/cost
	if !component.Cyclic {
		maxSweeps = 1
	}
	sweeps, err := s.equations.Iterate(s.tolerance, maxSweeps)
	if err != nil {
		return err
	}
	s.spareCost -= max(sweeps-sweepsPerComponent, 0) * cost
	residual, err := s.equations.Residual()
	if err != nil {
		return err
	}
	s.residual = max(s.residual, residual)
	for rank, i := range s.order {
		id := component.ID(int(i))
		s.values[id] = s.equations.Value(rank)
		if s.region.isSource(id) {
			s.worst = max(s.worst, s.values[id])
		}
	}
	return nil
}

func (s *expectationSolver) sortByKey(view *regionView, component *tarjan.Component) (err error) {
	memory := s.region.engine.Arena
	s.order, err = arena.Grow(memory, s.order[:0], component.Len())
	if err != nil {
		return err
	}
	s.ranks, err = arena.Grow(memory, s.ranks[:0], component.Len())
	if err != nil {
		return err
	}
	for i := range uint32(component.Len()) {
		s.order = append(s.order, i)
	}
	comparisons := 0
	slices.SortFunc(s.order, func(a, b uint32) int {
		if err == nil {
			err = s.region.engine.CountExpansion(&comparisons)
		}
		if err != nil {
			return 0 // which ends the sort soon
		}
		return encode.Compare(view.keyOf(component, int(a)), view.keyOf(component, int(b)))
	})
	s.ranks = s.ranks[:len(s.order)]
	for rank, i := range s.order {
		s.ranks[i] = uint32(rank)
	}
	return err
}

// writeEquations has every choice of the component's states, whichever steps the region is searched by.
func (s *expectationSolver) writeEquations(view *regionView, component *tarjan.Component) error {
	s.equations.Clear()
	addChoice := func(choice *step.Choice, ids []uint64) error {
		constant := 1.0
		s.terms = s.terms[:0]
		for outcome, id := range ids {
			probability := choice.Probabilities[outcome]
			if i, inside := component.Index(id); inside {
				s.terms = append(s.terms, mdp.Term{State: s.ranks[i], Probability: probability})
			} else {
				constant += probability * s.values[id]
			}
		}
		known := len(ids) - len(s.terms)
		roundings := step.RoundingsPerMove*len(choice.Moves) + 1 + known // with a product, and the sum
		return s.equations.AddChoice(constant, s.terms, roundings)
	}
	for _, i := range s.order {
		if err := s.region.engine.CountExpansion(&view.expansions); err != nil {
			return err
		}
		if err := s.region.graph.Choices(view.worker, s.chooser, view.keyOf(component, int(i)), addChoice); err != nil {
			return err
		}
		if err := s.equations.EndState(s.values[component.ID(int(i))]); err != nil {
			return err
		}
	}
	return nil
}
