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
		if err != nil {
			t.Fatalf("n=%d: %v", n, err)
		}
		if keyBytes := 8 * codec.Words(); n == 8 && keyBytes > 32 {
			t.Fatalf("n=8: a key of %d bytes, want at most 32", keyBytes)
		}
		for range 50 {
			from := randmodel.Config(in, random)
			to := randmodel.Config(in, random)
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
		dense, err := encode.Dense(system.Instance)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		packed, err := encode.Packed(system.Instance)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var previous encode.Key
		for rank := range system.Configurations().Uint64() {
			config := dense.Config(encode.Key{rank})
			if got := dense.Key(config)[0]; got != rank {
				t.Fatalf("seed %d: rank %d is %v, whose rank is %d", seed, rank, config, got)
			}
			key := packed.Key(config)
			if rank > 0 && encode.Compare(previous, key) >= 0 {
				t.Fatalf("seed %d: rank %d is %v, which is out of packed order", seed, rank, config)
			}
			previous = key
		}
	}
}

func TestNormalFormUsesOnlyWhatTheModelCannotSee(t *testing.T) {
	readsIndex := testenv.Bundled(t, "kstate", 4).Model
	readsNeither := testenv.Bundled(t, "cle-paper", 4).Model
	readsSides, err := protocol.Parse("m", "ring oriented var x : bool rule R when v.left.x { x := true }")
	if err != nil {
		t.Fatal(err)
	}
	ring := protocol.Ring{IDs: []int{3, 1, 4, 2}, Ports: "1000"}
	normalForms := map[*protocol.Model]protocol.Ring{
		readsIndex:   ring,
		readsSides:   {IDs: []int{1, 4, 2, 3}, Ports: "0001"},
		readsNeither: {IDs: []int{1, 3, 2, 4}, Ports: "1011"},
	}
	for model, want := range normalForms {
		if got := encode.NormalForm(model, ring); encode.CompareRings(got, want) != 0 {
			t.Errorf("%s: %v, want %v", model.Name, got, want)
		}
	}
}
