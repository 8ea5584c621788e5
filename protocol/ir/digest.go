package ir

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
)

// Digest identifies what some terms compute. Equal digests mean equal functions of the digits, in any Graph.
type Digest [sha256.Size]byte

// Digest hashes the structure of the roots, ignoring the order of commutative operands.
func (g *Graph) Digest(roots ...Ref) Digest {
	digests := make([]Digest, g.Len())
	var text []byte
	for _, r := range g.Reachable(roots...) {
		t := &g.terms[r]
		text = binary.AppendVarint(binary.AppendVarint(append(text[:0], byte(t.Op)), t.Lo), t.Hi)
		args := t.Args
		switch t.Op {
		case Var:
			text = binary.AppendVarint(text, int64(t.Aux))
		case Table:
			for _, entry := range g.Entries(t) {
				text = binary.AppendVarint(text, entry)
			}
		case And, Or, Eq, Add, Mul:
			if bytes.Compare(digests[args[0]][:], digests[args[1]][:]) > 0 {
				args[0], args[1] = args[1], args[0]
			}
		}
		for _, a := range args[:t.Op.Arity()] {
			text = append(text, digests[a][:]...)
		}
		digests[r] = sha256.Sum256(text)
	}
	text = text[:0]
	for _, r := range roots {
		text = append(text, digests[r][:]...)
	}
	return sha256.Sum256(text)
}

// MovesDigest identifies the domains' sizes and every rule at every node, faults included.
func (p *Program) MovesDigest() Digest {
	moves := Program{Moves: p.Moves, Faults: p.Faults}
	terms := p.Digest(moves.Roots()...)
	text := binary.AppendUvarint(terms[:], uint64(len(p.Moves)))
	for _, size := range p.Sizes {
		text = binary.AppendUvarint(text, uint64(size))
	}
	return sha256.Sum256(text)
}
