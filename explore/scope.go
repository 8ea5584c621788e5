package explore

import (
	"slices"

	"cleck/explore/internal/arena"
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
	case wanted.All() && e.Store == nil:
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
	// Neighbours in a block mostly share a word of each set, so a worker gathers the word before it writes.
	type tally struct {
		transitions int64
		word        uint64
		bits        []uint64
		_           [64]byte
	}
	tallies := make([]tally, len(s.workers))
	for i := range tallies {
		tallies[i].bits = make([]uint64, len(sets), len(sets)+8)
	}
	flush := func(t *tally) {
		for i, bits := range t.bits {
			if t.bits[i] = 0; bits != 0 {
				sets[i].AddWord(t.word, bits)
			}
		}
	}
	var fault earliest
	err = s.scan(s.workers, s.blocks, func(w *worker, st state) error {
		if err := w.Load(st.key); err != nil {
			return err
		}
		t, labels, bit := &tallies[w.number], w.Labels(), uint64(1)<<(st.id%64)
		if w.Faulty() || labels.Faulty {
			fault.offer(st)
		}
		if st.id/64 != t.word {
			flush(t)
			t.word = st.id / 64
		}
		for _, condition := range labels.True {
			t.bits[1+condition] |= bit
		}
		if t.transitions += int64(w.Steps()); w.Steps() == 0 {
			t.bits[0] |= bit
		}
		return nil
	})
	for i := range tallies {
		flush(&tallies[i])
		s.transitions += tallies[i].transitions
	}
	if err != nil || fault.Load() == nil {
		return err
	}
	run, err := s.runTo(*fault.Load())
	if err != nil {
		return err
	}
	return s.system.Diagnose(run, s.engine.conditions)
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
