package step

import "sync"

// Sweep is what the rings of a sweep learn for one another: the kinds of their nodes, and the moves of each kind.
// Goroutines may share it.
type Sweep struct {
	kinds *kindIndex

	mutex sync.Mutex
	idle  []*sweepCache // each is lent to one worker at a time, so that a lookup takes no lock
}

// NewSweep returns a Sweep that knows nothing yet.
func NewSweep() *Sweep {
	return &Sweep{kinds: newKindIndex()}
}

func (s *Sweep) borrow() *sweepCache {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.idle) == 0 {
		return newSweepCache()
	}
	cache := s.idle[len(s.idle)-1]
	s.idle = s.idle[:len(s.idle)-1]
	return cache
}

func (s *Sweep) giveBack(cache *sweepCache) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.idle = append(s.idle, cache)
}
