package cdcl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"cleck/internal/base/limit"
)

func TestDegenerateClauses(t *testing.T) {
	tests := []struct {
		name        string
		clauses     formula
		assumptions []int32
		want        Result
		failed      []int32
	}{
		{name: "no clauses", want: Satisfiable},
		{name: "the empty clause", clauses: formula{{1, 2}, {}}, assumptions: []int32{1}, want: Unsatisfiable},
		{name: "opposite units", clauses: formula{{1}, {-1}}, want: Unsatisfiable},
		{name: "repeated literals", clauses: formula{{1, 1}, {-1, 2, -1}, {-2, -2}}, want: Unsatisfiable},
		{name: "a tautology", clauses: formula{{1, -1, 2}}, assumptions: []int32{-2}, want: Satisfiable},
		{name: "repeated assumptions", assumptions: []int32{7, 7, -3, 7}, want: Satisfiable},
		{name: "opposite assumptions", assumptions: []int32{1, 2, -1}, want: Unsatisfiable, failed: []int32{-1, 1}},
		{
			name:        "an assumption against a unit",
			clauses:     formula{{-2}},
			assumptions: []int32{1, 2},
			want:        Unsatisfiable,
			failed:      []int32{2},
		},
		{
			name:        "an assumption that is not needed",
			clauses:     formula{{-1, 4}, {-4, -3}},
			assumptions: []int32{1, 2, 3},
			want:        Unsatisfiable,
			failed:      []int32{1, 3},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			c := newCheckedSolver(t, nil)
			c.add(test.clauses)
			for range 2 {
				got := c.solve(test.assumptions...)
				failed := slices.Sorted(slices.Values(c.solver.Failed()))
				if got != test.want || !slices.Equal(failed, test.failed) {
					t.Errorf("got %v with %v failed, want %v with %v", got, failed, test.want, test.failed)
				}
			}
		})
	}
}

func TestUnseenVariableIsFalse(t *testing.T) {
	c := newCheckedSolver(t, nil)
	c.add(formula{{5}})
	c.solve()
	c.add(formula{{6}})
	for _, variable := range []int32{1, 6, 1000} {
		if c.solver.Value(variable) || !c.solver.Value(-variable) {
			t.Errorf("%d is not false", variable)
		}
	}
}

func TestManyUnits(t *testing.T) {
	const count = 50_000
	var f formula
	for v := int32(1); v <= count; v++ {
		f = append(f, []int32{-v, v + count}, []int32{v}, []int32{v})
	}
	c := newCheckedSolver(t, nil)
	c.add(f)
	if got := c.solve(); got != Satisfiable {
		t.Errorf("got %v", got)
	}
	if got := c.solve(-2 * count); got != Unsatisfiable {
		t.Errorf("under the assumption: got %v", got)
	}
}

// Each call is cancelled a little later than the last, so that the cancellations fall into every phase.
func TestUsableAfterCancellation(t *testing.T) {
	forSeeds(t, 30, func(random *rand.Rand) {
		c := newCheckedSolver(t, random)
		c.solver.intervals.checkTicks = 1 + random.Int64N(50)
		c.add(randomClauses(random, 60, 200+random.IntN(60)))
		for out := range int32(60) {
			c.add(randomGate(random, 61+out))
		}
		cause := errors.New("enough")
		for allowed := 0; ; allowed++ {
			ctx, cancel := context.WithCancelCause(t.Context())
			checks := 0
			result, err := c.solver.Solve(limit.WithPause(ctx, func() {
				checks++
				if checks > allowed {
					cancel(cause)
				}
			}), randomLiterals(random, 120, 1)...)
			cancel(nil)
			if result != Unknown && err == nil {
				break
			}
			if result != Unknown || !limit.Reached(err) || !errors.Is(err, cause) {
				t.Fatalf("got %v, %v", result, err)
			}
		}
		c.solve()
	})
}

func TestCancelsAHardQuery(t *testing.T) {
	s := pigeonhole(15, 14).addTo(New(Options{}))
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	result, err := s.Solve(ctx)
	if result != Unknown || !limit.Reached(err) || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, %v", result, err)
	}
}

func solveWithin(t *testing.T, f formula, bytes int64) (Result, error) {
	s := f.addTo(New(Options{Memory: limit.NewBudget(bytes).Open()}))
	return s.Solve(t.Context())
}

func TestNoMemoryForTheClauses(t *testing.T) {
	for _, f := range []formula{pigeonhole(40, 40), {{math.MaxInt32}}} {
		if result, err := solveWithin(t, f, 100_000); result != Unknown || !errors.Is(err, limit.ErrMemory) {
			t.Errorf("got %v, %v", result, err)
		}
	}
}

