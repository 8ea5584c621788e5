package step

import (
	"slices"

	"cleck/encode"
	"cleck/protocol"
)

// Stepper looks at one configuration at a time, for one goroutine.
// It lists steps in a fixed order, and what it returns is valid until its next call of the same method.
type Stepper struct {
	circuits  *Circuits
	scheduler scheduler
	width     int // of a key
	cache     moveCache
	labeller  labeller

	// The loaded configuration:
	key        encode.Key
	views      []view // by node
	enabled    []int  // nodes
	stepCount  int
	modelError bool

	// Buffers:
	codes       []uint64    // by node
	sets        []*cacheSet // by node, where its view belongs
	differences [][]uint64  // by enabled node
	successors  []uint64
	takenMasks  []uint64
	prefetched  viewStatus // only keeps the compiler from dropping the reads in findViews
}

// NewStepper returns a Stepper with nothing loaded.
func (c *Circuits) NewStepper() *Stepper {
	nodes := len(c.nodes)
	width := c.codec.Words()
	return &Stepper{
		circuits:    c,
		scheduler:   schedulers[c.system.Scheduler],
		width:       width,
		cache:       moveCache{circuits: c, nodes: nodes, queues: padded[[]view](nodes)},
		key:         padded[uint64](width),
		views:       padded[view](nodes),
		enabled:     padded[int](nodes),
		codes:       padded[uint64](nodes),
		sets:        padded[*cacheSet](nodes),
		differences: padded[[]uint64](nodes),
	}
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
	if s.stepCount > maxSteps {
		return ErrTooManySteps
	}
	return nil
}

// LoadMoves is Load for a caller that puts a step together itself, with Moves and Fire, and lists none.
func (s *Stepper) LoadMoves(key encode.Key) {
	s.cache.maintain()
	copy(s.key, key)
	s.findViews(key)
	s.modelError = false
	enabled := s.enabled[:0]
	choices := noChoices
	for node, set := range s.sets {
		entry := set.find(&s.views[node])
		if entry == nil {
			s.cache.enqueue(node, s.views[node], set)
			s.cache.evaluateQueue(node)
			entry = &set[0]
		}
		s.views[node] = *entry
		if entry.moveCount > 0 {
			enabled = append(enabled, node)
			choices = choices.withNode(int(entry.moveCount))
		} else if entry.status == erroneous {
			s.modelError = true
		}
	}
	s.enabled = enabled
	s.stepCount = choices.steps(s.scheduler)
}

// findViews puts the views of a key, as yet without their moves, in s.views, and their places in the cache in s.sets.
// It reads each set but has no branch that depends on one, so the processor fetches them all at once.
func (s *Stepper) findViews(key encode.Key) {
	codes := s.codes
	views := s.views[:len(codes)]
	sets := s.sets[:len(codes)]
	circuits := s.circuits.nodes[:len(codes)]
	s.circuits.codec.Codes(key, codes)
	left := codes[len(codes)-1]
	var prefetched viewStatus
	for node, own := range codes {
		right := codes[0]
		if node+1 < len(codes) {
			right = codes[node+1]
		}
		v := &views[node]
		v.left = left & circuits[node].leftMask
		v.own = own
		v.right = right & circuits[node].rightMask
		sets[node] = s.cache.setOf(node, v.left, own, v.right)
		prefetched |= sets[node][0].status
		left = own
	}
	s.prefetched = prefetched
}

// WarmCache evaluates together the views of some configurations that are about to be loaded, at a fraction of what
// they would cost one by one. wanted picks them by position, and may be nil for all. Nothing is loaded afterwards.
func (s *Stepper) WarmCache(keys []uint64, wanted func(i int) bool) {
	cache := &s.cache
	if cache.misses == cache.missesAtWarming {
		return // the cache has been enough
	}
	cache.maintain()
	cache.missesAtWarming = cache.misses
	for i := range len(keys) / s.width {
		if wanted != nil && !wanted(i) {
			continue
		}
		s.findViews(keys[i*s.width : (i+1)*s.width])
		for node, set := range s.sets {
			if set.find(&s.views[node]) == nil {
				cache.enqueue(node, s.views[node], set)
			}
		}
	}
	for node := range cache.nodes {
		cache.evaluateQueue(node)
	}
}

// HasModelError reports whether a rule is a model error here. The steps are then meaningless.
func (s *Stepper) HasModelError() bool { return s.modelError }

// StepCount is the number of choices that the scheduler has; 0 is a deadlock.
func (s *Stepper) StepCount() int { return s.stepCount }

// Successors lists the key after each step.
func (s *Stepper) Successors() []uint64 {
	s.differences = s.differences[:0]
	for _, node := range s.enabled {
		s.differences = append(s.differences, s.differencesOf(node))
	}
	return s.combine(&s.successors, s.key, s.differences)
}

// Moves lists the enabled moves, in the order of their nodes.
func (s *Stepper) Moves() []protocol.Activation {
	var moves []protocol.Activation
	for _, node := range s.enabled {
		for _, rule := range s.rulesOf(node) {
			moves = append(moves, protocol.Activation{Node: node, Rule: int(rule)})
		}
	}
	return moves
}

// Fire appends to some keys the one after a step, which must be made of enabled moves.
func (s *Stepper) Fire(keys []uint64, step protocol.Step) []uint64 {
	keys = append(keys, s.key...)
	next := keys[len(keys)-s.width:]
	for _, move := range step {
		position := slices.Index(s.rulesOf(move.Node), uint64(move.Rule))
		addToEach(next, next, s.differencesOf(move.Node)[position*s.width:][:s.width])
	}
	return keys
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

// rulesOf lists the rules that are enabled at a node.
func (s *Stepper) rulesOf(node int) []uint64 {
	v := &s.views[node]
	return s.cache.moves[v.movesAt:][:v.moveCount]
}

// differencesOf lists what each move of a node adds to a key.
func (s *Stepper) differencesOf(node int) []uint64 {
	v := &s.views[node]
	count := int(v.moveCount)
	return s.cache.moves[int(v.movesAt)+count:][:count*s.width]
}
