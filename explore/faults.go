package explore

import (
	"slices"

	"cleck/protocol"
)

// seedWithFaults adds every configuration that differs from a clean one in at most the scope's number of variables.
func (s *scope) seedWithFaults(search *search) error {
	return search.produce(s.clean, s.clean.blocks, func(w *worker, key []uint64) error {
		if err := search.add(w, key); err != nil {
			return err
		}
		return search.corrupt(w, search.codec.Config(key), key, 0, search.scope.Faults)
	})
}

// corrupt adds what up to some faults make of a configuration, in its variables from a slot on.
func (s *search) corrupt(w *worker, config protocol.Config, key []uint64, from, faults int) error {
	variables := len(s.system.Domains)
	var batch []uint64
	for slot := from; slot < len(config)*variables; slot++ {
		node, variable := slot/variables, slot%variables
		digits := config[node]
		original, code := digits[variable], s.codec.Code(digits)
		for digits[variable] = 0; digits[variable] < s.system.Domains[variable].Size(); digits[variable]++ {
			if digits[variable] == original {
				continue
			}
			batch = append(batch, key...)
			changed := batch[len(batch)-len(key):]
			if s.codec.Change(changed, node, code, s.codec.Code(digits)); faults > 1 {
				if err := s.corrupt(w, config, changed, slot+1, faults-1); err != nil {
					return err
				}
			}
		}
		digits[variable] = original
	}
	if err := s.interrupted(); err != nil {
		return err
	}
	return s.add(w, batch)
}

// originOf is a shortest clean run to a configuration that the scope's faults can turn into the given one.
func (s *scope) originOf(corrupted protocol.Config) (*protocol.Run, error) {
	want := slices.Concat(corrupted...)
	origin, err := s.clean.first(s.clean.blocks, false, func(_ *worker, st state) (bool, error) {
		differences := 0
		for slot, digit := range slices.Concat(s.codec.Config(st.key)...) {
			if digit != want[slot] {
				differences++
			}
		}
		return differences <= s.system.Scope.Faults, nil
	})
	if err != nil {
		return nil, err
	}
	run, err := s.clean.pathTo(*origin)
	return &run, err
}
