package step

import (
	"math/bits"
	"slices"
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
	minSets  = 64 // for each node
)

// cache is the views of one Stepper.
type cache struct {
	sets      []set // node after node
	shift     uint  // turns a hash into one of a node's sets
	list      []uint64
	queues    [][]view // by node
	registers []uint64
	misses    int
	clearedAt int // misses
	warmedAt  int // misses
}

// CachedBytes is the size of the Stepper's cache.
func (s *Stepper) CachedBytes() int64 { return int64(len(s.sets)*setBytes + 8*cap(s.list)) }

// tidy enlarges a cache that misses often, and starts afresh where the list has outgrown the sets.
// Views that were found before are void afterwards.
func (s *Stepper) tidy() {
	grow := s.misses-s.clearedAt > len(s.sets)/2 && int64(6*len(s.sets)*setBytes) <= s.CacheBytes.Load()
	if grow || s.sets == nil {
		s.sets = make([]set, max(4*len(s.sets), minSets*len(s.nodes)))
		s.shift = uint(64 - bits.TrailingZeros(uint(len(s.sets)/len(s.nodes))))
	} else if 8*len(s.list) > len(s.sets)*setBytes/2 {
		clear(s.sets)
	} else {
		return
	}
	clear(s.views)
	s.list, s.clearedAt = s.list[:0], s.misses
}

// find returns a view's entry, or nil, and the set where it belongs.
func (s *Stepper) find(node int, left, own, right uint64) (*view, *set) {
	hi, lo := bits.Mul64((left*0x9e3779b97f4a7c15+own)^0x2d358dccaa6c78a5, right^0x8bb84b93962eacc9)
	place := &s.sets[uint64(node)<<((64-s.shift)&63)|(hi^lo)*0x4b33a62ed433d4a3>>(s.shift&63)]
	for i := range place {
		if v := &place[i]; (v.left^left)|(v.own^own)|(v.right^right) == 0 && v.status != empty {
			return v, place
		}
	}
	return nil, place
}

// Warm evaluates together the views of some configurations that are about to be loaded, at a fraction of what they
// would cost one by one. It does nothing while the cache has been enough. wanted may be nil for all.
func (s *Stepper) Warm(keys []uint64, wanted func(i int) bool) {
	if s.misses == s.warmedAt {
		return
	}
	s.tidy()
	s.warmedAt = s.misses
	codes := s.codes
	for i := range len(keys) / s.width {
		if wanted != nil && !wanted(i) {
			continue
		}
		s.codec.Codes(keys[i*s.width:(i+1)*s.width], codes)
		for node, own := range codes {
			left, right := s.sides(node)
			if v, place := s.find(node, left, own, right); v == nil {
				s.enqueue(node, view{left: left, own: own, right: right}, place)
			}
		}
	}
	for node := range s.queues {
		s.evaluate(node)
	}
}

// sides is what a node reads of its neighbours' codes.
func (s *Stepper) sides(node int) (left, right uint64) {
	before, after := node-1, node+1
	if node == 0 {
		before = len(s.codes) - 1
	} else if after == len(s.codes) {
		after = 0
	}
	return s.codes[before] & s.nodes[node].leftMask, s.codes[after] & s.nodes[node].rightMask
}

func (s *Stepper) enqueue(node int, v view, place *set) {
	v.status = queued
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
		if entry, place := s.find(node, v.left, v.own, v.right); entry != nil {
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
