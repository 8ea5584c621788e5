package protocol

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cleck/internal/base/spell"
)

// System is everything that a claim is judged against.
type System struct {
	*Instance
	Scope     Scope
	Scheduler Scheduler
	Fairness  Fairness
}

// System returns the instance with the defaults: all configurations, the distributed scheduler, the model's fairness.
func (in *Instance) System() System {
	return System{Instance: in, Scheduler: Distributed, Fairness: in.Model.Fairness}
}

// Validate reports a scheduler, fairness or scope that does not exist.
func (s System) Validate() error {
	if _, err := ParseScheduler(string(s.Scheduler)); err != nil {
		return err
	}
	if _, err := ParseFairness(string(s.Fairness)); err != nil {
		return err
	}
	if _, err := ParseScope(s.Scope.String()); err != nil || s.Scope.All() {
		return err
	}
	if !slices.Contains(s.Model.Starts, s.Scope.Start) {
		return spell.Unknown("scope", s.Scope.Start, append([]string{"all"}, s.Model.Starts...))
	}
	_, err := s.Start(s.Scope.Start)
	return err
}

// Scheduler says which sets of enabled nodes may move together.
type Scheduler string

// The schedulers.
const (
	Distributed Scheduler = "distributed" // any non-empty set
	Central     Scheduler = "central"     // one
	Synchronous Scheduler = "synchronous" // all
)

// ParseScheduler reads the name of a scheduler.
func ParseScheduler(name string) (Scheduler, error) {
	return parseChoice[Scheduler]("scheduler", name, "distributed", "central", "synchronous")
}

// Fairness says which infinite runs count. It is always weak.
type Fairness string

// The kinds of fairness.
const (
	NoFairness   Fairness = "none" // every run counts
	NodeFairness Fairness = "node" // a node enabled for ever moves
	RuleFairness Fairness = "rule" // a rule enabled for ever at a node fires there
)

// ParseFairness reads the name of a kind of fairness.
func ParseFairness(name string) (Fairness, error) {
	return parseChoice[Fairness]("fairness", name, "none", "node", "rule")
}

func parseChoice[T ~string](what, name string, choices ...string) (T, error) {
	if !slices.Contains(choices, name) {
		return "", spell.Unknown(what, name, choices)
	}
	return T(name), nil
}

// Scope is the set of configurations that a claim speaks of. The zero Scope is all of them.
type Scope struct {
	Start  string // what is reachable from this start…
	Faults int    // …and after up to this many variables of such a configuration are corrupted at once
}

// All reports whether the scope is every configuration.
func (s Scope) All() bool { return s.Start == "" }

// String is the inverse of ParseScope.
func (s Scope) String() string {
	name := s.Start
	if s.All() {
		name = "all"
	}
	if s.Faults != 0 {
		return fmt.Sprintf("%s+faults:%d", name, s.Faults)
	}
	return name
}

// ParseScope reads "all", "NAME" or "NAME+faults:K".
func ParseScope(text string) (Scope, error) {
	name, suffix, faulty := strings.Cut(strings.ReplaceAll(text, " ", ""), "+")
	if name == "all" && !faulty {
		return Scope{}, nil
	}
	if name != "" && !faulty {
		return Scope{Start: name}, nil
	}
	count, ok := strings.CutPrefix(suffix, "faults:")
	faults, err := strconv.Atoi(count)
	if !ok || err != nil || faults < 0 || name == "" || name == "all" {
		return Scope{}, fmt.Errorf("scope %q is none of all, START and START+faults:K, where START names a start", text)
	}
	return Scope{name, faults}, nil
}
