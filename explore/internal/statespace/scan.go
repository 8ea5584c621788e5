package statespace

import (
	"slices"
	"sync/atomic"

	"cleck/encode"
)

// Visitor is what a scan does with the states.
type Visitor struct {
	Only        func(id uint64) bool // the states to visit, or nil for all
	LoadsStates bool                 // Visit loads them into the stepper, whose cache is then worth warming
	Visit       func(*Worker, State) error
}

// VisitBlock visits the states of one block.
func (s *Space) VisitBlock(worker *Worker, block Block, visitor Visitor) error {
	keys, ids, err := s.read(worker, block)
	if err != nil {
		return err
	}
	wanted := func(i int) bool { return visitor.Only == nil || visitor.Only(ids[i]) }
	if visitor.LoadsStates {
		worker.Stepper.WarmCache(keys, wanted)
	}
	for i, id := range ids {
		if !wanted(i) {
			continue
		}
		state := State{Key: s.Engine.KeyAt(keys, i), ID: id, Level: block.level}
		if err := visitor.Visit(worker, state); err != nil {
			return err
		}
	}
	return nil
}

// Scan visits the states of some blocks, in parallel and in no particular order.
func (s *Space) Scan(workers []*Worker, blocks []Block, visitor Visitor) error {
	return s.Engine.Parallel(workers, len(blocks), func(worker *Worker, i int) error {
		s.Engine.countStates(blocks[i].count)
		return s.VisitBlock(worker, blocks[i], visitor)
	})
}

// Earliest keeps the least of the states that workers offer it, by level and then by key. So its choice does not
// depend on the order of the offers.
type Earliest struct {
	least atomic.Pointer[State]
}

// State is the least state so far, or nil if none was offered.
func (e *Earliest) State() *State { return e.least.Load() }

// WouldTake reports whether a state is less than all so far.
func (e *Earliest) WouldTake(state State) bool {
	return precedes(state, e.least.Load())
}

// Offer keeps a copy of a state if it is less than all so far.
func (e *Earliest) Offer(state State) {
	for {
		least := e.least.Load()
		if !precedes(state, least) {
			return
		}
		kept := &State{Key: slices.Clone(state.Key), ID: state.ID, Level: state.Level}
		if e.least.CompareAndSwap(least, kept) {
			return
		}
	}
}

func precedes(state State, other *State) bool {
	if other == nil {
		return true
	}
	if state.Level != other.Level {
		return state.Level < other.Level
	}
	return encode.Compare(state.Key, other.Key) < 0
}

// FirstIn finds the earliest state of some blocks that is in a set, or nil if none is.
func (s *Space) FirstIn(blocks []Block, set func(id uint64) bool) (*State, error) {
	return s.first(blocks, stateTest{
		matches: func(_ *Worker, state State) (bool, error) { return set(state.ID), nil },
	})
}

// stateTest is what first looks for.
type stateTest struct {
	loadsStates bool // as in a Visitor
	matches     func(*Worker, State) (bool, error)
}

// first finds the earliest state of some blocks that passes a test, or nil if none does.
func (s *Space) first(blocks []Block, test stateTest) (*State, error) {
	var earliest Earliest
	visit := func(worker *Worker, state State) error {
		if !earliest.WouldTake(state) {
			return nil
		}
		match, err := test.matches(worker, state)
		if err != nil {
			return err
		}
		if match {
			earliest.Offer(state)
		}
		return nil
	}
	visitor := Visitor{LoadsStates: test.loadsStates, Visit: visit}
	err := s.Engine.Parallel(s.Engine.Workers, len(blocks), func(worker *Worker, i int) error {
		if found := earliest.State(); found != nil && found.Level < blocks[i].level {
			return nil
		}
		return s.VisitBlock(worker, blocks[i], visitor)
	})
	if err != nil {
		return nil, err
	}
	return earliest.State(), nil
}
