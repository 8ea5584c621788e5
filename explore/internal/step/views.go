package step

import (
	"math/bits"
	"slices"

	"cleck/explore/internal/arena"
)

// view is an entry of the cache.
type view struct {
	left, own, right uint64
	at               uint32 // where its moves start in the cache's list: their rules, and then their changes
	moves            uint16
	status           status
}

type status uint8

const (
	empty  status = iota
	queued        // for the next evaluation
	sound
	faulty // a rule is a model error
)

// set is the two places where a view can be, the newer first. It fills one cache line.
type set [2]view

const (
	setBytes = 64
	minSets  = 256 // for each node
)

// cache is the views of one Stepper.
type cache struct {
	sets       []set    // node after node
	shift      uint     // turns a hash into one of a node's sets
	list, room []uint64 // the list lies in the room, unless it has outgrown it
	queues     [][]view // by node
	places     []*set   // by node
	touched    status   // only keeps the compiler from dropping the reads of locate
	registers  []uint64
	misses     int
	grownAt    int // misses
	warmedAt   int // misses
	tidyAt     int // misses
}

// tidy enlarges a cache that misses often, and starts afresh where the list has outgrown the sets.
// Views that were found before are void afterwards.
func (s *Stepper) tidy() {
	if s.misses < s.tidyAt {
		return
	}
	s.tidyAt = s.misses + max(len(s.sets), minSets)/4
	// The list takes a quarter as much as the sets.
	fits := func(sets int) bool { return int64(sets)*setBytes/4*5 <= s.CacheBytes.Load() }
	if sets := len(s.sets); sets == 0 || s.misses-s.grownAt > sets/2 && fits(2*sets) {
		s.grow(max(2*sets, minSets*len(s.nodes)))
	} else if 8*len(s.list) > sets*setBytes/4 {
		clear(s.sets)
		s.list = s.list[:0]
	}
}

// grow takes its memory from outside Go's heap, where the outgrown cache would linger until a collection.
func (s *Stepper) grow(sets int) {
	oldSets, oldRoom := s.sets, s.room
	var err error
	if s.sets, err = arena.Make[set](s.memory, sets); err != nil {
		s.sets = make([]set, sets)
	}
	s.room, _ = arena.Make[uint64](s.memory, sets*setBytes/8) // only the part in use is resident; without it, append makes room
	s.list, s.shift, s.grownAt = append(s.room[:0], s.list...), uint(64-bits.TrailingZeros(uint(sets/len(s.nodes)))), s.misses
	for i := range oldSets {
		for _, v := range slices.Backward(oldSets[i][:]) {
			if v.status != empty {
				place := s.place(i/(len(oldSets)/len(s.nodes)), v.left, v.own, v.right)
				place[0], place[1] = v, place[0]
			}
		}
	}
	arena.Free(s.memory, oldSets)
	arena.Free(s.memory, oldRoom)
}

// place is the set where a view belongs.
func (s *Stepper) place(node int, left, own, right uint64) *set {
	hi, lo := bits.Mul64((left*0x9e3779b97f4a7c15+own)^0x2d358dccaa6c78a5, right^0x8bb84b93962eacc9)
	return &s.sets[uint64(node)<<((64-s.shift)&63)|(hi^lo)*0x4b33a62ed433d4a3>>(s.shift&63)]
}

// find returns the entry of a view, or nil.
func (place *set) find(want *view) *view {
	for i := range place {
		if v := &place[i]; (v.left^want.left)|(v.own^want.own)|(v.right^want.right) == 0 && v.status != empty {
			return v
		}
	}
	return nil
}

// locate puts the views of a key, as yet without their moves, in s.views, and their sets in s.places.
// It has no branch that depends on a set, so the processor fetches them all at once.
func (s *Stepper) locate(key []uint64) {
	codes, views, places := s.codes, s.views[:len(s.codes)], s.places[:len(s.codes)]
	s.codec.Codes(key, codes)
	before, touched := codes[len(codes)-1], empty
	for node, own := range codes {
		after := codes[0]
		if node+1 < len(codes) {
			after = codes[node+1]
		}
		v, circuit := &views[node], &s.nodes[node]
		v.left, v.own, v.right, before = before&circuit.leftMask, own, after&circuit.rightMask, own
		places[node] = s.place(node, v.left, own, v.right)
		touched |= places[node][0].status
	}
	s.touched = touched
}

// Warm unloads the Stepper. It evaluates together the views of some configurations that are about to be loaded,
// at a fraction of what they
// would cost one by one. It does nothing while the cache has been enough. wanted may be nil for all.
func (s *Stepper) Warm(keys []uint64, wanted func(i int) bool) {
	if s.misses == s.warmedAt {
		return
	}
	s.tidy()
	s.warmedAt = s.misses
	for i := range len(keys) / s.width {
		if wanted != nil && !wanted(i) {
			continue
		}
		s.locate(keys[i*s.width : (i+1)*s.width])
		for node, place := range s.places {
			if place.find(&s.views[node]) == nil {
				s.enqueue(node)
			}
		}
	}
	for node := range s.queues {
		s.evaluate(node)
	}
}

// enqueue asks for the located view of a node.
func (s *Stepper) enqueue(node int) {
	v, place := s.views[node], s.places[node]
	v.moves, v.status = 0, queued
	place[0], place[1] = v, place[0]
	s.misses++
	if s.queues[node] = append(s.queues[node], v); len(s.queues[node]) == 64 {
		s.evaluate(node)
	}
}

// evaluate works out the views in a node's queue, one a lane.
func (s *Stepper) evaluate(node int) {
	queue, circuit, size := s.queues[node], s.nodes[node], s.codec.CodeBits()
	if len(queue) == 0 {
		return
	}
	s.queues[node] = queue[:0]
	registers := slices.Grow(s.registers[:0], circuit.Registers)[:circuit.Registers]
	s.registers = registers
	clear(registers[:1+3*size])
	for lane, v := range queue {
		for i, code := range [3]uint64{v.left, v.own, v.right} {
			for ; code != 0; code &= code - 1 {
				registers[1+i*size+bits.TrailingZeros64(code)] |= 1 << (lane & 63)
			}
		}
	}
	circuit.Run(registers)
	for lane, v := range queue {
		bit := func(output int) uint64 { return circuit.Output(registers, output) >> (lane & 63) & 1 }
		if v.at, v.status = uint32(len(s.list)), sound; bit(0) == 1 {
			v.status = faulty
		}
		for rule := 0; rule < s.rules && v.status == sound; rule++ {
			if bit(1+rule*(1+size)) == 1 {
				s.list = append(s.list, uint64(rule))
				v.moves++
			}
		}
		for move := range int(v.moves) {
			var next uint64
			for i, first := 0, 2+int(s.list[int(v.at)+move])*(1+size); i < size; i++ {
				next |= bit(first+i) << (i & 63)
			}
			s.list = append(s.list, make([]uint64, s.width)...)
			s.codec.Change(s.list[len(s.list)-s.width:], node, v.own, next)
		}
		place := s.place(node, v.left, v.own, v.right)
		if entry := place.find(&v); entry != nil {
			*entry = v
		} else {
			place[0], place[1] = v, place[0]
		}
	}
}

func (s *Stepper) rulesOf(node int) []uint64 {
	v := &s.views[node]
	return s.list[v.at:][:v.moves]
}

func (s *Stepper) changesOf(node int) []uint64 {
	v := &s.views[node]
	return s.list[int(v.at)+int(v.moves):][:int(v.moves)*s.width]
}
