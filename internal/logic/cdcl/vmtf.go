package cdcl

// Variable move-to-front (VMTF) is the focused mode's decision heuristic (Biere and Fröhlich). The variables form a
// queue; those of each conflict move to its end, and the last unassigned one is decided.
//
// The invariant, in focused mode: every variable after the cursor is assigned.

import "slices"

type vmtfQueue struct {
	links  []vmtfLink // by variable
	stamps []uint64   // by variable; they increase along the queue
	last   variable
	cursor variable
	clock  uint64   // the latest stamp
	sorted []uint64 // working space of bump
}

type vmtfLink struct {
	previous variable
	next     variable
}

// maxStamp lets a stamp and a variable share a word, which makes sorting by stamp fast.
const maxStamp = 1<<32 - 1

func newVMTFQueue() vmtfQueue {
	return vmtfQueue{last: noVariable, cursor: noVariable}
}

func (q *vmtfQueue) addVariable(v variable) {
	q.links = append(q.links, vmtfLink{})
	q.stamps = append(q.stamps, 0)
	q.enqueue(v)
	q.resetCursor()
}

func (q *vmtfQueue) resetCursor() {
	q.cursor = q.last
}

func (q *vmtfQueue) enqueue(v variable) {
	if q.clock == maxStamp {
		q.restamp()
	}
	q.clock++
	q.stamps[v] = q.clock
	q.links[v] = vmtfLink{previous: q.last, next: noVariable}
	if q.last != noVariable {
		q.links[q.last].next = v
	}
	q.last = v
}

func (q *vmtfQueue) dequeue(v variable) {
	link := q.links[v]
	if link.previous != noVariable {
		q.links[link.previous].next = link.next
	}
	if link.next != noVariable {
		q.links[link.next].previous = link.previous
	} else {
		q.last = link.previous
	}
	if q.cursor == v {
		q.cursor = link.previous
	}
}

// restamp makes the stamps small again, and keeps their order.
func (q *vmtfQueue) restamp() {
	q.clock = uint64(len(q.stamps))
	stamp := q.clock
	for v := q.last; v != noVariable; v = q.links[v].previous {
		q.stamps[v] = stamp
		stamp--
	}
}

// bump moves assigned variables to the end of the queue, and keeps their order among themselves.
func (q *vmtfQueue) bump(vars []variable) {
	q.sorted = q.sorted[:0]
	for _, v := range vars {
		q.sorted = append(q.sorted, q.stamps[v]<<32|uint64(v))
	}
	slices.Sort(q.sorted)
	for _, key := range q.sorted {
		v := variable(key)
		q.dequeue(v)
		q.enqueue(v)
	}
}

// noteUnassigned restores the invariant when literals lose their values.
func (q *vmtfQueue) noteUnassigned(lits []literal) {
	latest := uint64(0)
	if q.cursor != noVariable {
		latest = q.stamps[q.cursor]
	}
	for _, l := range lits {
		if stamp := q.stamps[l.variable()]; stamp > latest {
			latest = stamp
			q.cursor = l.variable()
		}
	}
}

// lastUnassigned returns the variable to decide, or noVariable.
func (q *vmtfQueue) lastUnassigned(values []truth) variable {
	v := q.cursor
	for v != noVariable && values[v.positive()] != unassigned {
		v = q.links[v].previous
	}
	q.cursor = v
	return v
}
