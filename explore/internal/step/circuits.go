// Package step turns keys into their successors and their conditions' values.
//
// The model runs as a circuit, on up to 256 configurations at once. All that a node can do follows from its view: its
// own code and what it reads of its neighbours'. Each worker caches the moves of recent views, as differences between keys.
package step

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/lanes"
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
	// CacheBytes is what each Stepper's cache may grow to. It may be raised at any time.
	CacheBytes atomic.Int64

	memory *arena.Arena // for the caches, which CacheBytes bounds
	system protocol.System
	codec  *encode.Codec
	rules  int
	nodes  []nodeCircuit
	// survey reads all codes. It gives whether anything is a model error, each node's guards, and the conditions.
	survey     *lanes.Program
	conditions int
}

// nodeCircuit reads the codes of a view. It gives the node's fault, and for each rule its guard and the next code.
type nodeCircuit struct {
	*lanes.Program
	leftMask, rightMask uint64 // the bits of the neighbours that it reads
}

// Compile builds the circuits of a program. It fails only where ctx ends, or they are too large.
func Compile(ctx context.Context, system protocol.System, program *ir.Program, codec *encode.Codec) (*Circuits, error) {
	c := &Circuits{memory: arena.New(math.MaxInt64, ""), system: system, codec: codec, rules: len(system.Model.Rules), conditions: len(program.Conditions)}
	return c, limit.Run(func() { c.build(ctx, program) })
}

// Close frees the caches of all Steppers.
func (c *Circuits) Close() { c.memory.Close() }

func (c *Circuits) build(ctx context.Context, program *ir.Program) {
	g, ring, size := aig.New(ctx, maxCircuitBytes), c.system.Ring, c.codec.CodeBits()
	inputs := g.Inputs(ring.Size() * size)
	codeOf := func(node int) []aig.Lit { return inputs[node*size : (node+1)*size] }
	var digits []aig.Word
	for node := range ring.Size() {
		for variable := range program.Sizes {
			from, to := c.codec.Field(variable)
			digits = append(digits, slices.Clip(codeOf(node)[from:to]))
		}
	}
	b, surveyed := blast.New(g, program, digits), []aig.Lit{aig.False}
	for node, moves := range program.Moves {
		outputs := []aig.Lit{b.Holds(program.Faults[node])}
		surveyed[0] = g.Or(surveyed[0], outputs[0])
		for _, move := range moves {
			outputs, surveyed = append(outputs, b.Holds(move.Guard)), append(surveyed, b.Holds(move.Guard))
			for variable, next := range move.Next {
				outputs = append(outputs, b.Word(next, 0, len(digits[variable]))...)
			}
		}
		limit.Poll(ctx)
		circuit := lanes.Compile(g, slices.Concat(codeOf(ring.Left(node)), codeOf(node), codeOf(ring.Right(node))), outputs)
		var left, right uint64
		for bit := range size {
			if circuit.Reads[bit] {
				left |= 1 << bit
			}
			if circuit.Reads[2*size+bit] {
				right |= 1 << bit
			}
		}
		c.nodes = append(c.nodes, nodeCircuit{circuit, left, right})
	}
	for _, condition := range program.Conditions {
		surveyed[0] = g.Or(surveyed[0], b.Holds(condition.Fault))
		surveyed = append(surveyed, b.Holds(condition.Value))
	}
	c.survey = lanes.Compile(g, inputs, surveyed)
}
