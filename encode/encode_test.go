package encode_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"cleck/encode"
	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func TestPackedKeysRoundTripAndChangesAddUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 3; n <= 12; n++ {
		in := testenv.Bundled(t, "cle-paper", n)
		codec, err := encode.Packed(in)
		if err != nil || n == 8 && 8*codec.Words() > 32 {
			t.Fatalf("n=%d: %v, or a key of over 32 bytes", n, err)
		}
		for range 50 {
			from, to := randmodel.Config(in, random), randmodel.Config(in, random)
			key := codec.Key(from)
			if !codec.Config(key).Equal(from) {
				t.Fatalf("%v comes back as %v", from, codec.Config(key))
			}
			for node := range from {
				change := make(encode.Key, codec.Words())
				codec.Change(change, node, codec.Code(from[node]), codec.Code(to[node]))
				for i := range key {
					key[i] += change[i]
				}
			}
			if !slices.Equal(key, codec.Key(to)) {
				t.Fatalf("the changes from %v lead to %v, not %v", from, codec.Config(key), to)
			}
		}
	}
}

func TestDenseRanksNumberAllConfigurationsInPackedOrder(t *testing.T) {
	for seed := range uint64(20) {
		system, _ := randmodel.Small(seed)
		dense, _ := encode.Dense(system.Instance)
		packed, _ := encode.Packed(system.Instance)
		var previous encode.Key
		for rank := range system.Configurations().Uint64() {
			config := dense.Config(encode.Key{rank})
			if dense.Key(config)[0] != rank || previous != nil && encode.Compare(previous, packed.Key(config)) >= 0 {
				t.Fatalf("seed %d: rank %d is %v", seed, rank, config)
			}
			previous = packed.Key(config)
		}
	}
}

func TestNormalFormUsesOnlyWhatTheModelCannotSee(t *testing.T) {
	ring := protocol.Ring{IDs: []int{3, 1, 4, 2}, Ports: "1000"}
	sided, err := protocol.Parse("m", "ring oriented var x : bool rule R when v.left.x { x := true }")
	if err != nil {
		t.Fatal(err)
	}
	for model, want := range map[*protocol.Model]protocol.Ring{
		testenv.Bundled(t, "kstate", 4).Model:    ring,
		sided:                                    {IDs: []int{1, 4, 2, 3}, Ports: "0001"},
		testenv.Bundled(t, "cle-paper", 4).Model: {IDs: []int{1, 3, 2, 4}, Ports: "1011"},
	} {
		if got := encode.NormalForm(model, ring); encode.CompareRings(got, want) != 0 {
			t.Errorf("%s: %v, want %v", model.Name, got, want)
		}
	}
}
