package step

import (
	"sync"
	"sync/atomic"

	"cleck/explore/internal/arena"
)

// sharedCache has the moves that any Stepper has worked out. Workers meet much the same views, and a run of a circuit
// costs as much as several lookups here.
//
// A view's hash picks one of its node's shards. Moves are copied in and out under the shard's mutex, so no Stepper
// holds on to any, and a shard may grow or be emptied whenever it is locked.
type sharedCache struct {
	width      int     // of a key
	shards     []shard // node after node
	shardBytes atomic.Int64
}

// shardsPerNode keeps workers from waiting for one another.
const shardsPerNode = 4

type shard struct {
	mutex sync.Mutex
	table viewTable // of one node, which is its node 0
	_     [64]byte  // keeps the mutexes on separate cache lines
}

func newSharedCache(memory *arena.Arena, nodes, width int) *sharedCache {
	c := &sharedCache{width: width, shards: make([]shard, nodes*shardsPerNode)}
	for i := range c.shards {
		c.shards[i].table = viewTable{memory: memory, maxBytes: &c.shardBytes, nodes: 1}
	}
	return c
}

func (c *sharedCache) setBytes(bytes int64) {
	c.shardBytes.Store(bytes / int64(len(c.shards)))
}

// hasMemory reports whether each shard may have a table of the least size.
func (c *sharedCache) hasMemory() bool {
	return c.shardBytes.Load() >= bytesOfSets(minSetsPerNode)
}

// shardOf takes the low bits of the hash, since the high ones pick the set.
func (c *sharedCache) shardOf(node int, v *view) *shard {
	return &c.shards[node*shardsPerNode+int(hashOfView(v.left, v.own, v.right)%shardsPerNode)]
}

// find returns the set where a view belongs, and its entry or nil. The caller holds the mutex.
func (s *shard) find(v *view) (*cacheSet, *view) {
	s.table.maintain()
	set := s.table.setOf(0, v.left, v.own, v.right)
	return set, set.find(v)
}

// fetch copies a view and its moves to a set of another table, and reports whether it had them.
func (c *sharedCache) fetch(node int, v *view, to *viewTable, set *cacheSet) bool {
	shard := c.shardOf(node, v)
	shard.mutex.Lock()
	defer shard.mutex.Unlock()
	_, entry := shard.find(v)
	if entry == nil {
		return false
	}
	to.copyFrom(&shard.table, *entry, set, c.width)
	return true
}

// publish takes in a view that has just been evaluated, with its moves from another table.
func (c *sharedCache) publish(node int, v *view, from *viewTable) {
	shard := c.shardOf(node, v)
	shard.mutex.Lock()
	defer shard.mutex.Unlock()
	set, entry := shard.find(v)
	if entry != nil {
		return // another worker came first
	}
	shard.table.misses++
	shard.table.copyFrom(from, *v, set, c.width)
}
