package explore

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/explore/internal/step"
	"cleck/internal/base/machine"
	"cleck/internal/base/store"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// engine is what every phase of one Check shares.
type engine struct {
	Options
	ctx        context.Context
	system     protocol.System
	claims     []*protocol.Claim
	conditions []*protocol.Condition
	program    *ir.Program
	codec      *encode.Codec
	width      int // of a key
	arena      *arena.Arena
	circuits   *step.Circuits
	workers    []*worker
	store      *store.Store // that of the Options, or a temporary one once memory runs out

	phase        atomic.Pointer[phase]
	stopProgress func()
}

// worker is one goroutine's stepper and buffers.
type worker struct {
	*step.Stepper
	number              int
	blockKeys, blockIDs []uint64
	ids, scratch        []uint64
	_                   [64]byte
}

// phase is what progress reports on.
type phase struct {
	name          string
	began         time.Time
	states, depth atomic.Int64
}

func newEngine(ctx context.Context, system protocol.System, claims []*protocol.Claim, opts Options) *engine {
	opts.Workers, opts.Memory = cmp.Or(max(opts.Workers, 0), runtime.GOMAXPROCS(0)), cmp.Or(max(opts.Memory, 0), DefaultMemory)
	opts.tuning.deepFrames, opts.tuning.helperLive = cmp.Or(opts.tuning.deepFrames, 1<<11), cmp.Or(opts.tuning.helperLive, 1<<16)
	e := &engine{Options: opts, ctx: ctx, system: system, claims: claims, conditions: protocol.Conditions(claims), stopProgress: func() {}}
	spill := ""
	if e.store = (*store.Store)(opts.Store); e.store != nil {
		spill = e.store.Dir()
	}
	e.arena = arena.New(opts.Memory-e.viewBudget(), spill)
	e.begin("starting")
	if opts.Progress != nil {
		stop, reporter := make(chan struct{}), new(sync.WaitGroup)
		reporter.Go(func() { e.reportProgress(stop) })
		e.stopProgress = func() { close(stop); reporter.Wait() }
	}
	return e
}

// viewBudget is the share of memory for the workers' caches of views.
func (e *engine) viewBudget() int64 { return e.Memory / 16 }

// allowViews lets the caches grow with the scope. Their least size is part of the fixed overhead.
func (e *engine) allowViews(states int) {
	const least = 4 << 20
	// A state should cost 48 bytes in all, of which its key, slot and value take the rest.
	share := int64(max(48-8*e.width-16, 4)) * int64(states)
	e.circuits.CacheBytes.Store(max(min(share, e.viewBudget())/int64(len(e.workers)), least))
}

// prepare lowers the model and sets up the workers.
func (e *engine) prepare() (err error) {
	if e.system.Scope.All() {
		if size := e.system.Configurations(); size.BitLen() > maxDenseBits {
			return limit{fmt.Errorf("scope all has %.2g configurations, too many to list; use --engine symbolic, or a smaller scope with --from", bigFloat(size))}
		}
		e.codec, err = encode.Dense(e.system.Instance)
	} else if e.codec, err = encode.Packed(e.system.Instance); err != nil {
		err = limit{fmt.Errorf("%w, too many for the explicit engine; use --engine symbolic", err)}
	}
	if err != nil {
		return err
	}
	if e.program == nil {
		if e.program, err = e.system.Lower(e.conditions...); err != nil {
			return err
		}
	}
	if e.circuits, err = step.Compile(e.ctx, e.system, e.program, e.codec); err != nil {
		return cmp.Or(e.interrupted(), error(limit{fmt.Errorf("the model is too large to compile: %w", err)}))
	}
	e.width = e.codec.Words()
	for number := range e.Workers {
		e.workers = append(e.workers, &worker{Stepper: e.circuits.NewStepper(), number: number})
	}
	e.allowViews(0)
	return nil
}

func (e *engine) close() error {
	e.stopProgress()
	if e.arena.Close(); e.circuits != nil {
		e.circuits.Close()
	}
	if e.store != nil && e.store.Temporary() {
		return e.store.Close()
	}
	return nil
}

func (e *engine) interrupted() error {
	if e.ctx.Err() != nil {
		return context.Cause(e.ctx)
	}
	return nil
}

func (e *engine) begin(name string) *phase {
	p := &phase{name: name, began: time.Now()}
	e.phase.Store(p)
	return p
}

func (e *engine) reportProgress(stop <-chan struct{}) {
	for tick := time.Tick(250 * time.Millisecond); ; {
		select {
		case <-stop:
			return
		case <-tick:
		}
		p := e.phase.Load()
		states := p.states.Load()
		status := fmt.Sprintf("%s: %s states, %s/s", p.name, humanize.Comma(states), humanize.Comma(int64(float64(states)/time.Since(p.began).Seconds())))
		if depth := p.depth.Load(); depth > 0 {
			status += fmt.Sprint(", depth ", depth)
		}
		resident, _ := machine.Resident()
		e.Progress(status + ", " + humanize.IBytes(uint64(cmp.Or(resident, e.Memory-e.viewBudget()-e.arena.Room()))))
	}
}

// parallel hands the tasks 0..count-1 to some workers, in order, until one fails or the check is interrupted.
func (e *engine) parallel(workers []*worker, count int, task func(w *worker, i int) error) error {
	var next atomic.Int64
	var failure atomic.Pointer[error]
	work := func(w *worker) {
		for failure.Load() == nil {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}
			err := e.interrupted()
			if err == nil {
				err = task(w, i)
			}
			if err != nil {
				failure.CompareAndSwap(nil, new(err))
			}
		}
	}
	var group sync.WaitGroup
	for _, w := range workers[1:max(min(len(workers), count), 1)] {
		group.Go(func() { work(w) })
	}
	work(workers[0])
	if group.Wait(); failure.Load() != nil {
		return *failure.Load()
	}
	return nil
}

// resized returns a buffer with the given length and any contents.
func resized(buffer *[]uint64, length int) []uint64 {
	if cap(*buffer) < length {
		*buffer = make([]uint64, length, max(2*length, 64))
	}
	return (*buffer)[:length]
}
