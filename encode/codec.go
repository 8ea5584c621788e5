// Package encode gives each configuration one key, and each ring one normal form.
//
// A node's code is the digits of its variables side by side, each in as few bits as its domain needs, the first
// lowest. A packed key is the codes of the nodes side by side in the same way. Where a domain's size is no power of 2,
// some packed keys stand for no configuration. A dense key leaves no such gaps: it is the rank of the packed key among
// those of all configurations. So both kinds of key order configurations alike.
package encode

import (
	"cmp"
	"errors"
	"math"
	"math/bits"

	"cleck/protocol"
)

const (
	wordBits = 64
	// maxRankBits bounds a dense key, which lets unpackDense divide by multiplying.
	maxRankBits = 32
)

// Key is a configuration as words, the least significant first.
type Key = []uint64

// Codec converts between configurations and keys.
type Codec struct {
	in      *protocol.Instance
	words   int
	offsets []uint // the bit at which each variable starts in a code, and last the length of a code

	// A dense key is a number whose base is the number of states of a node, with one place for each node.
	dense       bool
	placeValues []uint64 // by node
	stateCodes  []uint64 // the code of each state of a node, in ascending order
	reciprocal  uint64   // 2^64 divided by the base, rounded up
}

// Packed returns the Codec of packed keys.
func Packed(in *protocol.Instance) (*Codec, error) {
	c := &Codec{in: in, offsets: []uint{0}}
	for variable, domain := range in.Domains {
		width := uint(bits.Len(uint(domain.Size() - 1)))
		c.offsets = append(c.offsets, c.offsets[variable]+width)
	}
	if c.CodeBits() > wordBits {
		return nil, errors.New("the state of one node needs more than 64 bits")
	}
	keyBits := c.CodeBits() * in.Ring.Size()
	c.words = max(1, (keyBits+wordBits-1)/wordBits)
	return c, nil
}

// Dense returns the Codec of dense keys, which are one word.
func Dense(in *protocol.Instance) (*Codec, error) {
	if in.Configurations().BitLen() > maxRankBits {
		return nil, errors.New("there are 2^32 configurations or more")
	}
	c, err := Packed(in)
	if err != nil {
		return nil, err
	}
	base := in.NodeStates().Uint64()
	c.dense = true
	c.words = 1
	c.reciprocal = math.MaxUint64/base + 1

	digits := make([]int, len(in.Domains))
	for state := range int(base) {
		rest := state
		for variable, domain := range in.Domains {
			digits[variable] = rest % domain.Size()
			rest /= domain.Size()
		}
		c.stateCodes = append(c.stateCodes, c.Code(digits))
	}
	placeValue := uint64(1)
	for range in.Ring.Size() {
		c.placeValues = append(c.placeValues, placeValue)
		placeValue *= base
	}
	return c, nil
}

// Words is the length of a key.
func (c *Codec) Words() int {
	return c.words
}

// CodeBits is the length of a code.
func (c *Codec) CodeBits() int {
	return int(c.offsets[len(c.offsets)-1])
}

// Field says which bits of a code hold a variable: from the first, up to but not including the second.
func (c *Codec) Field(variable int) (from, to int) {
	return int(c.offsets[variable]), int(c.offsets[variable+1])
}

// Code packs the digits of one node.
func (c *Codec) Code(digits []int) (code uint64) {
	for variable, digit := range digits {
		code |= uint64(digit) << c.offsets[variable]
	}
	return code
}

// digit takes the digit of one variable out of a code.
func (c *Codec) digit(code uint64, variable int) uint64 {
	return lowBits(code, c.offsets[variable+1]) >> c.offsets[variable]
}

func lowBits(x uint64, count uint) uint64 {
	return x & (1<<count - 1)
}

// locate gives the word of a packed key, and the bit in it, at which a node's code starts.
// The code may run on into the next word.
func locate(node int, codeBits uint) (word, shift uint) {
	start := uint(node) * codeBits
	return start / wordBits, start % wordBits
}

// Codes unpacks a key into the code of each node.
func (c *Codec) Codes(key Key, codes []uint64) {
	if c.dense {
		c.unpackDense(key[0], codes)
		return
	}
	codeBits := uint(c.CodeBits())
	for node := range codes {
		word, shift := locate(node, codeBits)
		code := key[word] >> shift
		if shift+codeBits > wordBits {
			code |= key[word+1] << (wordBits - shift)
		}
		codes[node] = lowBits(code, codeBits)
	}
}

func (c *Codec) unpackDense(rank uint64, codes []uint64) {
	base := uint64(len(c.stateCodes))
	for node := range codes {
		// The high word of the product is rank/base exactly, since both are below 2^32.
		quotient, _ := bits.Mul64(rank, c.reciprocal)
		state := rank - quotient*base
		codes[node] = c.stateCodes[state]
		rank = quotient
	}
}

// Change adds to each word of key what turns a node's code from one value into another. Each word wraps around on its
// own, without a carry. Changes at different nodes therefore add up, and a step is a sum of changes that were each
// worked out on a zero key.
func (c *Codec) Change(key Key, node int, from, to uint64) {
	if c.dense {
		placeValue := c.placeValues[node]
		for variable, domain := range c.in.Domains {
			difference := c.digit(to, variable) - c.digit(from, variable)
			key[0] += difference * placeValue
			placeValue *= uint64(domain.Size())
		}
		return
	}
	codeBits := uint(c.CodeBits())
	word, shift := locate(node, codeBits)
	key[word] += (to << shift) - (from << shift)
	if shift+codeBits > wordBits {
		inFirstWord := wordBits - shift
		key[word+1] += (to >> inFirstWord) - (from >> inFirstWord)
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
		for variable := range config[node] {
			config[node][variable] = int(c.digit(code, variable))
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
