package symbolic

import (
	"context"
	"slices"
	"sync"

	"cleck/internal/base/limit"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/sat"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
)

// queryMemory is the least that a query should get, even if that leaves cores idle.
const queryMemory = 64 << 20

// The ranks of queries. A search for counterexamples adds its length to routine.
const (
	urgent  = -1 // other work waits for it, so it starts at once
	routine = 0  // it is needed for a verdict, so it does not wait for a search, which may never end
)

// pool runs SAT queries on the cores that the BDDs leave, those of the lowest rank first.
type pool struct {
	*sat.Solver
	memory  int64 // for one query
	workers int
	most    int // routine queries at once, and searches at once, by memory

	mu      sync.Mutex
	running []*ticket
	lent    int // cores that are busy with other work
	waiting []*ticket
}

type ticket struct {
	rank  int
	start chan struct{}
}

func newPool(opts Options) (*pool, error) {
	most := int(max(min(int64(opts.Workers), opts.satMemory()/(2*queryMemory)), 1))
	p := &pool{memory: opts.satMemory() / int64(2*most), workers: opts.Workers, most: most}
	var err error
	p.Solver, err = sat.NewSolver(opts.Solver, p.memory)
	return p, err
}

// update changes the pool, and then starts whatever may start. One query may always run.
func (p *pool) update(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	slices.SortStableFunc(p.waiting, func(a, b *ticket) int { return a.rank - b.rank })
	for len(p.waiting) > 0 && p.mayStart(p.waiting[0]) {
		close(p.waiting[0].start)
		p.running, p.waiting = append(p.running, p.waiting[0]), p.waiting[1:]
	}
}

func (p *pool) mayStart(t *ticket) bool {
	rivals := 0
	for _, other := range p.running {
		if t.rank > routine || other.rank <= routine {
			rivals++
		}
	}
	return t.rank == urgent || rivals < max(min(p.workers-p.lent, p.most), 1)
}

// lend takes a core out of the pool while some work runs.
func (p *pool) lend(work func()) {
	p.update(func() { p.lent++ })
	defer p.update(func() { p.lent-- })
	work()
}

// witness is the run that satisfies a query, and where its loop begins if it has one.
type witness struct {
	protocol.Run
	loop int
}

// question builds a query in an empty graph.
type question func(*aig.Graph) *circuit.Query

// answer is nil, with no error, for a query that is unsatisfiable.
type answer struct {
	*witness
	err error
}

// submit puts a query in line. Its answer must be received.
func (p *pool) submit(ctx context.Context, rank int, ask question) <-chan answer {
	t, result := &ticket{rank, make(chan struct{})}, make(chan answer, 1)
	p.update(func() { p.waiting = append(p.waiting, t) })
	go func() {
		var a answer
		select {
		case <-t.start:
			a.witness, a.err = p.solve(ctx, ask)
		case <-ctx.Done():
			a.err = context.Cause(ctx)
		}
		p.update(func() {
			isThis := func(other *ticket) bool { return other == t }
			p.waiting, p.running = slices.DeleteFunc(p.waiting, isThis), slices.DeleteFunc(p.running, isThis)
		})
		result <- a
	}()
	return result
}

func (p *pool) solve(ctx context.Context, ask question) (*witness, error) {
	var query *circuit.Query
	if err := limit.Run(func() { query = ask(aig.New(ctx, p.memory)) }); err != nil {
		return nil, err
	}
	model, err := p.Solve(ctx, query.CNF())
	if model == nil {
		return nil, err
	}
	run, loop := query.Run(model)
	return &witness{run, loop}, nil
}

// first answers some queries side by side. It returns the first, in their order, that is satisfiable or meets an
// error, and its index; or a zero answer.
func (p *pool) first(ctx context.Context, rank int, questions ...question) (index int, first answer) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var answers []<-chan answer
	for _, ask := range questions {
		answers = append(answers, p.submit(ctx, rank, ask))
	}
	for i, pending := range answers {
		if a := <-pending; first == (answer{}) && a != first {
			index, first = i, a
			cancel()
		}
	}
	return index, first
}

// exists answers one query.
func (p *pool) exists(ctx context.Context, rank int, ask question) (bool, error) {
	a := <-p.submit(ctx, rank, ask)
	return a.witness != nil, a.err
}
