// Package statespace lists the states of a scope, in RAM or through a store, and labels them with conditions.
//
// A state is a configuration, held as a key of package encode. Its level is its distance from where the scope starts.
// Its id is a number below the count of states, by which arrays and sets are indexed. Parents are never kept, and
// edges only where that is asked for and memory is to spare (edges.go). Otherwise they are made again.
//
// Ids, and the order of the states within a level, depend on the workers and the memory. No result may, so every choice
// between states goes by level and then by key.
package statespace

import (
	"cmp"
	"context"
	"sync/atomic"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/step"
	"cleck/internal/base/limit"
	"cleck/internal/base/store"
	"cleck/internal/logic/startset"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// maxDenseBits bounds scope all to 2^31 configurations, which is hours of work and gigabytes of arrays.
const maxDenseBits = 31

// Resources is what an Engine may use.
type Resources struct {
	Workers  int
	Memory   int64               // in bytes
	Store    *store.Store        // may be nil
	Progress func(status string) // may be nil
}

// Tuning holds thresholds that no result may depend on. Tests shrink them, to reach every path with a small model.
// A field that is 0 gets its usual value.
type Tuning struct {
	TableKeys        int // in the search's hash table; usually what the memory allows
	BloomBits        int // likewise
	BlockKeys        int // in one Block
	DeepFrames       int // the depth from which a depth-first search stops keeping successors
	MaxParallelStack int // the size of Tarjan's stack at which the workers leave a component to one of them
	LevelBatch       int // the new states for which OnLevel is called
	MinBatch         int // the fewest states that are expanded by a step.Batch
	EdgeBytes        int // the most that kept edges may take; usually what the memory allows
	SharedMoveBytes  int // likewise for shared moves; if it is set, even a small scope shares them

	// NoReduction has every step count as a reduced one. An early failure of closure may then be seen a level sooner.
	NoReduction bool
}

// Engine is what all phases of one check share: the compiled model, the workers, the memory and the store.
type Engine struct {
	System protocol.System
	Tuning Tuning
	Arena  *arena.Arena
	// OnLevel may be nil. It is called between the levels of a search, and an error from it ends the search.
	OnLevel func(*Listing) error
	// KeepEdges asks for the reduced steps to be kept, if there is room. That pays where several passes follow.
	KeepEdges bool

	// Explore sets these.
	Codec     *encode.Codec
	Width     int // the words of a key
	Workers   []*Worker
	program   *ir.Program // nil where the circuits are those of a family
	circuits  *step.Circuits
	denseKeys bool
	starts    *startset.Set // of a system that has a StartPredicate, once startSet has found it

	ctx       context.Context
	resources Resources
	store     *store.Store // that of the Resources, or a temporary one once memory runs out, or nil

	phase        atomic.Pointer[phase]
	interruption atomic.Pointer[error] // the limit, once ctx has ended
	stopProgress func()
}

// NewEngine returns an Engine, which the caller must close.
func NewEngine(ctx context.Context, system protocol.System, resources Resources, tuning Tuning) *Engine {
	tuning.DeepFrames = cmp.Or(tuning.DeepFrames, 1<<11)
	tuning.MaxParallelStack = cmp.Or(tuning.MaxParallelStack, 1<<16)
	e := &Engine{
		System:    system,
		Tuning:    tuning,
		ctx:       ctx,
		resources: resources,
		store:     resources.Store,
	}
	spillDir := ""
	if e.store != nil {
		spillDir = e.store.Dir()
	}
	e.Arena = arena.New(e.arenaBudget(), spillDir)
	e.BeginPhase("starting")
	e.stopProgress = e.startProgress()
	return e
}

// Close frees all that the Engine and its graphs hold, and removes a temporary store.
func (e *Engine) Close() error {
	e.stopProgress()
	e.Arena.Close()
	for _, worker := range e.Workers {
		if worker.cachedBatch != nil {
			worker.cachedBatch.Close()
			worker.cachedBatch = nil
		}
	}
	if e.circuits != nil {
		e.circuits.Close()
	}
	if e.store != nil && e.store.Temporary() {
		return e.store.Close()
	}
	return nil
}

// Explore lists the system's scope and labels it with some conditions. It fails with a *protocol.ModelError if a rule
// or a condition is a model error anywhere in scope. An Engine explores once. Where the scope is too large to list, the
// workers are still set up if they can be, for a caller that wants to try some runs.
func (e *Engine) Explore(conditions []*protocol.Condition) (*Graph, error) {
	if err := e.chooseCodec(); err != nil {
		return nil, err
	}
	template, err := e.familyTemplate(conditions)
	if err != nil {
		return nil, err
	}
	if template != nil {
		e.startWorkers(template.Circuits(e.System, e.Codec, e.denseKeys))
		return e.buildGraph(conditions)
	}
	program, err := e.System.LowerContext(e.ctx, conditions...)
	if err != nil {
		return nil, e.preferInterruption(err)
	}
	if err := e.compile(program); err != nil {
		return nil, err
	}
	return e.buildGraph(conditions)
}

// ExploreProgram is Explore for conditions that exist only in a program lowered from the system.
func (e *Engine) ExploreProgram(program *ir.Program) (*Graph, error) {
	if err := e.chooseCodec(); err != nil {
		return nil, err
	}
	if err := e.compile(program); err != nil {
		return nil, err
	}
	return e.buildGraph(nil)
}

// chooseCodec picks dense keys for a scope that has every configuration and can be listed, and packed keys otherwise.
func (e *Engine) chooseCodec() (err error) {
	if e.System.CoversAll() && !e.allIsTooLarge() {
		e.denseKeys = true
		e.Codec, err = encode.Dense(e.System.Instance)
		return err
	}
	e.Codec, err = encode.Packed(e.System.Instance)
	if err != nil {
		return limit.Errorf("%w, too many for the explicit engine", err)
	}
	return nil
}

func (e *Engine) allIsTooLarge() bool {
	return e.System.Configurations().BitLen() > maxDenseBits
}

// compile builds the circuits of a program, and the workers that run them.
func (e *Engine) compile(program *ir.Program) error {
	circuits, err := step.Compile(e.ctx, e.System, program, e.Codec, e.denseKeys)
	if limit.Reached(err) {
		return e.preferInterruption(limit.Errorf("the model is too large to compile: %w", err))
	}
	if err != nil {
		return err
	}
	e.program = program
	e.startWorkers(circuits)
	return nil
}

func (e *Engine) startWorkers(circuits *step.Circuits) {
	e.circuits = circuits
	e.Width = e.Codec.Words()
	for index := range e.resources.Workers {
		worker := &Worker{Index: index, Stepper: circuits.NewStepper(), batch: circuits.NewBatch()}
		if e.reusesMoves() {
			worker.cachedBatch = circuits.NewCachedBatch(e.sweepCacheBytes())
		}
		e.Workers = append(e.Workers, worker)
	}
	e.sizeMoveCaches(0)
}

// The memory is shared between the caches of moves and the arena.

func (e *Engine) moveCacheBudget() int64 { return e.resources.Memory / 16 }
func (e *Engine) arenaBudget() int64     { return e.resources.Memory - e.moveCacheBudget() }

// sweepCacheBytes is the part of the caches' budget in which each worker may keep moves for the next rings of a sweep.
func (e *Engine) sweepCacheBytes() int64 {
	const mostBytes = 32 << 20 // about what a processor's cache holds
	return min(e.moveCacheBudget()/2/int64(e.resources.Workers), mostBytes)
}

// hasLargeCircuits reports whether moves are worth keeping beyond a cache. A lookup costs some hundred gates.
func (e *Engine) hasLargeCircuits() bool {
	const minNodeGates = 700
	return e.circuits.NodeGates() >= minNodeGates
}

// moveBytes is what the moves of views may take in a scope of some size: what the states leave of the aim.
func (e *Engine) moveBytes(states int) int64 {
	const (
		bytesPerState     = 48 // the aim for everything together
		slotAndValueBytes = 16
		minSpareBytes     = 4
	)
	spareBytesPerState := max(bytesPerState-8*e.Width-slotAndValueBytes, minSpareBytes)
	budget := e.moveCacheBudget()
	if e.reusesMoves() {
		budget -= int64(len(e.Workers)) * e.sweepCacheBytes()
	}
	return min(int64(spareBytesPerState)*int64(states), budget)
}

// sizeMoveCaches lets the workers' caches of moves grow with the number of states.
func (e *Engine) sizeMoveCaches(states int) {
	const minCacheBytes = 4 << 20 // part of the fixed overhead
	e.circuits.SetCacheBytes(max(e.moveBytes(states)/int64(len(e.Workers)), minCacheBytes))
}

// canReduce reports whether the reduced steps are those of package step. If not, they are all steps.
func (e *Engine) canReduce() bool {
	return e.circuits.CanReduce() && !e.Tuning.NoReduction
}

// Branching is how many times more steps a state may have than one of a ring of eight. It is at least 1.
func (e *Engine) Branching() int {
	const usualNodes, mostNodes = 8, 24
	furtherNodes := min(max(e.System.Ring.Size(), usualNodes), mostNodes) - usualNodes
	switch e.System.Scheduler {
	case protocol.Distributed:
		return 1 << furtherNodes
	case protocol.LocallyCentral:
		return 1 << (furtherNodes * 2 / 3) // independent sets grow by the golden ratio
	}
	return 1
}

// NewWeighingChooser returns a Chooser that gives probabilities. The model must have a random choice.
func (e *Engine) NewWeighingChooser() *step.Chooser {
	return step.NewWeighingChooser(e.program)
}

// KeyAt returns the i-th of some keys that lie one after another.
func (e *Engine) KeyAt(keys []uint64, i int) encode.Key {
	return keys[i*e.Width : (i+1)*e.Width]
}
