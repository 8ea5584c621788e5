package tarjan

import "cleck/explore/internal/arena"

// open is Tarjan's stack, with an index by number. States leave in the reverse order of entry, so clearing a slot
// of the index never cuts the probe sequence of a state that stays.
type open struct {
	arena  *arena.Arena
	stride int
	rows   []uint64 // a number and a key for each state
	count  int
	slots  []uint32 // a position plus one
}

func (o *open) len() int { return o.count }

func (o *open) row(position int) []uint64 { return o.rows[position*o.stride : (position+1)*o.stride] }

// slot finds where a state is indexed, or would be.
func (o *open) slot(id uint64) *uint32 {
	for at := id * 0x9e3779b97f4a7c15 >> 31; ; at++ {
		if slot := &o.slots[at&uint64(len(o.slots)-1)]; *slot == 0 || o.rows[int(*slot-1)*o.stride] == id {
			return slot
		}
	}
}

// position is -1 for a state that is not open.
func (o *open) position(id uint64) int { return int(*o.slot(id)) - 1 }

func (o *open) push(key []uint64, id uint64) (err error) {
	if 2*o.count >= len(o.slots) {
		size := max(2*len(o.slots), 1<<12)
		arena.Free(o.arena, o.slots)
		if o.slots, err = arena.Make[uint32](o.arena, size); err != nil {
			return err
		}
		for position := range o.count {
			*o.slot(o.rows[position*o.stride]) = uint32(position + 1)
		}
	}
	if o.rows, err = arena.Grow(o.arena, o.rows, o.stride); err != nil {
		return err
	}
	o.rows = append(append(o.rows, id), key...)
	o.count++
	*o.slot(id) = uint32(o.count)
	return nil
}

func (o *open) pop() (id uint64) {
	o.count--
	id = o.rows[o.count*o.stride]
	*o.slot(id) = 0
	o.rows = o.rows[:o.count*o.stride]
	return id
}

func (o *open) free() {
	arena.Free(o.arena, o.rows)
	arena.Free(o.arena, o.slots)
}
