package statespace

import (
	"cleck/encode"
	"cleck/protocol"
)

// seeder adds the states of level 0 to a search. It may be called again, if the search starts that level afresh.
type seeder func(*search) error

// seedWithAll adds every configuration.
func seedWithAll(s *search) error {
	ranks := s.engine.allRanks()
	return s.forEachKey(ranks, ranks.blocks, s.add)
}

// seedWithStart adds the scope's start configuration.
func seedWithStart(s *search) error {
	start, err := s.engine.System.Start(s.scope.Start)
	if err != nil {
		return err
	}
	return seedWith(start)(s)
}

// seedWith adds one configuration.
func seedWith(config protocol.Config) seeder {
	return func(s *search) error {
		only := Block{count: 1, keys: s.engine.Codec.Key(config)}
		return s.forEachKey(s.space, []Block{only}, s.add)
	}
}

// seedWithFaults adds every configuration that differs from a fault-free one in at most the scope's number of
// variables.
func seedWithFaults(faultFree *Space) seeder {
	return func(s *search) error {
		return s.forEachKey(faultFree, faultFree.blocks, func(worker *Worker, key encode.Key) error {
			if err := s.add(worker, key); err != nil {
				return err
			}
			return s.addCorruptions(worker, s.engine.Codec.Config(key), key, 0, s.scope.Faults)
		})
	}
}

// addCorruptions adds all that one or more faults, up to a number, make of a configuration and its key. A slot is one
// variable of one node. Faults strike slots in ascending order, from firstSlot on, so that each set of them comes up
// once. The configuration is changed meanwhile, and restored.
func (s *search) addCorruptions(worker *Worker, config protocol.Config, key encode.Key, firstSlot, faults int) error {
	codec := s.engine.Codec
	domains := s.engine.System.Domains
	var batch []uint64
	for slot := firstSlot; slot < len(config)*len(domains); slot++ {
		node := slot / len(domains)
		variable := slot % len(domains)
		digits := config[node]
		originalDigit := digits[variable]
		originalCode := codec.Code(digits)
		for digit := range domains[variable].Size() {
			if digit == originalDigit {
				continue
			}
			digits[variable] = digit
			batch = append(batch, key...)
			corrupted := batch[len(batch)-len(key):]
			codec.Change(corrupted, node, originalCode, codec.Code(digits))
			if faults == 1 {
				continue
			}
			if err := s.addCorruptions(worker, config, corrupted, slot+1, faults-1); err != nil {
				return err
			}
		}
		digits[variable] = originalDigit
	}
	if err := s.engine.CheckLimit(); err != nil {
		return err
	}
	return s.add(worker, batch)
}
