package ir

import (
	"context"
	"slices"
)

// Graph holds terms. Its methods simplify as they build, and equal terms share a Ref.
// Building is for one goroutine; a finished Graph may be read by many.
type Graph struct {
	terms []Term // by Ref
	// buckets is a hash table of the terms, with linear probing. With keys this wide it is quicker than a map.
	// Its length is a power of 2, and it is at most half full.
	buckets []bucket

	tables       [][]int64        // the entries of Table terms, by Aux
	tableNumbers map[string]int32 // the index in tables of each list of entries, written as varints
}

// bucket is a Ref plus one, so that a new table is all emptyBucket.
type bucket int32

const emptyBucket bucket = 0

func bucketOf(r Ref) bucket {
	return bucket(r + 1)
}

func (b bucket) ref() Ref {
	return Ref(b - 1)
}

// NewGraph returns a Graph that holds False and True.
func NewGraph() *Graph {
	g := &Graph{buckets: make([]bucket, 64), tableNumbers: map[string]int32{}}
	g.Const(0)
	g.Const(1)
	return g
}

// Len is the number of terms. Refs run from 0 to Len-1.
func (g *Graph) Len() int {
	return len(g.terms)
}

// Term returns a term, which the caller must not change.
func (g *Graph) Term(r Ref) *Term {
	return &g.terms[r]
}

// Entries returns the values of a Table term, one for each value of its operand.
func (g *Graph) Entries(t *Term) []int64 {
	return g.tables[t.Aux]
}

// Reachable lists the terms that the roots depend on, themselves included, operands first.
func (g *Graph) Reachable(roots ...Ref) []Ref {
	used := make([]bool, len(g.terms))
	for _, r := range roots {
		used[r] = true
	}
	// Operands have smaller Refs, so one pass downwards finds them all.
	var refs []Ref
	for r := Ref(len(g.terms) - 1); r >= 0; r-- {
		if used[r] {
			refs = append(refs, r)
			for _, operand := range g.terms[r].Operands() {
				used[operand] = true
			}
		}
	}
	slices.Reverse(refs)
	return refs
}

// Import copies the terms of another Graph, whose slots mean the same. It returns the Ref that each has here.
func (g *Graph) Import(from *Graph) []Ref {
	refs, _ := g.ImportContext(context.Background(), from) // that context never ends
	return refs
}

// ImportContext is [Graph.Import], but gives up soon after ctx ends, and returns its [context.Cause].
func (g *Graph) ImportContext(ctx context.Context, from *Graph) ([]Ref, error) {
	const pollInterval = 4096
	refs := make([]Ref, from.Len())
	for r, t := range from.terms {
		pollDue := r%pollInterval == 0 || t.Op == Table // one table can be as much work as many terms
		if pollDue && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		a, b, c := refs[t.Args[0]], refs[t.Args[1]], refs[t.Args[2]]
		switch t.Op {
		case Const, Var:
			refs[r] = g.intern(t)
		case Table:
			entries := from.Entries(&t)
			operandLo := from.terms[t.Args[0]].Lo
			refs[r] = g.Map(a, func(x int64) int64 { return entries[x-operandLo] })
		case And:
			refs[r] = g.And(a, b)
		case Or:
			refs[r] = g.Or(a, b)
		case Eq:
			refs[r] = g.Eq(a, b)
		default:
			refs[r] = g.build(t.Op, [3]Ref{a, b, c}, t.Lo, t.Hi)
		}
	}
	return refs, nil
}

// intern returns the Ref of a term, and adds the term if it is new. One whose bounds meet becomes a constant.
func (g *Graph) intern(t Term) Ref {
	if t.Lo == t.Hi {
		t = Term{Op: Const, Lo: t.Lo, Hi: t.Hi}
	}
	b := g.findBucket(&t)
	if *b != emptyBucket {
		return b.ref()
	}
	r := Ref(len(g.terms))
	g.terms = append(g.terms, t)
	*b = bucketOf(r)
	if 2*len(g.terms) > len(g.buckets) {
		g.growBuckets()
	}
	return r
}

func (g *Graph) growBuckets() {
	g.buckets = make([]bucket, 4*len(g.buckets))
	for r := range g.terms {
		*g.findBucket(&g.terms[r]) = bucketOf(Ref(r))
	}
}

// findBucket returns the bucket that holds a term, or the empty one where it belongs.
func (g *Graph) findBucket(t *Term) *bucket {
	const multiplier = 0x9e3779b97f4a7c15 // Fibonacci hashing, which mixes best into the high bits
	hash := uint64(t.Op) ^ uint64(t.Lo)<<8
	for _, field := range [4]Ref{t.Args[0], t.Args[1], t.Args[2], Ref(t.Aux)} {
		hash = (hash ^ hash>>32 ^ uint64(field)) * multiplier
	}
	mask := uint64(len(g.buckets) - 1)
	for i := hash >> 32; ; i++ {
		b := &g.buckets[i&mask]
		if *b == emptyBucket || g.terms[b.ref()] == *t {
			return b
		}
	}
}
