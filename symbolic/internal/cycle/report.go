package cycle

import (
	"slices"

	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic/internal/circuit"
)

// Work counts what a proof took.
type Work struct {
	Cases, Lemmas int
}

// Proof says how a cycle was refuted.
type Proof struct {
	Work
	Proved []*circuit.Hint // the hints that state something, in order, and for each value of their arguments
	Failed []*circuit.Hint // those that could not be proved, and were not needed
}

// Survivor is a case that could not be refuted. It is either that of a real cycle, or needs another hint.
type Survivor struct {
	Hint *circuit.Hint // the one that it keeps from being proved; nil if that is the proof as a whole

	// The rest is empty for a fixpoint.
	Step     protocol.Run      // of the case: one that raises the potential, or has what should never be
	Happens  []Origin          // the rules that may fire in the case, and the variables that may change
	Examples []protocol.Config // some configurations of the case
}

func (a *attempt) describeProof(failures []*Survivor) *Proof {
	proof := &Proof{Work: a.spent, Proved: a.goals}
	for _, failure := range failures {
		proof.Failed = append(proof.Failed, failure.Hint)
	}
	return proof
}

func (p *prover) describeSurvivor(goal *circuit.Hint, current eventSet, sample *witness) *Survivor {
	const maxExamples = 32
	survivor := &Survivor{Hint: goal, Step: sample.run, Examples: sample.run.Configs[:1:1]}
	excluded := p.falseFlagsOf(current)
	if goal != nil && goal.Form == ir.Potential {
		if raises := p.conclusions[goal].subject.duties[0].findWitness(excluded); raises != nil {
			survivor.Step = raises.run
		}
	}
	for _, s := range p.subjects {
		if !s.happens.loaded || !current.has(s.happens.number) {
			continue
		}
		if s.Rule != none || s.Variable != none {
			survivor.Happens = append(survivor.Happens, s.Origin)
		}
		w := s.duties[0].findWitness(excluded)
		if w != nil && len(survivor.Examples) < maxExamples && !slices.ContainsFunc(survivor.Examples, w.run.Configs[0].Equal) {
			survivor.Examples = append(survivor.Examples, w.run.Configs[0])
		}
	}
	return survivor
}
