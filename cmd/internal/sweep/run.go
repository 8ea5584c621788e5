package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"cleck/cmd/internal/summary"
	"cleck/counterexamples"
	"cleck/explore"
	"cleck/invariants"
	"cleck/protocol"
)

// Results is a summary with the trace of each claim that fails, by name.
type Results struct {
	*summary.Summary
	Traces map[string]*counterexamples.Trace
}

// RingError is an error on one ring of a sweep.
type RingError struct {
	System protocol.System
	Err    error
}

func (e *RingError) Error() string {
	return fmt.Sprintf("on ids %s, ports %s: %v", summary.JoinIDs(e.System.Ring.IDs), e.System.Ring.Ports, e.Err)
}

func (e *RingError) Unwrap() error { return e.Err }

// Run checks the plan. The options' OnResult is called only where the plan is one ring.
// An error of a check comes as a *RingError.
func Run(ctx context.Context, plan Plan, opts invariants.Options) (*Results, error) {
	header, err := plan.Header(opts)
	if err != nil {
		return nil, err
	}
	if !plan.Sweeps() {
		return plan.check(ctx, plan.Ring, *header, opts)
	}
	header.Planned = new(0)
	for range plan.Rings() {
		*header.Planned++
	}
	if *header.Planned == 0 { // more shards than rings
		header.CutShort("nothing to check")
		return &Results{Summary: header}, nil
	}
	s := &sweeper{plan: plan, header: *header, total: Results{header, map[string]*counterexamples.Trace{}}, began: time.Now(), progress: opts.Progress}
	if err := s.run(ctx, opts); err != nil {
		return nil, err
	}
	if !s.total.Finished() {
		s.total.CutShort(context.Cause(ctx).Error())
	}
	for name, trace := range s.total.Traces {
		s.total.Traces[name] = trace.Shrink(ctx)
		if err := s.total.Traces[name].Replay(); err != nil {
			return nil, fmt.Errorf("internal error: a shrunk trace does not replay: %v", err)
		}
	}
	return &s.total, nil
}

func (p Plan) check(ctx context.Context, ring protocol.Ring, header summary.Summary, opts invariants.Options) (*Results, error) {
	system, err := p.System(ring)
	if err != nil {
		return nil, err
	}
	report, err := invariants.Check(ctx, system, opts)
	if err != nil {
		return nil, &RingError{system, err}
	}
	r := &Results{&header, map[string]*counterexamples.Trace{}}
	if r.Claims = []summary.Claim{}; report.Counts != nil {
		r.States, r.Transitions = &report.Counts.States, &report.Counts.Transitions
	}
	for _, result := range report.Results {
		claim := summary.ClaimOf(result)
		if p.Sweeps() && claim.Verdict != protocol.Holds {
			claim.Ring = new(summary.Ring(system.Ring))
		}
		if r.Claims = append(r.Claims, claim); result.Trace != nil {
			r.Traces[claim.Name] = result.Trace
		}
	}
	return r, nil
}

type sweeper struct {
	plan     Plan
	header   summary.Summary
	began    time.Time
	progress func(string)

	mutex    sync.Mutex
	total    Results
	reported time.Time
}

// run gives each worker whole rings, which scales better than sharing each ring.
func (s *sweeper) run(ctx context.Context, opts invariants.Options) error {
	cores := cmp.Or(opts.Workers, runtime.GOMAXPROCS(0))
	atOnce := min(cores, *s.header.Planned)
	opts.Workers, opts.Memory = cores/atOnce, cmp.Or(opts.Memory, explore.DefaultMemory)/int64(atOnce)+1
	opts.OneOfMany, opts.Progress, opts.OnResult = true, nil, nil
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for ring := range s.plan.Rings() {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			part, err := s.plan.check(running, ring, s.header, opts)
			if err == nil && running.Err() == nil {
				s.add(part)
			}
			return err
		})
	}
	return group.Wait()
}

func (s *sweeper) add(part *Results) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	part.Rings = new(1)
	s.total.Absorb(part.Summary)
	for i, claim := range s.total.Claims {
		if claim.Verdict == protocol.Fails && claim.Ring == part.Claims[i].Ring {
			s.total.Traces[claim.Name] = part.Traces[claim.Name]
		}
	}
	if s.progress == nil || time.Since(s.reported) < 250*time.Millisecond {
		return
	}
	s.reported = time.Now()
	done, planned := *s.total.Rings, *s.total.Planned
	left := time.Duration(float64(time.Since(s.began)) / float64(done) * float64(planned-done))
	status := fmt.Sprintf("ring %s of %s, about %v left", humanize.Comma(int64(done)), humanize.Comma(int64(planned)), left.Round(time.Second))
	if slices.ContainsFunc(s.total.Claims, func(c summary.Claim) bool { return c.Verdict == protocol.Fails }) {
		status += ", some claims fail"
	}
	s.progress(status)
}
