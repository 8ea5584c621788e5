// Package step turns a key into its successors and its conditions' values, almost without evaluating anything.
//
// All that a node can do follows from its view: its own code and its neighbours'. Each distinct view is evaluated
// once and cached, with its moves as differences between keys and with the parts of the conditions that it decides.
package step

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"sync/atomic"

	"cleck/encode"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// view never changes once it is cached.
type view struct {
	left, own, right uint64
	*effect
	class *class
}

// effect is what a node can do. Views share them, since a node has far fewer effects than views.
type effect struct {
	rules   []int    // the enabled ones
	changes []uint64 // for each, what it adds to a key
	faulty  bool
}

// class is the values of a node's local terms. Views share them too, so equal pointers mean equal values.
type class struct {
	hash   uint64
	values []int64
}

// viewBytes is what a cached view costs, with its slot and the collector's slack.
const viewBytes = 96

// Views is the cache that all Steppers of a system share.
type Views struct {
	system  protocol.System
	program *ir.Program
	codec   *encode.Codec
	nodes   []nodeViews
	limit   int // views of one node; a fuller cache starts afresh
}

type nodeViews struct {
	slots  atomic.Pointer[[]atomic.Pointer[view]] // open addressing; readers take no lock
	locals []ir.Ref
	_      [64]byte // keeps what writers change off the readers' cache line

	mutex   sync.Mutex
	count   int
	effects map[string]*effect
	classes map[string]*class
	_       [64]byte
}

// NewViews returns an empty cache of at most about the given size in bytes.
func NewViews(system protocol.System, program *ir.Program, codec *encode.Codec, bytes int64) *Views {
	n := system.Ring.Size()
	v := &Views{system: system, program: program, codec: codec, nodes: make([]nodeViews, n), limit: max(64, int(bytes/viewBytes)/n)}
	for node, locals := range localTerms(program, system.Ring) {
		v.nodes[node].locals = locals
		v.nodes[node].reset()
	}
	return v
}

// Bytes estimates the size of the cache.
func (v *Views) Bytes() (bytes int64) {
	for i := range v.nodes {
		v.nodes[i].mutex.Lock()
		bytes += int64(v.nodes[i].count) * viewBytes
		v.nodes[i].mutex.Unlock()
	}
	return bytes
}

func (c *nodeViews) reset() {
	c.slots.Store(new(make([]atomic.Pointer[view], 64)))
	c.count, c.effects, c.classes = 0, map[string]*effect{}, map[string]*class{}
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x2d358dccaa6c78a5, b^0x8bb84b93962eacc9)
	return hi ^ lo
}

// probe finds a view, or else the empty slot where it belongs.
func probe(slots []atomic.Pointer[view], left, own, right uint64) (*view, *atomic.Pointer[view]) {
	mask := uint64(len(slots) - 1)
	for at := mix(left*0x9e3779b97f4a7c15+own, right) * 0x4b33a62ed433d4a3 >> 32; ; at++ {
		slot := &slots[at&mask]
		if v := slot.Load(); v == nil || v.left == left && v.own == own && v.right == right {
			return v, slot
		}
	}
}

// evaluate works out a view and caches it.
func (s *Stepper) evaluate(node int, left, own, right uint64) *view {
	p, m, ring := s.program, s.machine, s.system.Ring
	digitsOf := func(node int) []int { return m.Digits[p.Slot(node, 0):p.Slot(node+1, 0)] }
	s.codec.Digits(left, digitsOf(ring.Left(node)))
	s.codec.Digits(own, digitsOf(node))
	s.codec.Digits(right, digitsOf(ring.Right(node)))
	m.Reset()

	// The effect and the class are first written as text, by which an equal one is found.
	faulty, text := m.Holds(p.Faults[node]), s.text[:0]
	for rule, move := range p.Moves[node] {
		if !faulty && m.Holds(move.Guard) {
			for i, digit := range move.Next {
				s.digits[i] = int(m.Value(digit))
			}
			for _, word := range [3]uint64{uint64(rule), own, s.codec.Code(s.digits)} {
				text = binary.LittleEndian.AppendUint64(text, word)
			}
		}
	}
	if faulty {
		text = append(text, 0)
	}
	cache, split := &s.nodes[node], len(text)
	for _, local := range cache.locals {
		text = binary.AppendVarint(text, m.Value(local))
	}
	s.text = text

	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if cache.count >= s.limit {
		cache.reset()
	}
	v := &view{left, own, right, cache.effects[string(text[:split])], cache.classes[string(text[split:])]}
	if v.effect == nil {
		v.effect = s.newEffect(node, text[:split], faulty)
		cache.effects[string(text[:split])] = v.effect
	}
	if v.class == nil {
		v.class = &class{hash: mix(uint64(node), uint64(len(cache.classes)))}
		for _, local := range cache.locals {
			v.class.values = append(v.class.values, m.Value(local))
		}
		cache.classes[string(text[split:])] = v.class
	}
	cache.insert(v)
	return v
}

func (s *Stepper) newEffect(node int, text []byte, faulty bool) *effect {
	const moveBytes = 24
	e := &effect{faulty: faulty, changes: make([]uint64, len(text)/moveBytes*s.width)}
	for i := range len(text) / moveBytes {
		word := func(k int) uint64 { return binary.LittleEndian.Uint64(text[i*moveBytes+8*k:]) }
		e.rules = append(e.rules, int(word(0)))
		s.codec.Change(e.changes[i*s.width:], node, word(1), word(2))
	}
	return e
}

func (c *nodeViews) insert(v *view) {
	slots := *c.slots.Load()
	if 2*c.count >= len(slots) {
		larger := make([]atomic.Pointer[view], 2*len(slots))
		for i := range slots {
			if old := slots[i].Load(); old != nil {
				_, slot := probe(larger, old.left, old.own, old.right)
				slot.Store(old)
			}
		}
		slots = larger
		c.slots.Store(&larger)
	}
	if known, slot := probe(slots, v.left, v.own, v.right); known == nil {
		slot.Store(v)
		c.count++
	}
}
