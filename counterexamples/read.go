package counterexamples

import (
	"cmp"
	"fmt"
	"slices"

	"cleck/counterexamples/internal/replay"
	"cleck/internal/base/jsonfile"
	"cleck/internal/base/spell"
	"cleck/internal/base/textfile"
	"cleck/protocol"
)

const maxFileBytes = 256 << 20 // two million node states of a dozen variables

// Read loads a trace file, and does not replay it. The error is a *Rejection where the file is well formed but names
// a value, rule or claim that its model lacks, or contradicts itself.
func Read(path string) (*Trace, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, text)
}

// parse reads the text of a trace file. Errors call it name.
func parse(name, text string) (*Trace, error) {
	root, err := jsonfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	if isResultFile(root) {
		return nil, fmt.Errorf("%s is a result file, not a trace (`cleck check --traces DIR` writes trace files)", name)
	}
	// The version comes first: a newer format may give any other key a new type.
	format, err := decodeMember[int](root, "format")
	if err != nil {
		return nil, err
	}
	if format > fileFormat {
		return nil, fmt.Errorf("%s: the trace has format %d, and this cleck reads format %d; use a newer cleck",
			name, format, fileFormat)
	}
	stored, err := decodeTrace(root)
	if err != nil {
		return nil, err
	}
	if err := stored.checkRequiredKeys(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	system, err := stored.system()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return stored.resolve(system)
}

// isResultFile knows the verdicts that check, diff and merge write as JSON.
func isResultFile(root jsonfile.Value) bool {
	if _, hasSteps := root.Member("steps"); hasSteps {
		return false
	}
	_, hasClaims := root.Member("claims")
	return hasClaims
}

func decodeTrace(root jsonfile.Value) (*storedTrace, error) {
	header, err := jsonfile.As[storedHeader](root)
	if err != nil {
		return nil, err
	}
	run, err := decodeRun(root)
	if err != nil {
		return nil, err
	}
	sources, err := decodeMember[[]protocol.Source](root, "sources")
	if err != nil {
		return nil, err
	}
	stored := &storedTrace{storedHeader: header, storedRun: run, Sources: sources}
	if member, found := root.Member("origin"); found {
		stored.Origin, err = decodeOrigin(member)
	}
	return stored, err
}

func decodeOrigin(value jsonfile.Value) (*storedRun, error) {
	if _, err := jsonfile.As[struct{}](value); err != nil {
		return nil, err // it is no object
	}
	origin, err := decodeRun(value)
	return &origin, err
}

func decodeRun(object jsonfile.Value) (storedRun, error) {
	steps, err := decodeList[[]storedActivation](object, "steps")
	if err != nil {
		return storedRun{}, err
	}
	configurations, err := decodeList[[]protocol.NodeJSON](object, "configurations")
	return storedRun{Steps: steps, Configurations: configurations}, err
}

// decodeMember returns the zero value for a missing key.
func decodeMember[T any](object jsonfile.Value, key string) (T, error) {
	member, found := object.Member(key)
	if !found {
		var zero T
		return zero, nil
	}
	return jsonfile.As[T](member)
}

func decodeList[T any](object jsonfile.Value, key string) (lazyList[T], error) {
	member, found := object.Member(key)
	if !found {
		return lazyList[T]{}, nil
	}
	length, at, err := jsonfile.AsArray[T](member)
	return lazyList[T]{length: length, at: at}, err
}

func (s *storedTrace) checkRequiredKeys() error {
	required := []struct {
		key     string
		present bool
	}{
		{"format", s.Format > 0},
		{"claim", s.Claim != ""},
		{"kind", s.Kind != ""},
		{"ids", s.IDs != nil},
		{"from", s.From != ""},
		{"scheduler", s.Scheduler != ""},
		{"fairness", s.Fairness != ""},
		{"configurations", s.Configurations.at != nil},
		{"steps", s.Steps.at != nil},
		{"sources", s.Sources != nil},
	}
	for _, field := range required {
		if !field.present {
			return fmt.Errorf("not a trace file: it lacks %q (`cleck check --traces DIR` writes trace files)", field.key)
		}
	}
	return nil
}

// system builds the system that the file describes, from the model that it carries.
func (s *storedTrace) system() (protocol.System, error) {
	model, err := protocol.FromSources(s.Sources)
	if err != nil {
		return protocol.System{}, fmt.Errorf("in the model that it carries: %w", err)
	}
	instance, err := model.On(protocol.Ring{IDs: s.IDs, Ports: s.Ports}, s.Set)
	if err != nil {
		return protocol.System{}, err
	}
	scope, err := protocol.ParseScope(s.From)
	if err != nil {
		return protocol.System{}, err
	}
	system := protocol.System{Instance: instance, Scope: scope, Scheduler: s.Scheduler, Fairness: s.Fairness}
	return system, system.Validate()
}

// resolve looks up the stored names in a system. Its error is a *Rejection.
func (s *storedTrace) resolve(system protocol.System) (*Trace, error) {
	claim, err := system.Model.Claim(s.Claim)
	if err != nil {
		return nil, rejectf("%v", err)
	}
	run, rejection := s.resolveRunAndOrigin(system)
	if rejection != nil {
		return nil, rejection
	}
	if s.Length != nil && *s.Length != s.Steps.length {
		return nil, rejectf(`"length" is %d, but "steps" has %d`, *s.Length, s.Steps.length)
	}
	isLasso := s.Kind == protocol.LassoKind
	hasLoop := s.Loop != nil
	if isLasso != hasLoop {
		return nil, rejectf(`a lasso has a "loop", and no other kind does; this trace's kind is %q`, s.Kind)
	}
	counterexample := protocol.Counterexample{Run: run, Kind: s.Kind, Minimal: s.Minimal}
	if hasLoop {
		counterexample.Loop = *s.Loop
	}
	return &Trace{System: system, Claim: claim, Counterexample: counterexample}, nil
}

func (s *storedTrace) resolveRunAndOrigin(system protocol.System) (protocol.Run, *Rejection) {
	var origin *protocol.Run
	if s.Origin != nil {
		resolved, rejection := resolveRun(system.Instance, *s.Origin)
		if rejection != nil {
			return protocol.Run{}, rejectf("origin: %v", rejection)
		}
		origin = &resolved
	}
	run, rejection := resolveRun(system.Instance, s.storedRun)
	run.Origin = origin
	if rejection != nil && len(run.Configs) > 0 {
		// A rejection names the first wrong step, and that may come before the unknown name.
		if flaw := replay.CheckPath(system, run); flaw != nil {
			rejection = rejectFlaw(system.Instance, flaw)
		}
	}
	return run, rejection
}

// resolveRun returns the run. With a rejection, it returns the part before the first unknown name or value.
func resolveRun(in *protocol.Instance, stored storedRun) (protocol.Run, *Rejection) {
	var run protocol.Run
	if stored.Configurations.length != stored.Steps.length+1 {
		return run, rejectf(`"steps" has %d, so "configurations" needs %d, but it has %d`,
			stored.Steps.length, stored.Steps.length+1, stored.Configurations.length)
	}
	for i := range stored.Configurations.length {
		config, err := in.ParseConfig(stored.Configurations.at(i))
		if err != nil {
			return run, &Rejection{Step: i, Reason: fmt.Sprintf("configuration %d: %v", i, err)}
		}
		if i > 0 {
			step, err := resolveStep(in.Model, stored.Steps.at(i-1))
			if err != nil {
				return run, &Rejection{Step: i, Reason: err.Error()}
			}
			run.Steps = append(run.Steps, step)
		}
		run.Configs = append(run.Configs, config)
	}
	return run, nil
}

func resolveStep(model *protocol.Model, stored []storedActivation) (protocol.Step, error) {
	var step protocol.Step
	for _, activation := range stored {
		rule := slices.Index(model.Rules, activation.Rule)
		if rule < 0 {
			return nil, spell.Unknown("rule", activation.Rule, model.Rules)
		}
		if activation.Node == nil {
			return nil, fmt.Errorf("rule %s fires at no node", activation.Rule)
		}
		step = append(step, protocol.Activation{Node: *activation.Node, Rule: rule})
	}
	slices.SortStableFunc(step, func(a, b protocol.Activation) int { return cmp.Compare(a.Node, b.Node) })
	return step, nil
}
