package step

import (
	"cleck/encode"
	"cleck/protocol"
)

// Stepper looks at one configuration at a time, for one goroutine. Its MoveList is that of the loaded configuration.
type Stepper struct {
	MoveList
	circuits *Circuits
	cache    moveCache
	labeller labeller
	views    []view // of the loaded configuration, by node

	// Buffers:
	codes      []uint64    // by node
	sets       []*cacheSet // by node, where its view belongs
	firstSlots []int       // likewise, in the SharedMoves
	takenMasks []uint64
	moveCounts []uint64
	moveWords  []uint64   // what each move adds to one of those
	prefetched viewStatus // only keeps the compiler from dropping the reads in findSets
}

// NewStepper returns a Stepper with nothing loaded.
func (c *Circuits) NewStepper() *Stepper {
	nodes := len(c.nodes)
	s := &Stepper{
		MoveList:   c.newMoveList(),
		circuits:   c,
		cache:      c.newMoveCache(),
		views:      padded[view](nodes),
		moveWords:  padded[uint64](64),
		codes:      padded[uint64](nodes),
		firstSlots: padded[int](nodes),
		sets:       padded[*cacheSet](nodes),
	}
	s.key = padded[uint64](s.width)
	return s
}

// padded makes a slice that has its cache lines to itself. Go packs the small slices of all workers together otherwise.
func padded[T any](length int) []T {
	const margin = 8
	withMargins := make([]T, margin+length+margin)
	return withMargins[margin : margin+length]
}

// Load makes a key the current configuration. It returns a limit if that has too many steps to list.
func (s *Stepper) Load(key encode.Key) error {
	s.LoadMoves(key)
	return s.checkStepCount()
}

// LoadMoves is Load for a caller that puts a step together itself, with Moves and Fire, and lists none.
func (s *Stepper) LoadMoves(key encode.Key) {
	copy(s.key, key)
	s.readViews(key)
	if shared := s.circuits.shared; shared != nil && shared.lookUp(s.views, s.firstSlots) {
		s.moves = shared.moves
	} else {
		s.lookUpInCache()
		s.moves = s.cache.moves
	}
	s.modelError = false
	s.conflicts = conflicts{}
	enabled := s.enabled[:0]
	choices := noChoices
	for node := range s.views {
		v := &s.views[node]
		if v.moveCount > 0 {
			enabled = append(enabled, enabledNode{node: node, moveCount: int(v.moveCount), movesAt: int(v.movesAt)})
			s.conflicts.add(node, v.disturbance)
			choices = choices.withNode(int(v.moveCount))
		} else if v.status == erroneous {
			s.modelError = true
		}
	}
	s.enabled = enabled
	s.countSteps(choices)
}

// readViews puts the views of a key in s.views, as yet without their moves.
func (s *Stepper) readViews(key encode.Key) {
	codes := s.codes
	views := s.views[:len(codes)]
	circuits := s.circuits.nodes[:len(codes)]
	s.circuits.codec.Codes(key, codes)
	left := codes[len(codes)-1]
	for node, own := range codes {
		right := codes[0]
		if node+1 < len(codes) {
			right = codes[node+1]
		}
		v := &views[node]
		v.left = left & circuits[node].leftMask
		v.own = own
		v.right = right & circuits[node].rightMask
		left = own
	}
}

// lookUpInCache gives s.views their moves.
func (s *Stepper) lookUpInCache() {
	s.cache.maintain()
	s.findSets()
	for node, set := range s.sets {
		v := &s.views[node]
		entry := set.find(v)
		if entry == nil {
			s.cache.request(node, *v, set)
			s.cache.evaluateQueue(node)
			entry = &set[0]
		}
		v.viewMoves = entry.viewMoves
	}
}

// findSets puts the places of s.views in the cache in s.sets. It reads each set but has no branch that depends on one,
// so the processor fetches them all at once.
func (s *Stepper) findSets() {
	views := s.views
	sets := s.sets[:len(views)]
	var prefetched viewStatus
	for node := range views {
		v := &views[node]
		sets[node] = s.cache.setOf(node, v.left, v.own, v.right)
		prefetched |= sets[node][0].status
	}
	s.prefetched = prefetched
}

// WarmCache evaluates together the views of some configurations that are about to be loaded, at a fraction of what
// they would cost one by one. wanted picks them by position, and may be nil for all. Nothing is loaded afterwards.
func (s *Stepper) WarmCache(keys []uint64, wanted func(i int) bool) {
	cache := &s.cache
	if s.circuits.shared != nil || cache.misses == cache.missesAtWarming {
		return // the cache is not needed, or has been enough
	}
	cache.maintain()
	cache.missesAtWarming = cache.misses
	for i := range len(keys) / s.width {
		if wanted != nil && !wanted(i) {
			continue
		}
		s.readViews(keys[i*s.width : (i+1)*s.width])
		s.findSets()
		for node, set := range s.sets {
			if set.find(&s.views[node]) == nil {
				cache.request(node, s.views[node], set)
			}
		}
	}
	for node := range cache.nodes {
		cache.evaluateQueue(node)
	}
}

// FreeCache releases the memory of the Stepper's own cache. Nothing is loaded afterwards.
func (s *Stepper) FreeCache() { s.cache.free() }

// Moves lists the enabled moves, in the order of their nodes and rules. A rule is there once for each of its moves.
func (s *Stepper) Moves() []protocol.Activation {
	var moves []protocol.Activation
	for _, e := range s.enabled {
		for _, label := range s.labelsAt(e) {
			moves = append(moves, protocol.Activation{Node: e.node, Rule: ruleOf(label)})
		}
	}
	return moves
}

// Fire appends to some keys the one after a step, which is given as ascending positions in Moves.
func (s *Stepper) Fire(keys []uint64, positions []int) []uint64 {
	keys = append(keys, s.key...)
	next := keys[len(keys)-s.width:]
	enabled := s.enabled
	first := 0 // the position of the first move of enabled[0]
	for _, position := range positions {
		for position >= first+enabled[0].moveCount {
			first += enabled[0].moveCount
			enabled = enabled[1:]
		}
		addToEach(next, next, s.moves[s.differenceAt(enabled[0], position-first):][:s.width])
	}
	return keys
}

// MoveCounts says, for each step, how many nodes move in it.
func (s *Stepper) MoveCounts() []uint64 {
	var nodeArray [16][]uint64 // keeps the usual cases off the heap
	ones := s.moveWords[:0]
	onesByNode := nodeArray[:0]
	for _, e := range s.enabled {
		for len(ones) < e.moveCount {
			ones = append(ones, 1)
		}
		onesByNode = append(onesByNode, ones[:e.moveCount])
	}
	s.moveWords = ones
	return s.combine(&s.moveCounts, []uint64{0}, onesByNode)
}

// MayReach is a quick test that every successor passes: each node that differs there is enabled.
func (s *Stepper) MayReach(target encode.Key) bool {
	s.circuits.codec.Codes(target, s.codes)
	for node, v := range s.views {
		if v.own != s.codes[node] && v.moveCount == 0 {
			return false
		}
	}
	return true
}

// labelsOf lists the labels of a node's moves.
func (s *Stepper) labelsOf(node int) []uint64 {
	v := &s.views[node]
	return s.moves[v.movesAt:][:v.moveCount]
}
