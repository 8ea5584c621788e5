package step

import (
	"slices"
	"sync"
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

// findAlone gives each key to a Stepper that shares nothing.
func (s sample) findAlone() []found {
	stepper := s.circuits.NewStepper()
	var all []found
	for _, key := range s.keys {
		all = append(all, findAll(stepper, key))
	}
	return all
}

// share keeps the Steppers' own caches at their least size, and lets each shard have some sets.
func (s sample) share(setsPerShard int) {
	s.circuits.SetCacheBytes(0, bytesOfSets(setsPerShard)*int64(len(s.circuits.shared.shards)))
}

// expectSameWhenShared has several Steppers go through the keys at once, each from another place.
func (s sample) expectSameWhenShared(t *testing.T, setsPerShard int) {
	const steppers, warmedKeys = 4, 100
	want := s.findAlone()
	s.share(setsPerShard)
	var running sync.WaitGroup
	for number := range steppers {
		running.Go(func() {
			stepper := s.circuits.NewStepper()
			for count := range s.keys {
				i := (count + number*len(s.keys)/steppers) % len(s.keys)
				if number%2 == 1 && i%warmedKeys == 0 {
					stepper.WarmCache(slices.Concat(s.keys[i:min(i+warmedKeys, len(s.keys))]...), nil)
				}
				if got := findAll(stepper, s.keys[i]); !got.equal(want[i]) {
					t.Errorf("%v gives %v, want %v", s.circuits.codec.Config(s.keys[i]), got, want[i])
					return
				}
			}
		})
	}
	running.Wait()
}

func TestSharingChangesNoMove(t *testing.T) {
	forEachSystem(t, func(t *testing.T, system protocol.System) {
		newSample(t, system, false, 300).expectSameWhenShared(t, minSetsPerNode)
	})
}

// Random configurations of CLE have hardly a view in common, so the shards grow, and are then emptied again and again.
func TestSharingChangesNoMoveWhileShardsGrowAndAreEmptied(t *testing.T) {
	const setsPerShard = 4 * minSetsPerNode
	s := newSample(t, testenv.Bundled(t, "cle", 3).System(), false, 20_000)
	s.expectSameWhenShared(t, setsPerShard)
	table := &s.circuits.shared.shards[0].table
	if len(table.sets) != setsPerShard || table.misses < 4*setsPerShard {
		t.Errorf("a shard has %d sets after %d misses", len(table.sets), table.misses)
	}
}

func TestStepperRunsNoCircuitForViewsThatAnotherHasMet(t *testing.T) {
	s := newSample(t, testenv.Bundled(t, "cle", 3).System(), false, 20)
	s.share(minSetsPerNode)
	first := s.circuits.NewStepper()
	second := s.circuits.NewStepper()
	for _, key := range s.keys {
		first.LoadMoves(key)
		second.LoadMoves(key)
	}
	if first.cache.runner.registers == nil || second.cache.runner.registers != nil {
		t.Errorf("the Steppers used %d and %d registers",
			len(first.cache.runner.registers), len(second.cache.runner.registers))
	}
}
