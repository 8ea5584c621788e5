// Package step turns keys into their successors and their conditions' values.
//
// The model runs as a circuit, on up to 256 configurations at once. A move is one rule firing at one node, and a step
// is the moves that the scheduler picks together. All moves of a node follow from its view: its own code, and what it
// reads of its neighbours'. Each worker caches the moves of recent views, as differences between keys.
package step

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/bitslice"
	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/blast"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// maxCircuitBytes is a thousand times what the bundled models need.
const maxCircuitBytes = 4 << 30

// Circuits is a system compiled. All its Steppers share it.
type Circuits struct {
	system     protocol.System
	codec      *encode.Codec
	rules      int
	conditions int

	nodes []nodeCircuit
	// ring reads the codes of all nodes. Its outputs are whether a rule or a condition is a model error, then each
	// node's guards, and then the conditions.
	ring *bitslice.Program

	cacheBytes  atomic.Int64
	cacheMemory *arena.Arena // has no budget of its own: cacheBytes bounds the caches
}

// nodeCircuit reads the codes of a node's left neighbour, of the node and of its right neighbour. Its outputs are
// whether a rule is a model error, and then for each rule its guard and the bits of the node's next code.
type nodeCircuit struct {
	program             *bitslice.Program
	leftMask, rightMask uint64 // the bits of the neighbours that it reads
}

// modelErrorOutput is the first output of both kinds of circuit.
const modelErrorOutput = 0

// nodeGuardOutput is where a node's circuit has the guard of a rule. The next code follows it.
func nodeGuardOutput(rule, codeBits int) int { return 1 + rule*(1+codeBits) }

func (c *Circuits) ringGuardOutput(node, rule int) int { return 1 + node*c.rules + rule }
func (c *Circuits) ringConditionOutput(condition int) int {
	return 1 + len(c.nodes)*c.rules + condition
}

// Compile builds the circuits of a program. It returns a limit where ctx ends or they are too large.
func Compile(ctx context.Context, system protocol.System, program *ir.Program, codec *encode.Codec) (*Circuits, error) {
	c := &Circuits{
		system:      system,
		codec:       codec,
		rules:       len(system.Model.Rules),
		conditions:  len(program.Conditions),
		cacheMemory: arena.New(math.MaxInt64, ""),
	}
	var buildErr error
	reached := limit.Run(func() {
		buildErr = c.build(ctx, program)
	})
	if reached != nil {
		return nil, reached
	}
	if buildErr != nil {
		return nil, buildErr
	}
	return c, nil
}

// SetCacheBytes says what each Stepper's cache may grow to. It may be called at any time.
func (c *Circuits) SetCacheBytes(bytes int64) { c.cacheBytes.Store(bytes) }

// Close frees the caches of all Steppers.
func (c *Circuits) Close() { c.cacheMemory.Close() }

// build must be called within limit.Run.
func (c *Circuits) build(ctx context.Context, program *ir.Program) error {
	ring := c.system.Ring
	graph := aig.New(ctx, maxCircuitBytes)
	codes := make([][]aig.Lit, ring.Size())
	var digits []aig.Word // by slot
	for node := range codes {
		codes[node] = graph.Inputs(c.codec.CodeBits())
		for variable := range program.Sizes {
			from, to := c.codec.Field(variable)
			digits = append(digits, slices.Clip(codes[node][from:to]))
		}
	}
	blaster := blast.New(graph, program, digits)

	anyModelError := aig.False
	var guards []aig.Lit
	for node, moves := range program.Moves {
		modelError := blaster.Holds(program.Faults[node])
		anyModelError = graph.Or(anyModelError, modelError)
		outputs := []aig.Lit{modelError}
		for _, move := range moves {
			guard := blaster.Holds(move.Guard)
			guards = append(guards, guard)
			outputs = append(outputs, guard)
			for variable, next := range move.Next {
				outputs = append(outputs, blaster.Word(next, 0, len(digits[variable]))...)
			}
		}
		limit.Poll(ctx)
		inputs := slices.Concat(codes[ring.Left(node)], codes[node], codes[ring.Right(node)])
		circuit, err := compileNode(graph, inputs, outputs)
		if err != nil {
			return err
		}
		c.nodes = append(c.nodes, circuit)
	}

	var conditions []aig.Lit
	for _, condition := range program.Conditions {
		anyModelError = graph.Or(anyModelError, blaster.Holds(condition.Fault))
		conditions = append(conditions, blaster.Holds(condition.Value))
	}
	outputs := slices.Concat([]aig.Lit{anyModelError}, guards, conditions)
	var err error
	c.ring, err = bitslice.Compile(graph, slices.Concat(codes...), outputs)
	return err
}

// compileNode fails if the outputs read more than the three codes that are its inputs. So a node's moves follow from
// its view, which the cache relies on.
func compileNode(graph *aig.Graph, inputs, outputs []aig.Lit) (nodeCircuit, error) {
	program, err := bitslice.Compile(graph, inputs, outputs)
	if err != nil {
		return nodeCircuit{}, err
	}
	circuit := nodeCircuit{program: program}
	codeBits := len(inputs) / 3
	for bit := range codeBits {
		if program.Reads[bit] {
			circuit.leftMask |= 1 << bit
		}
		if program.Reads[2*codeBits+bit] {
			circuit.rightMask |= 1 << bit
		}
	}
	return circuit, nil
}
