// Package simulate samples runs of a model on rings too large to check. It measures, and never gives a verdict.
//
// Every step is one that the system's scheduler allows, and every run is fair. A run depends only on its ring size,
// scope, strategy and seed, and each run that was planned has a Result, however it ended.
package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"cleck/internal/base/spell"
	"cleck/protocol"
)

// maxRuns keeps the results of one plan within a few hundred megabytes.
const maxRuns = 1_000_000

// Plan asks for runs of each system from each scope under each strategy.
type Plan struct {
	Systems    []protocol.System // one model on rings of different sizes; their own Scope is not used
	Scopes     []protocol.Scope
	Strategies []Strategy
	Target     *protocol.Condition

	ShuffleIDs, ShufflePorts bool // anew for each run
	Seed                     uint64
	Runs                     []int // for each system, the last standing for the rest; they have the seeds Seed, Seed+1, …
	Window, MaxRounds        int64 // 0 for a default that grows with the ring

	Workers  int                 // 0 for one a core
	Progress func(status string) // may be nil; called from any goroutine
}

// FindTarget returns the predicate of a name. With no name, it is the P of the model's last "eventually always P",
// or else the goal of its last leadsto.
func FindTarget(model *protocol.Model, name string) (*protocol.Condition, error) {
	if name != "" {
		var names []string
		for _, predicate := range model.Predicates {
			if names = append(names, predicate.Text); predicate.Text == name {
				return predicate, nil
			}
		}
		return nil, spell.Unknown("predicate", name, names)
	}
	var goal *protocol.Condition
	for _, claim := range slices.Backward(model.Claims) {
		if claim.Form == protocol.EventuallyAlways {
			return claim.P, nil
		}
		goal = cmp.Or(goal, claim.Q)
	}
	if goal == nil {
		return nil, errors.New("the model has no leadsto or eventually always claim to take a target from; name a predicate with --target")
	}
	return goal, nil
}

func (p Plan) runsOf(system int) int { return p.Runs[min(system, len(p.Runs)-1)] }

func (p Plan) validate() error {
	if len(p.Runs) > len(p.Systems) {
		return errors.New("--runs has more numbers than -n has sizes")
	}
	total := 0
	for s := range p.Systems {
		if total += min(p.runsOf(s), maxRuns+1) * len(p.Scopes) * len(p.Strategies); p.runsOf(s) < 1 || total > maxRuns {
			return fmt.Errorf("--runs must give each size a run, and at most %d in all", maxRuns)
		}
	}
	for _, strategy := range p.Strategies {
		if !slices.Contains(Strategies, string(strategy)) {
			return spell.Unknown("strategy", string(strategy), Strategies)
		}
	}
	for _, system := range p.Systems {
		for _, system.Scope = range p.Scopes {
			if err := system.Validate(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Run carries out a plan. Once ctx ends, the remaining runs end as Interrupted. Of several errors it returns that of
// the earliest run, whatever the workers.
func Run(ctx context.Context, plan Plan) (*Report, error) {
	if err := plan.validate(); err != nil {
		return nil, err
	}
	report := newReport(plan)
	var workers errgroup.Group
	workers.SetLimit(cmp.Or(plan.Workers, runtime.GOMAXPROCS(0)))
	tasks := &taskList{stops: map[int]context.CancelFunc{}}
	started := 0
	for s, system := range plan.Systems {
		lowered := sync.OnceValues(func() (*compiled, error) { return compile(system.Instance, plan.Target) })
		for i := range len(plan.Scopes) * len(plan.Strategies) * plan.runsOf(s) {
			number := started
			started++
			result, system := &report.Runs[number], system
			system.Scope = plan.Scopes[i/plan.runsOf(s)/len(plan.Strategies)]
			workers.Go(func() error {
				tasks.do(ctx, number, func(ctx context.Context) error {
					return plan.runOne(ctx, system, lowered, result, func(round int64) {
						if plan.Progress != nil {
							plan.Progress(fmt.Sprintf("run %d of %d: n=%d, round %d", number+1, len(report.Runs), result.N, round))
						}
					})
				})
				return nil
			})
		}
	}
	_ = workers.Wait() // the tasks keep the error
	if tasks.err != nil {
		return nil, tasks.err
	}
	report.summarize(plan.Seed)
	return report, nil
}

// taskList lets a failure stop only the tasks after it, since an earlier one may yet fail.
type taskList struct {
	mutex  sync.Mutex
	stops  map[int]context.CancelFunc
	failed int
	err    error
}

func (l *taskList) do(ctx context.Context, number int, task func(context.Context) error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	l.mutex.Lock()
	if l.stops[number] = stop; l.err != nil && l.failed < number {
		stop()
	}
	l.mutex.Unlock()

	err := task(ctx)

	l.mutex.Lock()
	defer l.mutex.Unlock()
	if delete(l.stops, number); err != nil && (l.err == nil || number < l.failed) {
		l.failed, l.err = number, err
		for other, stop := range l.stops {
			if other > number {
				stop()
			}
		}
	}
}

func (p Plan) runOne(ctx context.Context, system protocol.System, lowered func() (*compiled, error), result *Result, tick func(round int64)) (err error) {
	if ctx.Err() != nil {
		return nil
	}
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w\nin the run %s", err, result.Flags())
		}
	}()
	random := rand.New(rand.NewPCG(result.Seed, uint64(result.N)))
	if p.ShuffleIDs || p.ShufflePorts {
		if system.Instance, err = system.Model.On(p.shuffle(system.Ring, random), system.Settings); err != nil {
			return err
		}
		result.Bits = bitsOf(system.Instance)
		lowered = func() (*compiled, error) { return compile(system.Instance, p.Target) }
	}
	program, err := lowered()
	if err != nil {
		return err
	}
	r := newRunner(system, program, result.Strategy, random)
	r.tick = tick
	return r.run(ctx, result)
}

func (p Plan) shuffle(ring protocol.Ring, random *rand.Rand) protocol.Ring {
	if p.ShuffleIDs {
		ids := slices.Clone(ring.IDs)
		random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
		ring.IDs = ids
	}
	if p.ShufflePorts {
		ports := make([]byte, ring.Size())
		for i := range ports {
			ports[i] = "01"[random.IntN(2)]
		}
		ring.Ports = string(ports)
	}
	return ring
}

// limits are the window and the most rounds on a ring of n nodes.
func (p Plan) limits(n int) (window, maxRounds int64) {
	log := int64(bits.Len(uint(n - 1)))
	return cmp.Or(p.Window, 2*int64(n)*log), cmp.Or(p.MaxRounds, 50*int64(n)*log*log)
}
