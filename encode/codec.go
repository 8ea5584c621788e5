// Package encode gives each configuration one key, and each ring one normal form.
//
// A node's variables form one mixed-radix number, its code. A key holds the codes of all nodes, either packed into
// bits or as one dense rank. Both kinds of key order configurations alike, so nothing that breaks ties by key
// depends on which is in use.
package encode

import (
	"cmp"
	"errors"
	"math/bits"

	"cleck/protocol"
)

// Key is a configuration as words, the least significant first.
type Key = []uint64

// Codec converts between configurations and keys.
type Codec struct {
	in      *protocol.Instance
	words   int
	bits    uint     // of one code in a packed key
	states  uint64   // of one node
	weights []uint64 // of each node's code in a rank; nil for packed keys
}

// Packed returns the Codec whose keys give each node just the bits that it needs.
func Packed(in *protocol.Instance) (*Codec, error) {
	states := in.NodeStates()
	if !states.IsUint64() {
		return nil, errors.New("the state of one node needs more than 64 bits")
	}
	c := &Codec{in: in, states: states.Uint64(), bits: uint(max(1, bits.Len64(states.Uint64()-1)))}
	c.words = (int(c.bits)*in.Ring.Size() + 63) / 64
	return c, nil
}

// Dense returns the Codec whose keys are one word: the rank among all configurations.
func Dense(in *protocol.Instance) (*Codec, error) {
	if !in.Configurations().IsUint64() {
		return nil, errors.New("there are more than 2^64 configurations")
	}
	c := &Codec{in: in, words: 1, states: in.NodeStates().Uint64(), weights: []uint64{1}}
	for range in.Ring.Size() - 1 {
		c.weights = append(c.weights, c.weights[len(c.weights)-1]*c.states)
	}
	return c, nil
}

// Words is the length of a key.
func (c *Codec) Words() int { return c.words }

// Code packs the digits of one node.
func (c *Codec) Code(digits []int) (code uint64) {
	for i, digit := range digits {
		code = code*uint64(c.in.Domains[i].Size()) + uint64(digit)
	}
	return code
}

// Digits is the inverse of Code.
func (c *Codec) Digits(code uint64, digits []int) {
	for i := len(digits) - 1; i >= 0; i-- {
		size := uint64(c.in.Domains[i].Size())
		digits[i], code = int(code%size), code/size
	}
}

// Codes unpacks a key into the code of each node.
func (c *Codec) Codes(key Key, codes []uint64) {
	if c.weights != nil {
		rank := key[0]
		for node := range codes {
			if rank|c.states < 1<<32 { // a narrow division is several times quicker
				codes[node], rank = uint64(uint32(rank)%uint32(c.states)), uint64(uint32(rank)/uint32(c.states))
			} else {
				codes[node], rank = rank%c.states, rank/c.states
			}
		}
		return
	}
	mask := ^uint64(0) >> (64 - c.bits)
	for node := range codes {
		word, shift := uint(node)*c.bits/64, uint(node)*c.bits%64
		code := key[word] >> shift
		if shift+c.bits > 64 {
			code |= key[word+1] << (64 - shift)
		}
		codes[node] = code & mask
	}
}

// Change adds to each word of key what turns a node's code from one value into another.
// Changes at different nodes add up, so a step is a sum of changes that were each worked out on a zero key.
func (c *Codec) Change(key Key, node int, from, to uint64) {
	if c.weights != nil {
		key[0] += (to - from) * c.weights[node]
		return
	}
	word, shift := uint(node)*c.bits/64, uint(node)*c.bits%64
	key[word] += to<<shift - from<<shift
	if shift+c.bits > 64 {
		key[word+1] += to>>(64-shift) - from>>(64-shift)
	}
}

// Key packs a configuration.
func (c *Codec) Key(config protocol.Config) Key {
	key := make(Key, c.words)
	for node, digits := range config {
		c.Change(key, node, 0, c.Code(digits))
	}
	return key
}

// Config is the inverse of Key.
func (c *Codec) Config(key Key) protocol.Config {
	config := c.in.NewConfig()
	codes := make([]uint64, len(config))
	c.Codes(key, codes)
	for node, code := range codes {
		c.Digits(code, config[node])
	}
	return config
}

// Compare orders keys of one length as the numbers that they are.
func Compare(a, b Key) int {
	for i := len(a) - 1; i >= 0; i-- {
		if a[i] != b[i] {
			return cmp.Compare(a[i], b[i])
		}
	}
	return 0
}
