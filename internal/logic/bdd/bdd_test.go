package bdd

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"cleck/internal/base/limit"
)

// truth is a function of ten variables, with a row for each assignment.
type truth [1 << 10]bool

func tabulate(f func(row int) bool) (t truth) {
	for row := range t {
		t[row] = f(row)
	}
	return t
}

func (s Set) truth() truth {
	m := s.manager
	return tabulate(func(row int) bool {
		byLevel := 0
		for variable, level := range m.levels {
			byLevel |= row >> variable & 1 << level
		}
		e := s.edge
		for e > one {
			n := m.nodes[e>>1]
			e = []edge{n.low, n.high}[byLevel>>n.level&1] ^ e&1
		}
		return e == one
	})
}

func blocks(count, size int) (all []Block) {
	for i := range count {
		all = append(all, Block{i * size, (i + 1) * size})
	}
	return all
}

func TestOperationsAgreeWithTruthTables(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := New(t.Context(), blocks(5, 2), limit.NewBudget(0).Open()) // the smallest table, which fills again and again
		var sets []Set
		var tables []truth
		for variable := range 10 {
			sets = append(sets, m.Literal(variable, true))
			tables = append(tables, tabulate(func(row int) bool { return row>>variable&1 == 1 }))
		}
		sets, tables = append(sets, sets...), append(tables, tables...)
		plan := m.Plan([]int{2, 7}, map[int]int{3: 2})
		keep := m.Keep([]int{0, 1, 2, 3, 5, 6, 7, 8, 9})
		for step := range 400 {
			i, j := random.IntN(len(sets)), random.IntN(len(sets))
			a, b, x, y := sets[i], sets[j], tables[i], tables[j]
			both := tabulate(func(row int) bool { return x[row] && y[row] })
			got, want := a.And(b), both
			switch random.IntN(9) {
			case 0:
				got, want = a.Or(b), tabulate(func(row int) bool { return x[row] || y[row] })
			case 1:
				got, want = a.Minus(b).Not(), tabulate(func(row int) bool { return !x[row] || y[row] })
			case 2:
				got = a.Simplify(b).And(b)
			case 3:
				got, want = a.Product(b, plan), tabulate(func(row int) bool {
					old := row&^(1<<2|1<<3|1<<7) | row>>2&1<<3
					return both[old] || both[old|1<<2] || both[old|1<<7] || both[old|1<<2|1<<7]
				})
			case 7:
				got, want = a.Apply(keep), tabulate(func(row int) bool { return x[row&^(1<<4)] || x[row|1<<4] })
			case 4, 5, 6:
				got, want = a.Iff(b), tabulate(func(row int) bool { return x[row] == y[row] })
			}
			if step%50 == 49 {
				small := m.account
				m.account = limit.NewBudget(1 << 30).Open()
				m.Reorder()
				m.account = small
			}
			if got.truth() != want || a.Meets(b) != (both != truth{}) {
				t.Fatalf("seed %d: step %d is wrong", seed, step)
			}
			for k, other := range sets {
				if got.Equal(other) != (want == tables[k]) {
					t.Fatalf("seed %d: after step %d one function has two forms", seed, step)
				}
			}
			k := 10 + random.IntN(10)
			sets[k], tables[k] = got, want
		}
	}
}

// twins says that the first half of the variables equals the second, which is exponential in the first order.
func twins(m *Manager, half int) Set {
	set := m.Constant(true)
	for i := range half {
		set = set.And(m.Literal(i, true).Iff(m.Literal(half+i, true)))
	}
	return set
}

func TestReorderFindsTheLinearOrder(t *testing.T) {
	m := New(t.Context(), blocks(20, 1), limit.NewBudget(1<<30).Open())
	set := twins(m, 10)
	before := set.Nodes()
	if m.Reorder(); before < 2000 || set.Nodes() > 30 || !set.Equal(twins(m, 10)) {
		t.Errorf("%d nodes became %d", before, set.Nodes())
	}
}

func TestManagerGoesOnAfterALimit(t *testing.T) {
	m := New(t.Context(), blocks(60, 1), limit.NewBudget(1<<20).Open())
	small := twins(m, 5)
	if err := limit.Run(func() { twins(m, 30) }); !errors.Is(err, limit.ErrMemory) {
		t.Errorf("a diagram of 2^30 nodes gives %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	m.Context = ended
	if err := limit.Run(func() { twins(m, 6) }); !errors.Is(err, context.Canceled) {
		t.Errorf("a context that has ended gives %v", err)
	}
	if m.Context = t.Context(); !small.Equal(twins(m, 5)) {
		t.Error("a set has changed")
	}
}
