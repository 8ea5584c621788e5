package keyset

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

// Perfect numbers a known set of keys from 0 without keeping them, in about a byte a key. It is a minimal perfect
// hash function after Limasset, Rizk, Chikhi and Peterlongo: each tier takes the keys that have a bit to themselves
// in it, and the few left at the end are kept whole. No two keys of the set share a number; others get any.
type Perfect struct {
	width int
	// In a word of a tier, the low half is the bits and the high half counts the bits before them.
	tiers  [][]uint64
	placed uint64
	rest   *Table
}

// NewPerfect numbers count distinct keys. Each call of scan must pass them all, in batches, from any goroutines.
func NewPerfect(a *arena.Arena, width, count int, scan func(visit func(keys []uint64) error) error) (*Perfect, error) {
	if count > math.MaxUint32 {
		return nil, ErrTooMany
	}
	p := &Perfect{width: width, rest: NewTable(a, width)}
	unplaced := func(visit func(key []uint64) error) error {
		return scan(func(keys []uint64) error {
			for ; len(keys) > 0; keys = keys[width:] {
				if _, placed := p.search(keys[:width], 0); !placed {
					if err := visit(keys[:width]); err != nil {
						return err
					}
				}
			}
			return nil
		})
	}
	const maxTiers = 8 // each leaves 39% of its keys, and costs a scan
	for left := count; left > count/100+8 && len(p.tiers) < maxTiers; left = count - int(p.placed) {
		tier, err := arena.Make[uint64](a, left/16+1)
		if err != nil {
			return nil, err
		}
		err = unplaced(func(key []uint64) error {
			// While a tier is built, the high half marks the bits that several keys want.
			if word, bit := position(key, len(p.tiers), tier); atomic.OrUint64(word, bit)&bit != 0 {
				atomic.OrUint64(word, bit<<32)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		for i, word := range tier {
			alone := uint32(word) &^ uint32(word>>32)
			tier[i] = p.placed<<32 | uint64(alone)
			p.placed += uint64(bits.OnesCount32(alone))
		}
		p.tiers = append(p.tiers, tier)
	}
	if err := p.rest.Reserve(count-int(p.placed)+1, 1); err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	return p, unplaced(func(key []uint64) error {
		mutex.Lock()
		defer mutex.Unlock()
		return p.rest.Add(key, make([]uint64, 1))
	})
}

func position(key []uint64, level int, tier []uint64) (word *uint64, bit uint64) {
	at, _ := bits.Mul64(Hash(key, uint64(level+1)), 32*uint64(len(tier)))
	return &tier[at/32], 1 << (at % 32)
}

func (p *Perfect) search(key []uint64, level int) (id uint64, placed bool) {
	for ; level < len(p.tiers); level++ {
		if word, bit := position(key, level, p.tiers[level]); *word&bit != 0 {
			return *word>>32 + uint64(bits.OnesCount64(*word&(bit-1))), true
		}
	}
	return 0, false
}

// Len is the number of keys.
func (p *Perfect) Len() int { return int(p.placed) + p.rest.Len() }

// Find writes the number of each key to ids.
func (p *Perfect) Find(keys, ids []uint64) {
	// A loop of its own lets the processor wait for the first tiers of all keys at once.
	for level, tier := range p.tiers[:min(2, len(p.tiers))] {
		for i := range ids {
			word, _ := position(keys[i*p.width:(i+1)*p.width], level, tier)
			atomic.LoadUint64(word)
		}
	}
	for i := range ids {
		key := keys[i*p.width : (i+1)*p.width]
		var placed bool
		if ids[i], placed = p.search(key, 0); !placed {
			if p.rest.Find(key, ids[i:i+1]); ids[i] != Absent {
				ids[i] += p.placed
			}
		}
	}
}
