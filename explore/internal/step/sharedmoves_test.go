package step

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"cleck/encode"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// share collects the views of some keys, for all nodes at once.
func (s sample) share(keys []encode.Key, maxBytes int64) error {
	shared := s.circuits.NewSharedMoves(maxBytes)
	errs := make([]error, len(s.circuits.nodes))
	var running sync.WaitGroup
	for node := range errs {
		running.Go(func() {
			collector := shared.NewCollector(node)
			errs[node] = collector.Add(slices.Concat(keys...))
			if errs[node] == nil {
				errs[node] = collector.Finish()
			}
		})
	}
	running.Wait()
	if err := errors.Join(errs...); err != nil {
		shared.Discard()
		return err
	}
	shared.Share()
	return nil
}

// expectSameWhenShared shares the first half of the keys, and has several Steppers go through all of them at once.
func (s sample) expectSameWhenShared(t *testing.T) {
	want := s.findAlone()
	shared := len(s.keys) / 2
	if err := s.share(s.keys[:shared], 1<<30); err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	for range 3 {
		running.Go(func() {
			stepper := s.circuits.NewStepper()
			for i, key := range slices.Concat(s.keys, s.keys[:shared]) {
				if i == shared && stepper.cache.misses > 0 {
					t.Errorf("%d views were not shared", stepper.cache.misses)
				}
				if got, want := findAll(stepper, key), want[i%len(want)]; !got.equal(want) {
					t.Errorf("%v gives %v, want %v", s.circuits.codec.Config(key), got, want)
					return
				}
			}
		})
	}
	running.Wait()
}

func TestSharingChangesNoMove(t *testing.T) {
	forEachSystem(t, func(t *testing.T, system protocol.System) {
		newSample(t, system, false, 200).expectSameWhenShared(t)
	})
}

// Random configurations of CLE have hardly a view in common, and its codes run on from one word of a key to the next.
func TestSharingChangesNoMoveWhileTablesGrow(t *testing.T) {
	s := newSample(t, testenv.Bundled(t, "cle", 8).System(), false, 2000)
	s.expectSameWhenShared(t)
	if slots := len(s.circuits.shared.nodes[0].slots); slots < 4*minViewSlots {
		t.Errorf("a table has only %d slots", slots)
	}
}

func TestOnlyCodesThatFitAreShared(t *testing.T) {
	for codeBits, fits := range map[int]bool{31: true, 32: true, 33: false} {
		text := fmt.Sprintf(`
			protocol wide
			ring oriented
			var low : 0..4095
			var middle : 0..4095
			var high : 0..%d
			rule Copy when v.high < v.left.high { high := v.right.high }
			rule Swap when v.low < v.middle { low := v.middle; middle := v.low }`, 1<<(codeBits-24)-1)
		s := newSample(t, testenv.System(t, text, 5, protocol.Scope{}), false, 200)
		if s.circuits.codec.CodeBits() != codeBits || s.circuits.CanShareMoves() != fits {
			t.Fatalf("codes of %d bits are shared: %t", s.circuits.codec.CodeBits(), s.circuits.CanShareMoves())
		}
		if fits {
			s.expectSameWhenShared(t)
		}
	}
}

func TestSharingKeepsToItsMemory(t *testing.T) {
	const nodes, keys = 3, 20_000
	s := newSample(t, testenv.Bundled(t, "cle", nodes).System(), false, keys)
	room := s.circuits.cacheMemory.Room()
	if err := s.share(s.keys, nodes*keys*viewSlotBytes); !errors.Is(err, ErrTooManyViews) {
		t.Errorf("with no room for vacant slots: %v", err)
	}
	if kept := room - s.circuits.cacheMemory.Room(); kept != 0 || s.circuits.shared != nil {
		t.Errorf("%d bytes are kept", kept)
	}
}

// On 64 nodes, a code of an odd length begins at every bit of a word.
func TestCodesAreExtractedWhereverTheyBegin(t *testing.T) {
	const nodes, keys = 64, 20
	text := "protocol odd\nring oriented\nvar x : 0..31\nrule Reset when v.x == 31 { x := 0 }"
	s := newSample(t, testenv.System(t, text, nodes, protocol.Scope{}), false, keys)
	got := make([]uint32, keys)
	want := make([]uint64, nodes)
	for node := range nodes {
		s.circuits.extractCodes(slices.Concat(s.keys...), node, ^uint32(0), got)
		for i, key := range s.keys {
			s.circuits.codec.Codes(key, want)
			if uint64(got[i]) != want[node] {
				t.Fatalf("node %d has code %d, want %d", node, got[i], want[node])
			}
		}
	}
}
