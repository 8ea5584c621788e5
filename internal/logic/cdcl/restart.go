package cdcl

// A restart takes back the decisions, and keeps the learned clauses and the heuristics. The focused mode restarts when
// recent clauses have more glue than usual, judged by exponential moving averages (Biere and Fröhlich). The stable
// mode restarts by the Luby sequence, computed by Knuth's reluctant doubling.

const (
	fastWindow         = 33      // conflicts in the average of recent glue
	slowWindow         = 100_000 // conflicts in the average of usual glue
	restartMargin      = 1.1
	minRestartInterval = 2   // conflicts
	lubyUnit           = 128 // conflicts
)

type restarts struct {
	conflicts int64 // since the last restart
	samples   float64
	fastGlue  float64
	slowGlue  float64

	lubyIndex int64
	lubyValue int64
}

func (r *restarts) noteConflict(glue int) {
	r.conflicts++
	r.samples++
	// Until a window is full, its average is the plain mean.
	r.fastGlue += (float64(glue) - r.fastGlue) / min(r.samples, fastWindow)
	r.slowGlue += (float64(glue) - r.slowGlue) / min(r.samples, slowWindow)
}

func (r *restarts) resetLuby() {
	r.conflicts = 0
	r.lubyIndex = 1
	r.lubyValue = 1
}

func (r *restarts) advanceLuby() {
	lowestBit := r.lubyIndex & -r.lubyIndex
	if lowestBit == r.lubyValue {
		r.lubyIndex++
		r.lubyValue = 1
	} else {
		r.lubyValue *= 2
	}
}

func (s *Solver) restartDue() bool {
	r := &s.restarts
	if s.mode.stable {
		return r.conflicts >= lubyUnit*r.lubyValue
	}
	return r.conflicts >= minRestartInterval && r.fastGlue > restartMargin*r.slowGlue
}

func (s *Solver) restart() {
	s.stats.Restarts++
	s.restarts.conflicts = 0
	if s.mode.stable {
		s.restarts.advanceLuby()
	}
	s.backtrack(s.reusableLevel())
}

// reusableLevel returns the level up to which a restart would only repeat the same decisions (trail reuse, by van der
// Tak, Ramos and Heule).
func (s *Solver) reusableLevel() int {
	next := s.nextDecision()
	if next == noVariable {
		return s.level()
	}
	level := len(s.assumptions)
	for level < s.level() {
		decision := s.trail[s.levels[level+1].start].variable()
		if !s.prefers(decision, next) {
			break
		}
		level++
	}
	return level
}

// prefers reports whether the current mode would decide u before v.
func (s *Solver) prefers(u, v variable) bool {
	if s.mode.stable {
		return s.heap.scores[u] > s.heap.scores[v]
	}
	return s.queue.stamps[u] > s.queue.stamps[v]
}
