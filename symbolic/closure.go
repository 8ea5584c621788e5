package symbolic

import (
	"context"
	"slices"
	"sync"

	"cleck/internal/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// closures answers "does a step leave this predicate?" over all configurations, once for each predicate.
type closures struct {
	mu    sync.Mutex
	known map[aig.Lit]func() answer
}

// leaving returns a step that leaves a predicate, if there is one. Claims and stairs share the answer, so the work
// runs under the context of the whole check.
func (c *checker) leaving(predicate aig.Lit) answer {
	c.closures.mu.Lock()
	if c.closures.known[predicate] == nil {
		c.closures.known[predicate] = sync.OnceValue(func() answer { return c.findExit(c.ctx, predicate) })
	}
	find := c.closures.known[predicate]
	c.closures.mu.Unlock()
	return find()
}

func (c *checker) findExit(ctx context.Context, predicate aig.Lit) answer {
	conjuncts := c.Conjuncts(predicate)
	if outer := c.around(conjuncts); outer != aig.True && c.leaving(outer) == (answer{}) {
		kept := c.Conjuncts(outer)
		conjuncts = slices.DeleteFunc(conjuncts, func(l aig.Lit) bool { return slices.Contains(kept, l) })
	}
	var questions []question
	for _, exit := range c.Exits(conjuncts) {
		questions = append(questions, func(g *aig.Graph) *circuit.Query { return c.Leaves(g, predicate, exit) })
	}
	_, found := c.pool.first(ctx, 1, questions...)
	return found
}

// around returns the predicate that the model claims closed and that has the most of some conjuncts, but not all and
// no others; or True. If it is closed indeed, its conjuncts need no second proof.
func (c *checker) around(conjuncts []aig.Lit) aig.Lit {
	best, most := aig.True, 0
	for _, claim := range c.system.Model.Claims {
		if gates, translated := c.claims[claim]; translated && claim.Form == protocol.Closed {
			own := c.Conjuncts(gates.P)
			foreign := slices.ContainsFunc(own, func(l aig.Lit) bool { return !slices.Contains(conjuncts, l) })
			if !foreign && len(own) > most && len(own) < len(conjuncts) {
				best, most = gates.P, len(own)
			}
		}
	}
	return best
}
