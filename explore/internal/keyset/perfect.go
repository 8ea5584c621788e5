package keyset

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

// PerfectHash numbers a known set of keys from 0 without keeping them, in about a byte a key. No two keys of the set
// share an id; other keys get any.
//
// It is a minimal perfect hash function after Limasset, Rizk, Chikhi and Peterlongo. Each layer is an array of bits,
// into which the keys that are left are hashed. A key that has its bit to itself is placed there, and its id is the
// rank of that bit among the set bits of all layers. The few keys left at the end are kept whole, in a Table.
type PerfectHash struct {
	width  int
	layers [][]uint64 // in each word, the low half is 32 bits, and the high half counts the set bits before them
	placed uint64     // how many keys the layers hold
	rest   *Table
}

const (
	bitsPerWord = 32
	maxLayers   = 8 // each leaves 39% of its keys, and costs a scan
)

// Scanner passes all keys of a set to visit, in batches, from any goroutines.
type Scanner func(visit func(keys []uint64) error) error

// NewPerfectHash numbers count distinct keys, which it scans several times.
func NewPerfectHash(a *arena.Arena, width, count int, scan Scanner) (*PerfectHash, error) {
	if count > math.MaxUint32 {
		return nil, errTooManyKeys
	}
	p := &PerfectHash{width: width, rest: NewTable(a, width)}
	fewEnough := count/100 + 8
	unplaced := count
	for unplaced > fewEnough && len(p.layers) < maxLayers {
		if err := p.addLayer(a, unplaced, scan); err != nil {
			return nil, err
		}
		unplaced = count - int(p.placed)
	}
	if err := p.rest.Reserve(unplaced+1, 1); err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	err := p.scanUnplaced(scan, func(key []uint64) error {
		mutex.Lock()
		defer mutex.Unlock()
		var id [1]uint64
		return p.rest.Add(key, id[:])
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

// addLayer adds a layer with two bits for each of the keys that are not yet placed.
func (p *PerfectHash) addLayer(a *arena.Arena, unplaced int, scan Scanner) error {
	layer, err := arena.Make[uint64](a, 2*unplaced/bitsPerWord+1)
	if err != nil {
		return err
	}
	// Until the scan ends, the high half of a word marks the bits that several keys want.
	err = p.scanUnplaced(scan, func(key []uint64) error {
		word, bit := locate(key, len(p.layers), layer)
		before := atomic.OrUint64(word, bit)
		if before&bit != 0 {
			atomic.OrUint64(word, bit<<bitsPerWord)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, word := range layer {
		collisions := uint32(word >> bitsPerWord)
		unique := uint32(word) &^ collisions
		layer[i] = p.placed<<bitsPerWord | uint64(unique)
		p.placed += uint64(bits.OnesCount32(unique))
	}
	p.layers = append(p.layers, layer)
	return nil
}

// scanUnplaced visits the keys that no layer holds.
func (p *PerfectHash) scanUnplaced(scan Scanner, visit func(key []uint64) error) error {
	return scan(func(keys []uint64) error {
		for ; len(keys) > 0; keys = keys[p.width:] {
			key := keys[:p.width]
			if _, placed := p.searchLayers(key); placed {
				continue
			}
			if err := visit(key); err != nil {
				return err
			}
		}
		return nil
	})
}

// locate gives the bit of a key in the layer with some number.
func locate(key []uint64, number int, layer []uint64) (word *uint64, bit uint64) {
	index, _ := bits.Mul64(Hash(key, uint64(number+1)), bitsPerWord*uint64(len(layer)))
	return &layer[index/bitsPerWord], 1 << (index % bitsPerWord)
}

// searchLayers gives the id of a key, if a layer holds it.
func (p *PerfectHash) searchLayers(key []uint64) (id uint64, placed bool) {
	for number, layer := range p.layers {
		word, bit := locate(key, number, layer)
		if *word&bit != 0 {
			inEarlierWords := *word >> bitsPerWord
			inThisWord := bits.OnesCount64(*word & (bit - 1))
			return inEarlierWords + uint64(inThisWord), true
		}
	}
	return 0, false
}

// Free releases the memory.
func (p *PerfectHash) Free() {
	for _, layer := range p.layers {
		arena.Free(p.rest.arena, layer)
	}
	p.rest.Free()
}

// Len is the number of distinct keys that the scans passed.
func (p *PerfectHash) Len() int {
	return int(p.placed) + p.rest.Len()
}

// Find writes the id of each key to ids.
func (p *PerfectHash) Find(keys, ids []uint64) {
	const prefetchedLayers = 2 // they hold most keys
	for number, layer := range p.layers[:min(prefetchedLayers, len(p.layers))] {
		for i := range ids {
			word, _ := locate(keys[i*p.width:(i+1)*p.width], number, layer)
			atomic.LoadUint64(word) // prefetch
		}
	}
	for i := range ids {
		key := keys[i*p.width : (i+1)*p.width]
		if id, placed := p.searchLayers(key); placed {
			ids[i] = id
			continue
		}
		p.rest.Find(key, ids[i:i+1])
		if ids[i] != Absent {
			ids[i] += p.placed
		}
	}
}
