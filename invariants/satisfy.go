package invariants

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic"
)

// answer says whether a term is true in some configuration. With neither field set, time ran out.
type answer struct {
	config     protocol.Config
	impossible bool
	smallest   bool // no configuration has more plain values
}

// goals is some terms of a program, and what is known of them over all configurations.
type goals struct {
	in      *protocol.Instance
	program *ir.Program
	terms   []ir.Ref
	answers []answer
	opts    Options
}

// satisfyAll answers for each term. A random configuration settles most, and SAT the others.
func satisfyAll(ctx context.Context, in *protocol.Instance, program *ir.Program, terms []ir.Ref, opts Options) (*goals, error) {
	g := &goals{in, program, terms, make([]answer, len(terms)), opts}
	g.sample()
	return g, g.each(ctx, len(terms), func(i int, solver symbolic.Options) error {
		if g.answers[i].impossible = terms[i] == ir.False; g.answers[i].impossible || g.answers[i].config != nil {
			return nil
		}
		config, err := symbolic.Find(ctx, in, program, terms[i], solver)
		g.answers[i] = answer{config: config, impossible: config == nil && err == nil}
		return err
	})
}

// each runs a task for the first few goals, side by side. The end of ctx is no error.
func (g *goals) each(ctx context.Context, count int, task func(i int, solver symbolic.Options) error) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(g.opts.Workers, runtime.GOMAXPROCS(0)))
	solver := g.opts.symbolic()
	solver.Workers, solver.Progress = 1, nil
	for i := range count {
		group.Go(func() error {
			if err := task(i, solver); ctx.Err() == nil {
				return err
			}
			return nil
		})
	}
	return group.Wait()
}

// polishTime bounds the proofs that witnesses are smallest, which on a large predicate take far longer than finding them.
const polishTime = 400 * time.Millisecond

// polish makes the configurations of the first few goals as plain as it can: one value at a time, and then by SAT.
func (g *goals) polish(ctx context.Context, count int) error {
	machine := ir.NewMachine(g.program)
	var plainest []int
	for _, domain := range g.in.Domains {
		plainest = append(plainest, domain.ByPlainness()[0])
	}
	for i, a := range g.answers[:count] {
		if a.config == nil {
			continue
		}
		machine.Digits = slices.Concat(a.config...)
		for improved := true; improved; {
			improved = false
			for slot, digit := range machine.Digits {
				machine.Digits[slot] = plainest[slot%len(plainest)]
				if machine.Reset(); machine.Digits[slot] != digit && machine.Holds(g.terms[i]) {
					improved = true
				} else {
					machine.Digits[slot] = digit
				}
			}
		}
		g.answers[i].config = g.configOf(machine)
		g.answers[i].smallest = slices.Equal(machine.Digits, slices.Repeat(plainest, g.in.Ring.Size()))
	}
	ctx, cancel := context.WithTimeout(ctx, polishTime)
	defer cancel()
	return g.each(ctx, count, func(i int, solver symbolic.Options) error {
		if g.answers[i].config == nil || g.answers[i].smallest || ctx.Err() != nil {
			return nil
		}
		config, err := symbolic.Satisfy(ctx, g.in, g.program, g.terms[i], solver)
		if err == nil && config != nil {
			g.answers[i] = answer{config: config, smallest: true}
		}
		return err
	})
}

func (g *goals) configOf(machine *ir.Machine) protocol.Config {
	return slices.Collect(slices.Chunk(slices.Clone(machine.Digits), len(g.in.Domains)))
}

func (g *goals) sample() {
	const samples = 500
	machine, random := ir.NewMachine(g.program), rand.New(rand.NewPCG(1, 1))
	for range samples {
		for slot := range machine.Digits {
			machine.Digits[slot] = random.IntN(g.program.Sizes[slot%len(g.program.Sizes)])
		}
		machine.Reset()
		for i, term := range g.terms {
			if g.answers[i].config == nil && machine.Holds(term) {
				g.answers[i].config = g.configOf(machine)
			}
		}
	}
}
