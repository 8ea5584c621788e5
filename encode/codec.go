// Package encode gives each configuration one key, and each ring one normal form.
//
// A node's code is the digits of its variables side by side, each in as few bits as its domain needs, the first
// lowest. A packed key is the codes side by side in the same way. A dense key is the rank of the packed one among
// all configurations, so both order configurations alike.
package encode

import (
	"cmp"
	"errors"
	"math"
	"math/bits"

	"cleck/protocol"
)

// Key is a configuration as words, the least significant first.
type Key = []uint64

// Codec converts between configurations and keys.
type Codec struct {
	in      *protocol.Instance
	words   int
	offsets []uint // where each variable starts in a code, and then the bits of a code

	// For dense keys:
	weights []uint64 // of each node in a rank
	codes   []uint64 // by the rank of a node's state
	inverse uint64   // 2^64 over the states of a node, rounded up, to divide by multiplying
}

// Packed returns the Codec of packed keys.
func Packed(in *protocol.Instance) (*Codec, error) {
	c := &Codec{in: in, offsets: []uint{0}}
	for i, d := range in.Domains {
		c.offsets = append(c.offsets, c.offsets[i]+uint(bits.Len(uint(d.Size()-1))))
	}
	if c.CodeBits() > 64 {
		return nil, errors.New("the state of one node needs more than 64 bits")
	}
	c.words = max(1, (c.CodeBits()*in.Ring.Size()+63)/64)
	return c, nil
}

// Dense returns the Codec of dense keys, which are one word.
func Dense(in *protocol.Instance) (*Codec, error) {
	if in.Configurations().BitLen() > 32 {
		return nil, errors.New("there are 2^32 configurations or more")
	}
	c, err := Packed(in)
	if err != nil {
		return nil, err
	}
	states, digits := in.NodeStates().Uint64(), make([]int, len(in.Domains))
	for rank := range int(states) {
		for i, d := range in.Domains {
			digits[i], rank = rank%d.Size(), rank/d.Size()
		}
		c.codes = append(c.codes, c.Code(digits))
	}
	c.words, c.inverse, c.weights = 1, math.MaxUint64/states+1, []uint64{1}
	for node := range in.Ring.Size() - 1 {
		c.weights = append(c.weights, c.weights[node]*states)
	}
	return c, nil
}

// Words is the length of a key.
func (c *Codec) Words() int { return c.words }

// CodeBits is the length of a code.
func (c *Codec) CodeBits() int { return int(c.offsets[len(c.offsets)-1]) }

// Field says which bits of a code hold a variable.
func (c *Codec) Field(variable int) (from, to int) {
	return int(c.offsets[variable]), int(c.offsets[variable+1])
}

// Code packs the digits of one node.
func (c *Codec) Code(digits []int) (code uint64) {
	for i, digit := range digits {
		code |= uint64(digit) << c.offsets[i]
	}
	return code
}

func (c *Codec) digit(code uint64, variable int) uint64 {
	return code & (1<<c.offsets[variable+1] - 1) >> c.offsets[variable]
}

// Codes unpacks a key into the code of each node.
func (c *Codec) Codes(key Key, codes []uint64) {
	if c.weights != nil {
		rank, states := key[0], uint64(len(c.codes))
		for node := range codes {
			quotient, _ := bits.Mul64(rank, c.inverse) // exact, since both numbers are below 2^32
			codes[node], rank = c.codes[rank-quotient*states], quotient
		}
		return
	}
	size := uint(c.CodeBits())
	for node := range codes {
		word, shift := uint(node)*size/64, uint(node)*size%64
		code := key[word] >> shift
		if shift+size > 64 {
			code |= key[word+1] << (64 - shift)
		}
		codes[node] = code & (1<<size - 1)
	}
}

// Change adds to each word of key what turns a node's code from one value into another.
// Changes at different nodes add up, so a step is a sum of changes that were each worked out on a zero key.
func (c *Codec) Change(key Key, node int, from, to uint64) {
	if c.weights != nil {
		weight := c.weights[node]
		for i, d := range c.in.Domains {
			key[0] += (c.digit(to, i) - c.digit(from, i)) * weight
			weight *= uint64(d.Size())
		}
		return
	}
	size := uint(c.CodeBits())
	word, shift := uint(node)*size/64, uint(node)*size%64
	key[word] += to<<shift - from<<shift
	if shift+size > 64 {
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
		for i := range config[node] {
			config[node][i] = int(c.digit(code, i))
		}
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
