package protocol

import (
	"context"

	"cleck/protocol/internal/eval"
)

// Evaluator is the reference semantics: it walks the model's tree in one configuration. It is for one goroutine.
// After a model error every method returns that error.
type Evaluator struct {
	inner eval.Evaluator
}

// At returns the Evaluator of a configuration, which must not change while it is in use.
func (in *Instance) At(config Config) *Evaluator {
	return in.AtContext(context.Background(), config)
}

// AtContext is [Instance.At], but an evaluation that takes more than a few milliseconds gives up soon after ctx ends.
// Its error then wraps [context.Cause] of ctx.
func (in *Instance) AtContext(ctx context.Context, config Config) *Evaluator {
	return &Evaluator{eval.New(ctx, in.tree, config)}
}

// Holds evaluates a condition.
func (e *Evaluator) Holds(c *Condition) (bool, error) {
	return e.inner.Holds(c.fn)
}

// Move is an enabled rule and the digits that its node would have after it.
type Move struct {
	Activation
	To []int
}

// Moves lists the enabled rules of a node, in order.
func (e *Evaluator) Moves(node int) ([]Move, error) {
	return e.appendMoves(nil, node)
}

// AllMoves lists the enabled rules of every node, in order of node.
func (e *Evaluator) AllMoves() ([]Move, error) {
	var moves []Move
	for node := range e.inner.Nodes() {
		var err error
		moves, err = e.appendMoves(moves, node)
		if err != nil {
			return nil, err
		}
	}
	return moves, nil
}

func (e *Evaluator) appendMoves(moves []Move, node int) ([]Move, error) {
	found, err := e.inner.Moves(node)
	if err != nil {
		return nil, err
	}
	for _, m := range found {
		moves = append(moves, Move{Activation{node, m.Rule}, m.To})
	}
	return moves, nil
}

// Mark is an arrow or a badge that the model asks pictures to draw at a node.
type Mark struct {
	Name   string
	Node   int
	Target int // where an arrow points; for a badge, Node
}

// Marks lists what to draw. A model that declares no arrow gets one for each pointer.
func (e *Evaluator) Marks() (arrows, badges []Mark, err error) {
	foundArrows, foundBadges, err := e.inner.Marks()
	return exportMarks(foundArrows), exportMarks(foundBadges), err
}

func exportMarks(found []eval.Mark) []Mark {
	var marks []Mark
	for _, m := range found {
		marks = append(marks, Mark(m))
	}
	return marks
}
