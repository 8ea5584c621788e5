// Package summary is the result file: what `check --json` prints, `--save` writes, and `--against` and `merge` read.
// Its keys are a promise to users' scripts. Keys may be added within a Format, and never change their meaning.
package summary

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"cleck/internal/base/jsonfile"
	"cleck/internal/base/textfile"
	"cleck/invariants"
	"cleck/protocol"
)

// Format is the version of the result file.
const Format = 1

const maxFileBytes = 64 << 20

// Summary is the verdicts on one ring or on a sweep.
type Summary struct {
	Format int    `json:"format"`
	Model  string `json:"model"`
	Question
	// For a sweep: how many rings were checked, out of how many, and a digest of everything that its shards share.
	Rings   *int   `json:"rings,omitempty"`
	Planned *int   `json:"rings_planned,omitempty"`
	Shard   *Shard `json:"shard,omitempty"`
	Digest  string `json:"digest,omitempty"`

	Configurations string               `json:"configurations"`
	States         *int64               `json:"states,omitempty"`
	Transitions    *int64               `json:"transitions,omitempty"`
	Claims         []Claim              `json:"claims"`
	Coverage       *invariants.Coverage `json:"coverage,omitempty"`
	Changes        []Change             `json:"changes,omitempty"` // under --against
}

// Question is the rings and the settings. Verdicts of two models can be compared where it is the same.
type Question struct {
	N         int                `json:"n"`
	IDs       []int              `json:"ids,omitempty"`       // absent in a sweep
	SweepIDs  string             `json:"sweep_ids,omitempty"` // in a sweep: "all", or the ids
	Ports     string             `json:"ports"`               // or "all"
	Set       map[string]string  `json:"set,omitempty"`
	From      string             `json:"from"`
	Scheduler protocol.Scheduler `json:"scheduler"`
	Fairness  protocol.Fairness  `json:"fairness"`
}

// Shard is one share of a sweep: the rings whose position is Index, modulo Count.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Claim is the verdict on one claim.
type Claim struct {
	Name           string            `json:"name"`
	Statement      string            `json:"statement"`
	Verdict        protocol.Verdict  `json:"verdict"`
	Engine         invariants.Engine `json:"engine"`
	Reason         string            `json:"reason,omitempty"`
	WorstSteps     Worst             `json:"worst_steps,omitzero"`
	WorstRounds    Worst             `json:"worst_rounds,omitzero"`
	Counterexample *Counterexample   `json:"counterexample,omitempty"`
	Ring           *Ring             `json:"ring,omitempty"` // in a sweep, where a verdict other than holds was reached
}

// Counterexample describes a trace.
type Counterexample struct {
	Kind    protocol.Kind `json:"kind"`
	Length  int           `json:"length"`
	Minimal bool          `json:"minimal"`
	File    string        `json:"file,omitempty"`
}

// Ring is protocol.Ring in JSON.
type Ring struct {
	IDs   []int  `json:"ids"`
	Ports string `json:"ports"`
}

// Worst is a worst case: absent where it is not known, and null where it is unbounded.
type Worst struct {
	Known bool
	Value protocol.Worst
}

func worstOf(w *protocol.Worst) Worst {
	if w == nil {
		return Worst{}
	}
	return Worst{true, *w}
}

// MarshalJSON implements json.Marshaler.
func (w Worst) MarshalJSON() ([]byte, error) {
	if w.Value == protocol.Unbounded {
		return []byte("null"), nil
	}
	return json.Marshal(w.Value)
}

// UnmarshalJSON implements json.Unmarshaler.
func (w *Worst) UnmarshalJSON(text []byte) error {
	*w = Worst{true, protocol.Unbounded}
	return json.Unmarshal(text, &w.Value) // null leaves it as it is
}

// ClaimOf summarizes one result.
func ClaimOf(r invariants.Result) Claim {
	c := Claim{
		Name: r.Claim.Name, Statement: r.Claim.Statement, Verdict: r.Verdict, Engine: r.Engine, Reason: r.Reason,
		WorstSteps: worstOf(r.WorstSteps), WorstRounds: worstOf(r.WorstRounds),
	}
	if trace := r.Counterexample; trace != nil {
		c.Counterexample = &Counterexample{Kind: trace.Kind, Length: len(trace.Steps), Minimal: trace.Minimal}
	}
	return c
}

// verdicts runs from the best to the worst.
var verdicts = []protocol.Verdict{protocol.Holds, protocol.Vacuous, protocol.Unknown, protocol.Fails}

func compareVerdicts(a, b protocol.Verdict) int {
	return cmp.Compare(slices.Index(verdicts, a), slices.Index(verdicts, b))
}

// Verdict is the worst of all the claims'.
func (s *Summary) Verdict() protocol.Verdict {
	worst := protocol.Holds
	for _, c := range s.Claims {
		if compareVerdicts(c.Verdict, worst) > 0 {
			worst = c.Verdict
		}
	}
	return worst
}

// Finished reports whether every ring that was planned was checked.
func (s *Summary) Finished() bool { return s.Rings == nil || *s.Rings == *s.Planned }

// JSON is the file's text.
func (s *Summary) JSON() []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // no value of these types can fail
	return text.Bytes()
}

// Read loads a result file.
func Read(path string) (*Summary, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse reads the text of a result file, which errors call name.
func Parse(name, text string) (*Summary, error) {
	header, err := jsonfile.Decode[struct {
		Format int `json:"format"`
	}](name, text)
	if err != nil {
		return nil, err
	}
	if header.Format > Format {
		return nil, fmt.Errorf("%s has format %d, and this cleck reads up to format %d; use a newer cleck", name, header.Format, Format)
	}
	s, err := jsonfile.Decode[Summary](name, text)
	if err != nil {
		return nil, err
	}
	if s.Format < 1 || s.Claims == nil || s.From == "" || (s.Rings == nil) != (s.Planned == nil) || s.Shard != nil && s.Rings == nil {
		return nil, fmt.Errorf("%s is no result file; `check --save` and `check --json` write them", name)
	}
	for _, c := range s.Claims {
		if !slices.Contains(verdicts, c.Verdict) || (c.Verdict == protocol.Fails) != (c.Counterexample != nil) {
			return nil, fmt.Errorf("%s: claim %q: the verdict %q is none that cleck writes, or does not fit the counterexample", name, c.Name, c.Verdict)
		}
	}
	return &s, nil
}
