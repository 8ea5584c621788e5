package bdd

import (
	"slices"

	"cleck/internal/base/limit"
)

// Set is a boolean function, read as the set of the assignments that satisfy it. The zero Set is no set at all: any
// use of it panics, like that of a released one.
type Set struct {
	manager *Manager
	handle  uint32 // an index into the handle table
	serial  uint64 // must be that of the handle
}

// handle is the one place outside the node table where an edge is kept between operations. The handles are thus the
// roots of a collection, which updates them as it moves nodes.
type handle struct {
	edge   edge   // zero while the handle is free
	serial uint64 // of the Set that it serves, or noSerial. No serial is given twice, so a stale Set never matches.
	owner  *Roots // nil for a temporary or a constant
}

const (
	noSerial       = 0
	bytesPerHandle = 80 // with its places in the lists, and the caller's copy of the Set
)

type handleTable struct {
	all         []handle
	free        []uint32 // indices into all
	temporaries []Set    // those not yet released, oldest first
	lastSerial  uint64
	memory      *limit.Account
}

func (t *handleTable) allocate() uint32 {
	if len(t.free) == 0 {
		t.grow()
	}
	index := t.free[len(t.free)-1]
	t.free = t.free[:len(t.free)-1]
	return index
}

func (t *handleTable) grow() {
	size := len(t.all) + len(t.all)/4 + 64
	if err := t.memory.Hold(int64(size) * bytesPerHandle); err != nil {
		limit.Stop(err)
	}
	for len(t.all) < size {
		t.free = append(t.free, uint32(len(t.all)))
		t.all = append(t.all, handle{})
	}
}

func (t *handleTable) release(index uint32) {
	t.all[index] = handle{edge: zero, serial: noSerial}
	t.free = append(t.free, index)
}

func (m *Manager) newSet(e edge, owner *Roots) Set {
	return m.fillHandle(m.handles.allocate(), e, owner)
}

func (m *Manager) fillHandle(index uint32, e edge, owner *Roots) Set {
	m.handles.lastSerial++
	serial := m.handles.lastSerial
	m.handles.all[index] = handle{edge: e, serial: serial, owner: owner}
	return Set{manager: m, handle: index, serial: serial}
}

func (m *Manager) newTemporary(e edge) Set {
	set := m.newSet(e, nil)
	m.handles.temporaries = append(m.handles.temporaries, set)
	return set
}

// edgeOf is the only way from a Set to its diagram. The edge is good until the next collection or reordering.
func (m *Manager) edgeOf(s Set) edge {
	switch {
	case s.manager == nil:
		panic("bdd: use of the zero Set")
	case s.manager != m:
		panic("bdd: use of a Set of another Manager")
	case int(s.handle) >= len(m.handles.all) || m.handles.all[s.handle].serial != s.serial:
		panic("bdd: use of a released Set")
	}
	return m.handles.all[s.handle].edge
}

// mustBeLive panics unless s is a Set of m that has not been released.
func (m *Manager) mustBeLive(s Set) { m.edgeOf(s) }

// Temporaries stands for the temporary Sets that are made from some moment on.
type Temporaries struct {
	manager *Manager
	after   uint64 // the last serial before that moment
}

// Temporaries returns the temporary Sets that will be made from this call on. It needs no closing: what it does not
// release is left to the Temporaries of the callers.
func (m *Manager) Temporaries() Temporaries {
	return Temporaries{manager: m, after: m.handles.lastSerial}
}

// Release releases all these temporaries. Older Sets, constants and Sets in Roots are not affected.
func (t Temporaries) Release() { t.ReleaseExcept() }

// ReleaseExcept is Release, but spares some Sets. They stay temporaries, so a later call may release them.
func (t Temporaries) ReleaseExcept(spared ...Set) {
	for _, set := range spared {
		t.manager.mustBeLive(set)
	}
	table := &t.manager.handles
	first := len(table.temporaries)
	for first > 0 && table.temporaries[first-1].serial > t.after {
		first--
	}
	remaining := table.temporaries[:first]
	for _, set := range table.temporaries[first:] {
		if slices.Contains(spared, set) {
			remaining = append(remaining, set)
		} else {
			table.release(set.handle)
		}
	}
	table.temporaries = remaining
}

// Roots owns Sets that no Temporaries release, such as those of a cache. They last until Release, or until the
// Manager is closed.
type Roots struct {
	manager *Manager
	handles []uint32
}

// NewRoots returns Roots that own nothing yet.
func (m *Manager) NewRoots() *Roots { return &Roots{manager: m} }

// Add returns a copy of a Set that belongs to r. The copy shares its nodes with the original.
func (r *Roots) Add(s Set) Set {
	owned := r.manager.newSet(r.manager.edgeOf(s), r)
	r.handles = append(r.handles, owned.handle)
	return owned
}

// Replace releases old, which must belong to r, and returns a copy of s that belongs to r.
func (r *Roots) Replace(old, s Set) Set {
	m := r.manager
	m.mustBeLive(old)
	if m.handles.all[old.handle].owner != r {
		panic("bdd: replacing a Set that belongs elsewhere")
	}
	return m.fillHandle(old.handle, m.edgeOf(s), r)
}

// Release releases all Sets that belong to r, which may then be used again.
func (r *Roots) Release() {
	for _, index := range r.handles {
		r.manager.handles.release(index)
	}
	r.handles = nil
}
