package step

import (
	"context"
	"errors"
	"slices"

	"cleck/encode"
	"cleck/internal/logic/blast"
	"cleck/protocol"
)

// Template is the gates of a model for every order of the ids 1..n, which are inputs of each circuit. It never changes,
// so goroutines may share it.
type Template struct {
	gates  gates
	sweep  *Sweep
	shapes []nodeShape // by node; nil unless each has one
}

// Unknown ids cost gates, and every state pays for those. These bound a Template by what one ring takes alone.
const (
	maxTermGrowth = 4
	maxGateGrowth = 1.5
	// smallCircuit is so few terms or gates that a state costs more than they do.
	smallCircuit = 2048
)

var errTemplateTooLarge = errors.New("the circuits are too large with the ids as inputs")

// CompileTemplate builds the Template of an instance and its reorderings. It fails where that would be much larger than
// the circuits of the instance alone, or take more than some bytes. Its rings share moves with all others of the Sweep.
func CompileTemplate(
	ctx context.Context, instance *protocol.Instance, conditions []*protocol.Condition, maxBytes int64,
	sweep *Sweep,
) (*Template, error) {
	codec, err := encode.Packed(instance)
	if err != nil {
		return nil, err
	}
	ownProgram, err := instance.LowerContext(ctx, conditions...)
	if err != nil {
		return nil, err
	}
	own, err := compileGates(ctx, instance.Ring, ownProgram, codec, 0)
	if err != nil {
		return nil, err
	}
	program, err := instance.LowerReorderings(ctx, maxTermGrowth*ownProgram.Len()+smallCircuit, conditions...)
	if err != nil {
		return nil, err
	}
	shared, err := compileGates(ctx, instance.Ring, program, codec, idBits(instance.Ring))
	if err != nil {
		return nil, err
	}
	const bytesPerGate = 20 // with its share of the runs
	count := shared.count()
	if float64(count) > maxGateGrowth*float64(own.count())+smallCircuit || int64(count)*bytesPerGate > maxBytes {
		return nil, errTemplateTooLarge
	}
	shapes := sweep.kinds.shapesOf(&shared, instance.Ring, codec.CodeBits())
	return &Template{gates: shared, sweep: sweep, shapes: shapes}, nil
}

// idBits is the width of an id's digit, which is the id less one.
func idBits(ring protocol.Ring) int {
	return blast.WidthOf(int64(ring.Size() - 1))
}

// Circuits is Compile for a system whose instance is a reordering of the Template's.
func (t *Template) Circuits(system protocol.System, codec *encode.Codec, dense bool) *Circuits {
	var idInputs []bool
	for _, id := range system.Ring.IDs {
		for bit := range idBits(system.Ring) {
			idInputs = append(idInputs, (id-1)>>bit&1 == 1)
		}
	}
	fixed := t.gates
	fixed.ring = fixed.ring.FixLastInputs(idInputs)
	fixed.nodes = slices.Clone(fixed.nodes)
	for node, circuit := range fixed.nodes {
		fixed.nodes[node].program = circuit.program.FixLastInputs(idInputs)
	}
	circuits := newCircuits(system, fixed, codec, dense)
	if t.shapes != nil && !dense && system.Ring.Size() <= maxCachedNodes {
		circuits.sweep = t.sweep
		circuits.kinds = t.sweep.kinds.kindsOf(t.shapes, system.Ring)
	}
	return circuits
}
