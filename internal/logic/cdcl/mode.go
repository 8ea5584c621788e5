package cdcl

// The search alternates between two modes (Oh; Biere and Fleury). The focused mode, with VMTF and rapid restarts, is
// good at refuting. The stable mode, with VSIDS, target phases and rare restarts, is good at finding models.

type mode struct {
	stable   bool
	switches int64
	unit     int64 // the ticks of the first stretch, which is measured in conflicts
	end      int64 // the search ticks at which this stretch ends
}

// searchTicks returns the work done outside inprocessing.
func (s *Solver) searchTicks() int64 {
	return s.ticks - s.vivification.ticks - s.elimination.ticks
}

func (s *Solver) modeSwitchDue() bool {
	if s.mode.switches == 0 {
		return s.stats.Conflicts >= s.intervals.switchMode
	}
	return s.searchTicks() >= s.mode.end
}

func (s *Solver) switchMode() {
	s.backtrack(0)
	m := &s.mode
	if m.switches == 0 {
		m.unit = s.searchTicks() + int64(len(s.vars))
	}
	m.switches++
	m.stable = !m.stable
	pairs := m.switches/2 + 1
	m.end = s.searchTicks() + m.unit*pairs*pairs

	// The heuristic that rested has not been told of backtracking.
	if m.stable {
		for v := range s.vars {
			s.heap.insert(variable(v))
		}
	} else {
		s.queue.resetCursor()
	}
	s.restarts.resetLuby()
}