func TestNoMemoryToLearn(t *testing.T) {
	result, err := solveWithin(t, pigeonhole(15, 14), 200_000)
	if result != Unknown || !errors.Is(err, limit.ErrMemory) {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestForgetsClausesToFit(t *testing.T) {
	f := pigeonhole(9, 8)
	free := f.addTo(New(Options{}))
	if _, err := free.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	if result, err := solveWithin(t, f, free.footprint()*3/4); result != Unsatisfiable {
		t.Errorf("got %v, %v", result, err)
	}
}

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestAccountsForItsRealMemory(t *testing.T) {
	before := liveHeap()
	s := New(Options{Memory: limit.NewBudget(1 << 40).Open()})
	compare := func(when string) {
		used := liveHeap() - before
		if held := s.limits.held; held < used*9/10 || held > 2*used {
			t.Errorf("%s: it holds %d bytes and uses %d", when, held, used)
		}
	}
	random := seeded(1)
	for out := range int32(20_000) {
		randomGate(random, 100+out).addTo(s)
	}
	compare("before solving")
	s.elimination.lastConflicts = -1 << 20 // so that it is due at once
	if _, err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
	compare("after solving")
}

// transcript returns all that a solver says about some queries.
func transcript(ctx context.Context) string {
	const variables = 170
	random := seeded(3)
	s := randomClauses(random, variables, 4*variables).addTo(New(Options{}))
	s.intervals.eliminate = 100
	s.intervals.switchMode = 100
	var text strings.Builder
	for range 5 {
		result, err := s.Solve(ctx, randomLiterals(random, variables, 2)...)
		fmt.Fprintln(&text, result, err, s.Failed(), s.Stats())
		for v := range int32(variables) {
			fmt.Fprint(&text, s.Value(v+1))
		}
	}
	return text.String()
}

func TestSolversAtOnceAreDeterministic(t *testing.T) {
	want := transcript(t.Context())
	var workers sync.WaitGroup
	for range 4 {
		workers.Go(func() {
			if got := transcript(limit.WithPause(t.Context(), runtime.Gosched)); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
	workers.Wait()
}

// strictProof fails the test if a clause is deleted that is not there, which drup would pass over.
type strictProof struct {
	t       *testing.T
	copies  map[string]int
	assumed int
}

func clauseKey(clause []int32) string {
	return fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(clause))))
}

func (p *strictProof) Assume(clause []int32) {
	p.assumed++
	p.copies[clauseKey(clause)]++
}

func (p *strictProof) Derive(clause []int32) {
	p.copies[clauseKey(clause)]++
}

func (p *strictProof) Delete(clause []int32) {
	key := clauseKey(clause)
	if p.copies[key] == 0 {
		p.t.Fatalf("%v is deleted but not present", clause)
	}
	p.copies[key]--
}

func TestProofBookkeeping(t *testing.T) {
	forSeeds(t, 20, func(random *rand.Rand) {
		proof := &strictProof{t: t, copies: map[string]int{}}
		s := New(Options{Proof: proof})
		s.intervals = shortIntervals(random)
		added := 0
		for out := int32(30); out < 300; out++ {
			gate := randomGate(random, out)
			gate.addTo(s)
			added += len(gate)
			result, err := s.Solve(t.Context(), randomLiterals(random, int(out), 5)...)
			if err != nil {
				t.Fatal(err)
			}
			var negations []int32
			tautology := false
			for _, failed := range s.Failed() {
				negations = append(negations, -failed)
				tautology = tautology || slices.Contains(s.Failed(), -failed)
			}
			if result == Unsatisfiable && !tautology && proof.copies[clauseKey(negations)] == 0 {
				t.Fatalf("%v was not derived", negations)
			}
		}
		if proof.assumed != added {
			t.Fatalf("%d clauses were added and %d assumed", added, proof.assumed)
		}
	})
}

func TestRestampKeepsTheOrder(t *testing.T) {
	q := newVMTFQueue()
	for v := range variable(4) {
		q.addVariable(v)
	}
	q.clock = maxStamp - 1
	q.bump([]variable{2, 0})
	want := []variable{1, 3, 0, 2}
	if !slices.IsSortedFunc(want, func(u, v variable) int { return cmp.Compare(q.stamps[u], q.stamps[v]) }) {
		t.Errorf("the stamps %v are not in the order %v", q.stamps, want)
	}
	if q.clock > 10 {
		t.Errorf("the clock is at %d", q.clock)
	}
}
