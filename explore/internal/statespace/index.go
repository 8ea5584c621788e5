package statespace

import (
	"fmt"

	"cleck/explore/internal/keyset"
)

// buildPerfectHash gives the states on disk their ids, so that later phases find them without reading the store.
func (s *Space) buildPerfectHash() error {
	engine := s.Engine
	engine.BeginPhase("indexing the states")
	scan := func(visit func(keys []uint64) error) error {
		engine.phase.Load().states.Store(0)
		return engine.Parallel(engine.Workers, len(s.blocks), func(worker *Worker, i int) error {
			keys, err := s.readKeys(worker, s.blocks[i])
			if err != nil {
				return err
			}
			engine.countStates(s.blocks[i].count)
			return visit(keys)
		})
	}
	index, err := keyset.NewPerfectHash(engine.Arena, engine.Width, s.size, scan)
	if err != nil {
		return err
	}
	if index.Len() != s.size {
		return s.disk.store.Damaged(fmt.Errorf("it lists %d states, of which %d are distinct", s.size, index.Len()))
	}
	s.index = index
	return nil
}
