package invariants

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"cleck/internal/base/limit"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic"
)

// satStatus is what is known of a satQuery.
type satStatus int

const (
	unsolved satStatus = iota
	satisfiable
	unsatisfiable
)

// satQuery asks whether a term is true in some configuration.
type satQuery struct {
	term     ir.Ref
	status   satStatus
	config   protocol.Config // where the term is true, if a querySolver found it satisfiable
	smallest bool            // no such configuration has more plain variables (see Witness)
}

// querySolver solves queries about the terms of one program, over all configurations.
type querySolver struct {
	instance *protocol.Instance
	program  *ir.Program
	opts     Options
}

// solve settles most queries with a random configuration, and the others by SAT. Those that are not settled when ctx
// ends stay unsolved, and that is no error.
func (s querySolver) solve(ctx context.Context, queries []*satQuery) error {
	s.tryRandomConfigs(ctx, queries)
	return s.inParallel(ctx, queries, func(query *satQuery) error {
		if query.status != unsolved {
			return nil
		}
		if query.term == ir.False {
			query.status = unsatisfiable
			return nil
		}
		if err := limit.Check(ctx); err != nil {
			return err
		}
		config, err := symbolic.Find(ctx, s.instance, s.program, query.term, s.workerOptions())
		if err != nil {
			return err
		}
		if config == nil {
			query.status = unsatisfiable
			return nil
		}
		query.status = satisfiable
		query.config = config
		return nil
	})
}

// tryRandomConfigs has a fixed seed, so that the same queries always get the same configurations.
func (s querySolver) tryRandomConfigs(ctx context.Context, queries []*satQuery) {
	const samples = 500
	random := rand.New(rand.NewPCG(1, 1))
	machine := ir.NewMachine(s.program)
	domainSizes := slices.Repeat(s.program.Sizes, s.instance.Ring.Size())
	for range samples {
		if limit.Check(ctx) != nil {
			return
		}
		for slot, size := range domainSizes {
			machine.Digits[slot] = random.IntN(size)
		}
		machine.Reset()
		for _, query := range queries {
			if query.status == unsolved && machine.Holds(query.term) {
				query.status = satisfiable
				query.config = s.configOf(machine.Digits)
			}
		}
	}
}

// minimizeTime bounds the proofs that configurations are smallest, which on a large predicate take far longer than
// finding them.
const minimizeTime = 400 * time.Millisecond

// minimize makes as many variables plain as it can in the configuration of each satisfiable query: first one variable
// at a time, and then by SAT.
func (s querySolver) minimize(ctx context.Context, queries []*satQuery) error {
	if !slices.ContainsFunc(queries, func(query *satQuery) bool { return query.status == satisfiable }) {
		return nil
	}
	machine := ir.NewMachine(s.program)
	var plainest []int
	for _, domain := range s.instance.Domains {
		if limit.Check(ctx) != nil { // to sort a large domain takes a while
			return nil
		}
		plainest = append(plainest, domain.ByPlainness()[0])
	}
	plainest = slices.Repeat(plainest, s.instance.Ring.Size())

	var unproved []*satQuery
	for _, query := range queries {
		if query.status != satisfiable {
			continue
		}
		s.minimizeGreedily(ctx, machine, query, plainest)
		if !query.smallest {
			unproved = append(unproved, query)
		}
	}

	ctx, cancel := context.WithTimeout(ctx, minimizeTime)
	defer cancel()
	return s.inParallel(ctx, unproved, func(query *satQuery) error {
		if ctx.Err() != nil {
			return nil
		}
		config, err := symbolic.Satisfy(ctx, s.instance, s.program, query.term, s.workerOptions())
		if err != nil {
			return err
		}
		if config != nil {
			query.config = config
			query.smallest = true
		}
		return nil
	})
}

// minimizeGreedily makes one variable plain after another, for as long as any can be and the term stays true.
// The plainest digits are those of the configuration in which every variable is plain.
func (s querySolver) minimizeGreedily(ctx context.Context, machine *ir.Machine, query *satQuery, plainest []int) {
	machine.Digits = slices.Concat(query.config...)
	improved := true
	for improved {
		improved = false
		for slot, digit := range machine.Digits {
			if digit == plainest[slot] {
				continue
			}
			if limit.Check(ctx) != nil {
				break // the term is true in the digits as they stand
			}
			machine.Digits[slot] = plainest[slot]
			machine.Reset()
			if machine.Holds(query.term) {
				improved = true
			} else {
				machine.Digits[slot] = digit
			}
		}
	}
	query.config = s.configOf(machine.Digits)
	query.smallest = slices.Equal(machine.Digits, plainest)
}

// configOf copies the digits of an ir.Machine into a configuration.
func (s querySolver) configOf(digits []int) protocol.Config {
	nodes := slices.Chunk(slices.Clone(digits), len(s.instance.Domains))
	return slices.Collect(nodes)
}

// inParallel shares a task for each query among the workers. It drops the errors that come after the end of ctx.
func (s querySolver) inParallel(ctx context.Context, queries []*satQuery, task func(*satQuery) error) error {
	workers := s.opts.Workers
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var group errgroup.Group
	group.SetLimit(workers)
	for _, query := range queries {
		group.Go(func() error {
			err := task(query)
			if ctx.Err() != nil {
				return nil
			}
			return err
		})
	}
	return group.Wait()
}

// workerOptions are for one of the tasks of inParallel.
func (s querySolver) workerOptions() symbolic.Options {
	opts := s.opts.forSymbolic()
	opts.Workers = 1
	opts.Progress = nil
	return opts
}
