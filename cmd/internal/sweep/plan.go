// Package sweep checks a model on one ring or on many, and sums the verdicts up.
// A sweep's result depends neither on the workers nor on how it was cut into shards.
package sweep

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"iter"
	"slices"
	"strings"

	"cleck/cmd/internal/summary"
	"cleck/encode"
	"cleck/invariants"
	"cleck/protocol"
)

// maxRings bounds the rings that a sweep looks at before symmetry: all of n=9, with every port labelling, is 21 million.
const maxRings = 50_000_000

// Plan says which systems to check.
type Plan struct {
	Model     *protocol.Model
	Ring      protocol.Ring
	AllIDs    bool // every arrangement of 1..n, in place of the Ring's
	AllPorts  bool
	Settings  map[string]string
	Scope     protocol.Scope
	Scheduler protocol.Scheduler
	Fairness  protocol.Fairness // empty for the model's
	Shard     *summary.Shard
}

// Sweeps reports whether the plan is about more than one given ring.
func (p Plan) Sweeps() bool { return p.AllIDs || p.AllPorts || p.Shard != nil }

// System is the plan on one ring.
func (p Plan) System(ring protocol.Ring) (protocol.System, error) {
	in, err := p.Model.On(ring, p.Settings)
	if err != nil {
		return protocol.System{}, err
	}
	system := protocol.System{Instance: in, Scope: p.Scope, Scheduler: p.Scheduler, Fairness: cmp.Or(p.Fairness, p.Model.Fairness)}
	return system, system.Validate()
}

// Header is the summary of the plan before any ring is checked. It fails where the plan makes no sense.
func (p Plan) Header(opts invariants.Options) (*summary.Summary, error) {
	system, err := p.System(p.Ring)
	if err != nil {
		return nil, err
	}
	claims, err := invariants.Select(p.Model, opts.Claims)
	if err != nil {
		return nil, err
	}
	s := &summary.Summary{Format: summary.Format, Model: p.Model.Name, Configurations: system.Configurations().String(), Claims: []summary.Claim{}}
	s.Question = summary.Question{
		N: p.Ring.Size(), IDs: p.Ring.IDs, Ports: system.Ring.Ports, Set: p.Settings,
		From: p.Scope.String(), Scheduler: system.Scheduler, Fairness: system.Fairness,
	}
	engine, err := opts.EngineFor(system)
	for _, claim := range claims {
		s.Claims = append(s.Claims, summary.Claim{Name: claim.Name, Statement: claim.Statement, Verdict: protocol.Unknown, Engine: engine})
	}
	if !p.Sweeps() || err != nil {
		return s, err
	}
	if s.IDs, s.SweepIDs, s.Shard, s.Rings = nil, summary.JoinIDs(p.Ring.IDs), p.Shard, new(0); p.AllIDs {
		s.SweepIDs = "all"
	}
	if p.AllPorts {
		s.Ports = "all"
	}
	var texts []string
	for _, source := range p.Model.Sources {
		texts = append(texts, source.Text)
	}
	s.Digest = fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendf(nil, "%q %v %v %v", texts, s.Question, engine, opts.Rounds)))
	return s, p.checkSize()
}

func (p Plan) checkSize() error {
	rings, n := 1, p.Ring.Size()
	for i := 1; i <= n; i++ {
		if p.AllIDs && (i < n || !p.pinsFirstID()) {
			rings *= i
		}
		if p.AllPorts {
			rings *= 2
		}
		if rings > maxRings {
			return fmt.Errorf("this sweep has more than %s; choose a smaller n, or sweep only the ids or only the ports", summary.Count(maxRings, "ring"))
		}
	}
	return nil
}

// pinsFirstID reports whether every rotation of a ring of the sweep is in it too, and means the same to the model.
func (p Plan) pinsFirstID() bool {
	return p.Model.Rotates && (p.AllPorts || !strings.Contains(p.Ring.Ports, "0") || !strings.Contains(p.Ring.Ports, "1"))
}

// Rings lists the plan's share of the rings, in ascending order. Of rings that the model cannot tell apart, it has one.
func (p Plan) Rings() iter.Seq[protocol.Ring] {
	return func(yield func(protocol.Ring) bool) {
		position := -1
		for ids := range p.arrangements() {
			for ports := range p.labellings() {
				ring := protocol.Ring{IDs: ids, Ports: ports}
				if !p.represents(ring) {
					continue
				}
				if position++; (p.Shard == nil || position%p.Shard.Count == p.Shard.Index) && !yield(ring) {
					return
				}
			}
		}
	}
}

// represents reports whether a ring is the least of its images in the sweep. A mirror image has its ports swapped,
// so it counts only where all ports are swept.
func (p Plan) represents(ring protocol.Ring) bool {
	if !p.AllIDs {
		return true
	}
	if p.AllPorts {
		return encode.CompareRings(encode.NormalForm(p.Model, ring), ring) == 0
	}
	rotations := encode.Images(p.Model, ring)
	return !slices.ContainsFunc(rotations[:min(len(rotations), ring.Size())], func(other protocol.Ring) bool {
		return other.Ports == ring.Ports && encode.CompareRings(other, ring) < 0
	})
}

func (p Plan) arrangements() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if !p.AllIDs {
			yield(p.Ring.IDs)
			return
		}
		ids := protocol.NewRing(p.Ring.Size()).IDs
		free := ids
		if p.pinsFirstID() {
			free = ids[1:]
		}
		for yield(slices.Clone(ids)) && nextPermutation(free) {
		}
	}
}

func nextPermutation(ids []int) bool {
	pivot := len(ids) - 2
	for pivot >= 0 && ids[pivot] > ids[pivot+1] {
		pivot--
	}
	if pivot < 0 {
		return false
	}
	slices.Reverse(ids[pivot+1:])
	above, _ := slices.BinarySearch(ids[pivot+1:], ids[pivot])
	ids[pivot], ids[pivot+1+above] = ids[pivot+1+above], ids[pivot]
	return true
}

func (p Plan) labellings() iter.Seq[string] {
	return func(yield func(string) bool) {
		n := p.Ring.Size()
		if !p.AllPorts {
			yield(cmp.Or(p.Ring.Ports, strings.Repeat("0", n)))
			return
		}
		for ports := 0; ports < 1<<n && yield(fmt.Sprintf("%0*b", n, ports)); ports++ {
		}
	}
}
