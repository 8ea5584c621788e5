package invariants

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"cleck/explore"
	"cleck/internal/base/store"
	"cleck/protocol"
	"cleck/protocol/ir"
)

// meaning is part of every key. Raise it when a correction changes a result, so that the wrong one is never served.
const meaning = 1

// cache keeps outcomes in a store. A key is a digest of the lowered model, not of its text: it covers all that an
// engine sees, so a stale hit is impossible, and an edit that leaves a claim's terms alone keeps its entry.
// A nil cache keeps nothing.
type cache struct {
	store      *store.Store
	scope      string // what the states and steps depend on
	settings   string // what outcomes also depend on
	rounds     bool
	system     protocol.System
	conditions []*protocol.Condition
	program    *ir.Program
}

func openCache(system protocol.System, claims []*protocol.Claim, engine Engine, opts Options) (*cache, error) {
	if opts.Store == nil {
		return nil, nil
	}
	c := &cache{store: (*store.Store)(opts.Store), rounds: opts.Rounds, system: system, conditions: protocol.Conditions(claims)}
	var start protocol.Config
	var err error
	if c.program, err = system.Lower(c.conditions...); err == nil && !system.Scope.All() {
		start, err = system.Start(system.Scope.Start)
	}
	if err != nil {
		return nil, err
	}
	c.scope = fmt.Sprintln(meaning, engine, c.program.MovesDigest(), system.Scheduler, start, system.Scope.Faults)
	c.settings = fmt.Sprintln(system.Fairness, opts.Rounds)
	if engine == Symbolic { // it picks plain values, and a solver picks among equally short traces
		c.settings += fmt.Sprintln(system.Domains, opts.Solver)
	}
	return c, nil
}

func (c *cache) claimKey(claim *protocol.Claim) string {
	var terms []ir.Ref
	for _, side := range []*protocol.Condition{claim.P, claim.Q} {
		if side != nil {
			condition := c.program.Conditions[slices.Index(c.conditions, side)]
			terms = append(terms, condition.Value, condition.Fault)
		}
	}
	question := fmt.Appendln(nil, c.scope, c.settings, claim.Form, c.system.Bound(claim), c.program.Digest(terms...))
	return fmt.Sprintf("outcome/%x", sha256.Sum256(question))
}

func (c *cache) countsKey() string { return fmt.Sprintf("counts/%x", sha256.Sum256([]byte(c.scope))) }

func (c *cache) outcome(claim *protocol.Claim) (*protocol.Outcome, error) {
	if c == nil {
		return nil, nil
	}
	return load[protocol.Outcome](c.store, c.claimKey(claim))
}

// keep passes over whatever a limit shaped, since more time or memory would change it.
func (c *cache) keep(claim *protocol.Claim, o protocol.Outcome) error {
	if c == nil || o.Verdict == protocol.Unknown {
		return nil
	}
	if o.Verdict == protocol.Holds && claim.Q != nil && (o.WorstSteps == nil || c.rounds && o.WorstRounds == nil) {
		return nil
	}
	if o.Verdict == protocol.Fails && !o.Counterexample.Minimal {
		return nil
	}
	return save(c.store, c.claimKey(claim), o)
}

func (c *cache) counts() (*explore.Counts, error) {
	if c == nil {
		return nil, nil
	}
	return load[explore.Counts](c.store, c.countsKey())
}

func (c *cache) keepCounts(counts *explore.Counts) error {
	if c == nil || counts == nil {
		return nil
	}
	return save(c.store, c.countsKey(), *counts)
}

// stored is what the cache holds. Its JSON is part of the store's format.
type stored interface {
	protocol.Outcome | explore.Counts
}

func load[T stored](s *store.Store, key string) (*T, error) {
	text, err := s.Get(key)
	if text == nil {
		return nil, err
	}
	value := new(T)
	if err := json.Unmarshal(text, value); err != nil {
		return nil, s.Damaged(err)
	}
	return value, nil
}

func save[T stored](s *store.Store, key string, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.Put(key, text)
}
