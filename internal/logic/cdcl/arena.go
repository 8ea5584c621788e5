package cdcl

// All clauses of two or more literals lie end to end in one slice, the arena, each a short header followed by its
// literals. So visiting a clause costs one cache miss, and Go's garbage collector has no pointers to follow.
//
// A clause never changes its size: to shorten one is to add another and to flag the first as garbage.

import (
	"iter"
	"math"
)

// arena holds the clauses. Its headers are typed as literals so that a clause's literals are simply a subslice.
type arena []literal

// clauseRef is where a clause starts in the arena. It is valid until the next collectGarbage.
type clauseRef uint32

const noClause clauseRef = math.MaxUint32

// maxArenaWords leaves a bit of a clauseRef free for the watches, and room to grow until the next look at the limits.
const maxArenaWords = 1<<31 - 1<<28

// The words of a header.
const (
	sizeWord   = iota
	searchWord // the position at which the last search for a new watch ended
	flagsWord  // the flags, and above them the glue
	headerWords
)

// firstUnwatched is the position of the literal after the two watched ones.
const firstUnwatched = 2

// clauseFlag is a property of a clause.
type clauseFlag = literal

const (
	redundant          clauseFlag = 1 << iota // it was learned, and may be forgotten
	garbage                                   // it is no longer part of the formula
	usedLately                                // it took part in a conflict since the last reduction
	usedEarlier                               // it did so between the last two reductions
	triedVivification                         // vivification has had its turn with it
	checkedSubsumption                        // the clauses that it subsumes have been looked for

	irredundant clauseFlag = 0 // the absence of flags

	glueShift = 8
	maxGlue   = 1<<(32-glueShift) - 1
)

func (a *arena) add(lits []literal, flags clauseFlag, glue int) clauseRef {
	ref := clauseRef(len(*a))
	*a = append(*a, literal(len(lits)), firstUnwatched, flags)
	*a = append(*a, lits...)
	a.setGlue(ref, glue)
	return ref
}

func (a arena) size(ref clauseRef) int {
	return int(a[ref+sizeWord])
}

func (a arena) literals(ref clauseRef) []literal {
	start := int(ref) + headerWords
	return a[start : start+a.size(ref)]
}

// has reports whether a clause has any of some flags.
func (a arena) has(ref clauseRef, flags clauseFlag) bool {
	return a[ref+flagsWord]&flags != 0
}

func (a arena) flags(ref clauseRef) clauseFlag {
	return a[ref+flagsWord] & (1<<glueShift - 1)
}

func (a arena) set(ref clauseRef, flags clauseFlag) {
	a[ref+flagsWord] |= flags
}

func (a arena) unset(ref clauseRef, flags clauseFlag) {
	a[ref+flagsWord] &^= flags
}

// glue is the fewest decision levels, less one, that a redundant clause has been seen to span: its literal block
// distance (LBD). The lower it is, the more useful the clause tends to be.
func (a arena) glue(ref clauseRef) int {
	return int(a[ref+flagsWord] >> glueShift)
}

func (a arena) setGlue(ref clauseRef, glue int) {
	a[ref+flagsWord] = a.flags(ref) | literal(min(glue, maxGlue))<<glueShift
}

// clauses yields each clause that is not garbage, oldest first, including those added meanwhile. The loop's body may
// overwrite the clause that it was given.
func (s *Solver) clauses() iter.Seq[clauseRef] {
	return func(yield func(clauseRef) bool) {
		for next := 0; next < len(s.arena); {
			ref := clauseRef(next)
			next += headerWords + s.arena.size(ref)
			s.spend(1)
			if !s.arena.has(ref, garbage) && !yield(ref) {
				return
			}
		}
	}
}
