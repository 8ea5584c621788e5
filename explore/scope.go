package explore

import (
	"slices"
	"sync/atomic"

	"cleck/explore/internal/arena"
	"cleck/explore/internal/step"
	"cleck/protocol"
)

// scope is a listed scope with what one look at each state tells.
type scope struct {
	*space
	clean       *space       // the scope without its faults, where it has any
	conditions  []arena.Bits // by position in the engine's conditions
	deadlocks   arena.Bits
	transitions int64

	exits   []earliest // by condition, the first state with a step out of it; nil until closure is first asked for
	enabled []uint32   // by state, its enabled nodes; nil until rounds are first asked for
}

// list finds the states of the system's scope and surveys them.
func (e *engine) list() (*scope, error) {
	if err := e.prepare(); err != nil {
		return nil, err
	}
	s, err := &scope{}, error(nil)
	switch wanted := e.system.Scope; {
	case wanted.All() && e.store == nil:
		s.space = e.allRanks()
	case wanted.All():
		s.space, err = e.explore(wanted, seedWithAll)
	case wanted.Faults == 0:
		s.space, err = e.explore(wanted, seedWithStart)
	default:
		if s.clean, err = e.explore(protocol.Scope{Start: wanted.Start}, seedWithStart); err == nil {
			s.space, err = e.explore(wanted, s.seedWithFaults)
		}
	}
	if err == nil {
		err = s.number()
	}
	if err == nil {
		err = s.survey()
	}
	return s, err
}

func seedWithAll(s *search) error {
	ranks := s.allRanks()
	return s.produce(ranks, ranks.blocks, s.add)
}

func seedWithStart(s *search) error {
	start, err := s.system.Start(s.scope.Start)
	if err != nil {
		return err
	}
	return s.produce(s.space, []block{{count: 1, keys: s.codec.Key(start)}}, s.add)
}

// survey labels every state and counts its steps. It fails at the earliest model error.
func (s *scope) survey() (err error) {
	s.begin("evaluating predicates")
	sets := make([]arena.Bits, len(s.program.Conditions)+1)
	for i := range sets {
		if sets[i], err = arena.NewBits(s.arena, s.size); err != nil {
			return err
		}
	}
	s.conditions, s.deadlocks = sets[1:], sets[0]
	s.allowViews(s.size)
	var fault earliest
	var transitions atomic.Int64
	// Small levels are looked at together, so that the circuit's lanes are full.
	var groups [][]block
	for from, to := 0, 1; to <= len(s.blocks); to++ {
		if to == len(s.blocks) || s.blocks[to].first-s.blocks[from].first >= 8*uint64(step.SurveyKeys) {
			groups, from = append(groups, s.blocks[from:to]), to
		}
	}
	err = s.parallel(s.workers, len(groups), func(w *worker, i int) error {
		steps, err := s.surveyBlocks(w, groups[i], &fault)
		transitions.Add(steps)
		return err
	})
	s.transitions = transitions.Load()
	if err != nil || fault.Load() == nil {
		return err
	}
	run, err := s.runTo(*fault.Load())
	if err != nil {
		return err
	}
	return s.system.Diagnose(run, s.engine.conditions)
}

func (s *scope) surveyBlocks(w *worker, blocks []block, fault *earliest) (steps int64, err error) {
	allKeys, allIDs := w.scratch[:0], w.ids[:0]
	for _, b := range blocks {
		keys, ids, err := s.read(w, b)
		if err != nil {
			return 0, err
		}
		allKeys, allIDs = append(allKeys, keys...), append(allIDs, ids...)
	}
	w.scratch, w.ids = allKeys, allIDs
	s.phase.Load().states.Add(int64(len(allIDs)))
	for from := 0; from < len(allIDs); from += step.SurveyKeys {
		to := min(from+step.SurveyKeys, len(allIDs))
		found, err := w.Survey(allKeys[from*s.width : to*s.width])
		if err != nil {
			return 0, err
		}
		steps += found.Steps
		s.deadlocks.AddChosen(allIDs[from:], found.Deadlocks[:])
		for condition, set := range s.conditions {
			set.AddChosen(allIDs[from:], found.Conditions[condition][:])
		}
		for lane := range arena.Bits(found.Faulty[:]).Members {
			at := from + int(lane)
			owner := slices.IndexFunc(blocks, func(b block) bool { return int(b.first-blocks[0].first)+b.count > at })
			fault.offer(state{s.keyAt(allKeys, at), allIDs[at], blocks[owner].level})
		}
	}
	return steps, nil
}

func (s *scope) holding(c *protocol.Condition) arena.Bits {
	return s.conditions[slices.Index(s.engine.conditions, c)]
}

// runTo is a shortest run from where the scope starts to a state, with its origin.
func (s *scope) runTo(end state) (protocol.Run, error) {
	s.begin("building a trace")
	run, err := s.pathTo(end)
	if err == nil && s.clean != nil {
		run.Origin, err = s.originOf(run.Configs[0])
	}
	return run, err
}
