package symbolic

import (
	"context"
	"slices"
	"sync"

	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// closures answers "does a step leave this predicate?" over all configurations. Claims and stairs share each answer,
// so the work has a context of its own.
type closures struct {
	ctx     context.Context
	running sync.WaitGroup
	mu      sync.Mutex
	known   map[aig.Lit]*closure
}

type closure struct {
	done chan struct{}
	answer
}

// proved reports whether a predicate has been found closed. It does not wait.
func (all *closures) proved(predicate aig.Lit) bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	if known := all.known[predicate]; known != nil {
		select {
		case <-known.done:
			return known.answer == answer{}
		default:
		}
	}
	return false
}

// leaving returns a step that leaves a predicate, if there is one.
func (c *checker) leaving(ctx context.Context, predicate aig.Lit) answer {
	all := &c.closures
	all.mu.Lock()
	known := all.known[predicate]
	if known == nil {
		known = &closure{done: make(chan struct{})}
		all.known[predicate] = known
		all.running.Go(func() {
			defer close(known.done)
			known.answer = c.findExit(all.ctx, predicate)
		})
	}
	all.mu.Unlock()
	select {
	case <-known.done:
		return known.answer
	case <-ctx.Done():
		return answer{err: context.Cause(ctx)}
	}
}

func (c *checker) findExit(ctx context.Context, predicate aig.Lit) answer {
	conjuncts := c.Gates.Conjuncts(predicate)
	if outer := c.around(conjuncts); outer != aig.True && c.leaving(ctx, outer) == (answer{}) {
		conjuncts = without(conjuncts, c.Gates.Conjuncts(outer))
	}
	var questions []question
	for _, group := range c.Group(conjuncts) {
		questions = append(questions, func(g *aig.Graph) *circuit.Query { return c.Leaves(g, predicate, group) })
	}
	_, found := c.pool.first(ctx, routine, questions...)
	return found
}

// around returns the predicate that the model claims closed and that has the most of some conjuncts, but not all and
// no others; or True. If it is closed indeed, its conjuncts need no second proof.
func (c *checker) around(conjuncts []aig.Lit) aig.Lit {
	best, most := aig.True, 0
	for _, claim := range c.system.Model.Claims {
		if gates, translated := c.claims[claim]; translated && claim.Form == protocol.Closed {
			own := c.Gates.Conjuncts(gates.P)
			if len(without(own, conjuncts)) == 0 && len(own) > most && len(own) < len(conjuncts) {
				best, most = gates.P, len(own)
			}
		}
	}
	return best
}

func without(lits, others []aig.Lit) []aig.Lit {
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Clone(lits), func(l aig.Lit) bool {
		_, found := slices.BinarySearch(others, l)
		return found
	})
}
