package keyset

import (
	"math/rand/v2"
	"testing"

	"cleck/explore/internal/arena"
)

// The keys are few enough to come twice in a batch, and many enough for the Table to grow and to take several chunks.
func TestIDsMatchThoseOfAMap(t *testing.T) {
	const width = 2
	memory := arena.New(1<<30, "")
	defer memory.Close()
	table := NewTable(memory, width)
	random := rand.New(rand.NewPCG(1, 2))
	known := map[[width]uint64]uint64{}
	for batch := range 300 {
		var keys []uint64
		for range Batch {
			keys = append(keys, random.Uint64N(100), uint64(batch)+random.Uint64N(4))
		}
		if err := table.Reserve(table.Len()+Batch, 1); err != nil {
			t.Fatal(err)
		}
		ids := make([]uint64, Batch)
		table.Insert(keys, ids)
		for i, id := range ids {
			key := [width]uint64(keys[i*width:])
			if earlier, found := known[key]; found && earlier != id {
				t.Fatalf("%v has the ids %d and %d", key, earlier, id)
			}
			if stored := [width]uint64(table.Key(id)); stored != key {
				t.Fatalf("%v has the id of %v", key, stored)
			}
			known[key] = id
		}
		if table.Len() != len(known) {
			t.Fatalf("the Table has %d keys, want %d", table.Len(), len(known))
		}
	}
}
