package step

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

const ampleBytes = 1 << 30

// sweptSample is newSample with the circuits of a Template. It fails where the system cannot have those.
func sweptSample(t *testing.T, sweep *Sweep, system protocol.System, keys int) (s sample, hasKinds bool) {
	t.Helper()
	ascending := protocol.NewRing(system.Ring.Size())
	ascending.Ports = system.Ring.Ports
	founder, err := system.Model.On(ascending, system.Settings)
	if err != nil || !system.IsReorderingOf(founder) {
		return sample{}, false
	}
	template, err := CompileTemplate(t.Context(), founder, nil, ampleBytes, sweep)
	if err != nil {
		return sample{}, false
	}
	s = newSample(t, system, false, keys)
	s.circuits = template.Circuits(system, s.circuits.codec, false)
	t.Cleanup(s.circuits.Close)
	return s, s.circuits.HasKinds()
}

// onRing is a system on other ids and ports.
func onRing(t *testing.T, system protocol.System, ring protocol.Ring) protocol.System {
	t.Helper()
	instance, err := system.Model.On(ring, system.Settings)
	if err != nil {
		t.Fatal(err)
	}
	system.Instance = instance
	return system
}

func randomRing(size int, random *rand.Rand) protocol.Ring {
	ring := protocol.NewRing(size)
	random.Shuffle(size, func(i, j int) { ring.IDs[i], ring.IDs[j] = ring.IDs[j], ring.IDs[i] })
	for range size {
		ring.Ports += fmt.Sprint(random.IntN(2))
	}
	return ring
}

// expectSameAsOwnCircuits gives random rings one Sweep, and compares their moves with those of circuits that were
// compiled for each alone. It returns how many rings had kinds.
func expectSameAsOwnCircuits(t *testing.T, system protocol.System, maxBytes int64) (compared int) {
	const rings, keys = 5, LabelBatch + 30
	sweep := NewSweep()
	random := rand.New(rand.NewPCG(3, 4))
	for range rings {
		system := onRing(t, system, randomRing(system.Ring.Size(), random))
		swept, hasKinds := sweptSample(t, sweep, system, keys)
		if !hasKinds {
			continue
		}
		compared++
		own := newSample(t, system, false, 0).circuits.NewStepper()
		uncached := swept.circuits.NewStepper() // it may read more of its neighbours, and so have more conflicts
		batch := swept.circuits.NewCachedBatch(maxBytes)
		for keys := range slices.Chunk(swept.keys, LabelBatch) {
			batch.Evaluate(slices.Concat(keys...))
			for lane, key := range keys {
				load(t, own, key)
				load(t, uncached, key)
				moves, err := batch.Load(lane)
				if err != nil || !hasSameSteps(moves, own) || !hasSameReduction(moves, uncached) {
					t.Fatalf("on %v, the moves differ in %v: %v", system.Ring, swept.circuits.codec.Config(key), err)
				}
			}
		}
		batch.Close()
	}
	return compared
}

func hasSameSteps(moves *MoveList, stepper *Stepper) bool {
	if moves.HasModelError() || stepper.HasModelError() {
		return moves.HasModelError() == stepper.HasModelError()
	}
	return slices.Equal(moves.Successors(), stepper.Successors())
}

func hasSameReduction(moves *MoveList, stepper *Stepper) bool {
	if moves.HasModelError() || !stepper.circuits.CanReduce() {
		return true
	}
	return slices.EqualFunc(moves.ReducedSteps(), stepper.ReducedSteps(), func(a, b ReducedStep) bool {
		return a.Position == b.Position && a.Summary == b.Summary
	})
}

func TestCachedBatchAgreesWithEachRingsOwnCircuits(t *testing.T) {
	compared := 0
	forEachSystem(t, func(t *testing.T, system protocol.System) {
		compared += expectSameAsOwnCircuits(t, system, ampleBytes)
	})
	if compared < 100 {
		t.Errorf("only %d rings had kinds", compared)
	}
}

func TestCachedBatchAgreesOnModelsThatReadIDs(t *testing.T) {
	compared := 0
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			system := testenv.System(t, randmodel.ReadingIDs(seed), 4, protocol.Scope{})
			compared += expectSameAsOwnCircuits(t, system, ampleBytes)
		})
	}
	if compared < 100 {
		t.Errorf("only %d rings had kinds", compared)
	}
}

func TestCachedBatchAgreesWhileItsCacheIsEmptied(t *testing.T) {
	if expectSameAsOwnCircuits(t, testenv.Bundled(t, "cle", 4).System(), 0) == 0 {
		t.Error("no ring had kinds")
	}
}

func TestKindsFollowTheIDsAndPortsThatRulesRead(t *testing.T) {
	tests := []struct {
		reads string
		kinds int
	}{
		{"v.left.x", 1},
		{"v.id", 4},
		{"v.id + 2 * v.left.id", 7}, // only 2 follows 1 on both rings
		{"v.index div 3", 2},
		{"port(v, v.left)", 2},
	}
	rings := []protocol.Ring{{IDs: []int{1, 2, 3, 4}}, {IDs: []int{1, 2, 4, 3}, Ports: "0110"}}
	for _, test := range tests {
		text := "protocol kinds\nring oriented\nvar x : 0..12\nrule Set when v.x == 0 { x := " + test.reads + " }\n"
		system := testenv.System(t, text, 4, protocol.Scope{})
		sweep := NewSweep()
		for _, ring := range rings {
			sweptSample(t, sweep, onRing(t, system, ring), 0)
		}
		if kinds := len(sweep.kinds.kinds); kinds != test.kinds {
			t.Errorf("%s: got %d kinds, want %d", test.reads, kinds, test.kinds)
		}
	}
}

func TestNextRingRunsNoCircuitForViewsOfTheLast(t *testing.T) {
	system := testenv.Bundled(t, "cle", 5).System()
	sweep := NewSweep()
	key := newSample(t, system, false, 0).circuits.codec.Key(system.NewConfig()) // all nodes have the same view
	for i, ids := range [][]int{{1, 2, 3, 4, 5}, {1, 4, 2, 3, 5}} {
		swept, _ := sweptSample(t, sweep, onRing(t, system, protocol.Ring{IDs: ids}), 0)
		batch := swept.circuits.NewCachedBatch(ampleBytes)
		batch.Evaluate(key)
		if ran := batch.runner.registers != nil; ran != (i == 0) {
			t.Errorf("on the ids %v, a circuit ran: %v", ids, ran)
		}
		batch.Close()
	}
}

func TestFullCacheIsGivenUpOnlyIfViewsSeldomComeAgain(t *testing.T) {
	for _, distinct := range []int{1, LabelBatch} {
		swept, _ := sweptSample(t, NewSweep(), testenv.Bundled(t, "cle", 3).System(), distinct)
		keys := slices.Repeat(slices.Concat(swept.keys...), LabelBatch/distinct)
		batch := swept.circuits.NewCachedBatch(1 << 10)
		batch.Evaluate(keys)
		batch.Evaluate(keys)
		if batch.Pays() != (distinct == 1) {
			t.Errorf("with %d distinct keys, it pays: %v", distinct, batch.Pays())
		}
		batch.Close()
	}
}
