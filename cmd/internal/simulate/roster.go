package simulate

// roster orders the nodes in three stretches: those that the current round waits for, the other enabled ones, and
// the disabled ones. A node changes stretch in constant time, and a new round only moves a boundary.
type roster struct {
	members, position []int
	owed, active      int // where the first two stretches end
}

func newRoster(n int) roster {
	r := roster{members: make([]int, n), position: make([]int, n)}
	for node := range n {
		r.members[node], r.position[node] = node, node
	}
	return r
}

func (r *roster) enabled() int { return r.active }

func (r *roster) startRound() { r.owed = r.active }

// release tells the round not to wait for a node any longer.
func (r *roster) release(node int) {
	if r.position[node] < r.owed {
		r.owed--
		r.place(node, r.owed)
	}
}

func (r *roster) setEnabled(node int, enabled bool) {
	switch was := r.position[node] < r.active; {
	case enabled && !was:
		r.place(node, r.active)
		r.active++
	case was && !enabled:
		r.release(node)
		r.active--
		r.place(node, r.active)
	}
}

func (r *roster) place(node, at int) {
	other, from := r.members[at], r.position[node]
	r.members[at], r.members[from] = node, other
	r.position[other], r.position[node] = from, at
}
