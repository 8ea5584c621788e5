package verify

import (
	"cleck/explore/internal/arena"
	"cleck/explore/internal/statespace"
	"cleck/explore/internal/tarjan"
)

// A violation's loop lies within one fair component, so the search for lassos numbers those and keeps to them. So
// does a trap. Where the region needsRefinement, they are the largest fair parts of the strongly connected components.
// A state has a number from firstComponent on, or else noComponent, or tarjan.NoValue if no source reaches it.
const (
	noComponent    = 1
	firstComponent = 2
)

// numberFairComponents numbers the components in which a violation can stay for ever, in the region without some
// states. It also counts their members.
func (r *region) numberFairComponents(excluded arena.Bits) (numbers []uint32, members int, err error) {
	numbers, err = newValues[uint32](r, noComponent)
	if err != nil {
		return nil, 0, err
	}
	for id := range excluded.Members {
		numbers[id] = noComponent
	}
	next := uint32(firstComponent)
	var parts []partMember // the search gives a whole component one value, so these are numbered afterwards
	defer func() { arena.Free(r.engine.Arena, parts) }()
	evaluate := func(view *regionView, component *tarjan.Component) (uint32, error) {
		suspect, err := view.isSuspect(component)
		if err != nil || !suspect {
			return noComponent, err
		}
		if !r.needsRefinement() {
			number := next
			next++
			members += component.Len()
			return number, nil
		}
		return noComponent, view.visitFairParts(component, func(part []uint32) (err error) {
			parts, err = arena.Grow(r.engine.Arena, parts, len(part))
			if err != nil {
				return err
			}
			for _, i := range part {
				parts = append(parts, partMember{id: uint32(component.ID(int(i))), number: next})
			}
			next++
			return nil
		})
	}
	// These values do not pass on to predecessors, as parallel searches would need, so one worker does it all.
	if err := evaluateComponents(r, r.engine.Workers[:1], numbers, evaluate); err != nil {
		arena.Free(r.engine.Arena, numbers)
		return nil, 0, err
	}
	for _, member := range parts {
		numbers[member.id] = member.number
	}
	return numbers, members + len(parts), nil
}

// partMember is a state of a fair part.
type partMember struct {
	id, number uint32
}

// mayBeOnLoop reports whether the loop of a shorter lasso than the best may go through a state.
func (s *lassoSearch) mayBeOnLoop(id uint64) bool {
	return s.components[id] >= firstComponent && !s.excluded.Has(id)
}

func (s *lassoSearch) findFirstComponents() error {
	excluded, err := arena.NewBits(s.engine.Arena, s.graph.Size())
	if err != nil {
		return err
	}
	s.excluded = excluded
	return s.findComponentsOf(s.region) // nothing is excluded yet, so the region's own steps will do
}

// recomputeComponents finds the fair components without the excluded states, which often leaves none. What is left
// of a component may be cut off from the sources, so the search starts within the old components.
func (s *lassoSearch) recomputeComponents() error {
	old := s.components
	isSource := func(id uint64) bool {
		if old[id] < firstComponent {
			return false
		}
		return s.region.acceptance == visitsSourceOnce || s.region.isSource(id)
	}
	// A step may split only by way of an excluded state, so every step counts.
	rest := *s.region
	rest.isSource = isSource
	rest.steps = statespace.AllSteps
	return s.findComponentsOf(&rest)
}

func (s *lassoSearch) findComponentsOf(r *region) error {
	components, members, err := r.numberFairComponents(s.excluded)
	if err != nil {
		return err
	}
	arena.Free(s.engine.Arena, s.components)
	s.components = components
	// The next time comes once the loops have cost about as much as this did.
	s.recomputeAt = s.loops.expansions + members + s.graph.Size()/16
	return nil
}
