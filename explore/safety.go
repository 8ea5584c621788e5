package explore

import (
	"slices"

	"cleck/explore/internal/arena"
	"cleck/protocol"
)

func (s *scope) always(p arena.Bits) (protocol.Outcome, error) {
	if p.Count() == s.size {
		return holds, nil
	}
	c, err := s.endingIn(protocol.StateKind, func(id uint64) bool { return !p.Has(id) })
	return fails(c), err
}

// endingIn is the shortest counterexample that ends in a state of some set, or nil if the set is empty.
func (s *scope) endingIn(kind protocol.Kind, member func(id uint64) bool) (*protocol.Counterexample, error) {
	end, err := s.first(s.blocks, false, func(_ *worker, st state) (bool, error) { return member(st.id), nil })
	if end == nil || err != nil {
		return nil, err
	}
	run, err := s.runTo(*end)
	return &protocol.Counterexample{Run: run, Kind: kind, Minimal: true}, err
}

func (s *scope) closed(c *protocol.Condition) (protocol.Outcome, error) {
	exit, err := s.exitFrom(c)
	if exit == nil || err != nil {
		return holds, err
	}
	run, err := s.runTo(*exit)
	if err != nil {
		return protocol.Outcome{}, err
	}
	w := s.workers[0]
	keys, ids, err := s.successors(w, exit.key)
	if err != nil {
		return protocol.Outcome{}, err
	}
	var last protocol.Step
	var end protocol.Config
	for i, id := range ids {
		if step := w.Step(i); !s.holding(c).Has(id) && (last == nil || len(step) < len(last)) {
			last, end = step, s.codec.Config(s.keyAt(keys, i))
		}
	}
	run.Configs, run.Steps = append(run.Configs, end), append(run.Steps, last)
	return fails(&protocol.Counterexample{Run: run, Kind: protocol.StepKind, Minimal: true}), nil
}

// closureAsked lists the conditions whose closure is claimed, or would settle an "eventually always".
func (s *scope) closureAsked() (positions []int) {
	for _, claim := range s.claims {
		position := slices.Index(s.engine.conditions, claim.P)
		if (claim.Form == protocol.Closed || claim.Form == protocol.EventuallyAlways) && !slices.Contains(positions, position) {
			positions = append(positions, position)
		}
	}
	return positions
}

// exitFrom finds the earliest state with a step out of a condition, or nil. One pass answers for all of closureAsked.
func (s *scope) exitFrom(c *protocol.Condition) (*state, error) {
	if s.exits == nil {
		s.begin("checking closure")
		exits := make([]earliest, len(s.conditions))
		open := slices.DeleteFunc(s.closureAsked(), func(i int) bool { return s.conditions[i].Count() == s.size })
		inside := func(id uint64) bool {
			return slices.ContainsFunc(open, func(i int) bool { return s.conditions[i].Has(id) })
		}
		err := s.scan(s.workers, s.blocks[:min(len(open), 1)*len(s.blocks)], visitor{inside, true, func(w *worker, st state) (err error) {
			var ids []uint64
			for _, i := range open {
				if p := s.conditions[i]; err == nil && p.Has(st.id) && exits[i].beatenBy(st) {
					if ids == nil {
						_, ids, err = s.successors(w, st.key)
					}
					if !p.HasAll(ids) {
						exits[i].offer(st)
					}
				}
			}
			return err
		}})
		if err != nil {
			return nil, err
		}
		s.exits = exits
	}
	return s.exits[slices.Index(s.engine.conditions, c)].Load(), nil
}
