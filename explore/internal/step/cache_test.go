package step

import (
	"slices"
	"testing"

	"cleck/encode"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// found is all that a Stepper says of one configuration.
type found struct {
	modelError bool
	moves      []protocol.Activation
	successors []uint64
	conflicts  conflicts
}

func findAll(stepper *Stepper, key encode.Key) found {
	stepper.LoadMoves(key)
	if stepper.HasModelError() {
		return found{modelError: true}
	}
	return found{moves: stepper.Moves(), successors: slices.Clone(stepper.Successors()), conflicts: stepper.conflicts}
}

func (f found) equal(other found) bool {
	sameSteps := slices.Equal(f.moves, other.moves) && slices.Equal(f.successors, other.successors)
	return sameSteps && f.modelError == other.modelError && f.conflicts == other.conflicts
}

// findAlone gives each key to a Stepper of its own, so that no cache matters.
func (s sample) findAlone() []found {
	var all []found
	for _, key := range s.keys {
		stepper := s.circuits.NewStepper()
		all = append(all, findAll(stepper, key))
		stepper.FreeCache()
	}
	return all
}

// Random configurations of CLE have hardly a view in common, so the cache grows, and is then emptied again and again.
func TestCacheChangesNoMoveWhileItGrowsAndIsEmptiedAndFreed(t *testing.T) {
	const nodes, sets, warmedKeys = 3, 3 * 2 * minSetsPerNode, 100
	s := newSample(t, testenv.Bundled(t, "cle", nodes).System(), false, 6000)
	want := s.findAlone()
	s.circuits.SetCacheBytes(bytesOfSets(sets))
	stepper := s.circuits.NewStepper()
	for i, key := range s.keys {
		if i == len(s.keys)/2 {
			stepper.FreeCache()
		}
		if i%(2*warmedKeys) == 0 {
			stepper.WarmCache(slices.Concat(s.keys[i:i+warmedKeys]...), nil)
		}
		if got := findAll(stepper, key); !got.equal(want[i]) {
			t.Fatalf("%v gives %v, want %v", s.circuits.codec.Config(key), got, want[i])
		}
	}
	if cache := &stepper.cache; len(cache.sets) != sets || cache.misses < 8*sets {
		t.Errorf("the cache has %d sets after %d misses", len(cache.sets), cache.misses)
	}
}
