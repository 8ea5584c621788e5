package summary

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cleck/encode"
	"cleck/protocol"
)

// Absorb adds the rings of another part of the same sweep. The order of the parts does not matter.
func (s *Summary) Absorb(part *Summary) {
	switch {
	case *part.Rings == 0:
	case *s.Rings == 0:
		s.States, s.Transitions, s.Claims = part.States, part.Transitions, slices.Clone(part.Claims)
	default:
		s.States, s.Transitions = sum(s.States, part.States), sum(s.Transitions, part.Transitions)
		for i := range s.Claims {
			s.Claims[i] = worse(s.Claims[i], part.Claims[i])
		}
	}
	s.Rings = new(*s.Rings + *part.Rings)
}

// sum is absent unless both counts are there, since a part of a count would pass for the whole.
func sum(a, b *int64) *int64 {
	if a == nil || b == nil {
		return nil
	}
	return new(*a + *b)
}

func worse(a, b Claim) Claim {
	if a.Verdict == protocol.Holds && b.Verdict == protocol.Holds {
		a.WorstSteps, a.WorstRounds = larger(a.WorstSteps, b.WorstSteps), larger(a.WorstRounds, b.WorstRounds)
		return a
	}
	order := compareVerdicts(b.Verdict, a.Verdict)
	if order == 0 && a.Verdict == protocol.Fails {
		order = cmp.Compare(a.Counterexample.Length, b.Counterexample.Length)
	}
	if order == 0 && a.Ring != nil && b.Ring != nil {
		order = encode.CompareRings(protocol.Ring(*a.Ring), protocol.Ring(*b.Ring))
	}
	if order > 0 {
		return b
	}
	return a
}

func larger(a, b Worst) Worst {
	if !a.Known || !b.Known {
		return Worst{}
	}
	return Worst{true, max(a.Value, b.Value)}
}

// CutShort withdraws, from a sweep that is not Finished, every verdict that the other rings could worsen.
func (s *Summary) CutShort(why string) {
	s.States, s.Transitions = nil, nil
	for i, c := range s.Claims {
		if c.Verdict != protocol.Fails {
			reason := fmt.Sprintf("%s after %d of %d rings, with no counterexample so far", why, *s.Rings, *s.Planned)
			s.Claims[i] = Claim{Name: c.Name, Statement: c.Statement, Verdict: protocol.Unknown, Engine: c.Engine, Reason: reason}
		}
	}
}

// File is a summary and where it came from.
type File struct {
	Path string
	*Summary
}

// Merge joins all the shards of a sweep. It refuses, by name, those that are missing, repeated or of another sweep.
func Merge(files []File) (*Summary, error) {
	var problems []error
	var first *File
	paths := map[int]string{}
	for _, f := range files {
		switch {
		case f.Shard == nil || f.Shard.Index < 0 || f.Shard.Index >= f.Shard.Count:
			problems = append(problems, fmt.Errorf("%s is not a shard: it was written without --shard", f.Path))
		case first != nil && f.Mismatch(first.Summary) != "":
			problems = append(problems, fmt.Errorf("%s does not belong with %s: %s", f.Path, first.Path, f.Mismatch(first.Summary)))
		case paths[f.Shard.Index] != "":
			problems = append(problems, fmt.Errorf("shard %v is repeated: %s and %s", f.Shard, paths[f.Shard.Index], f.Path))
		default:
			first, paths[f.Shard.Index] = cmp.Or(first, &f), f.Path
		}
	}
	if first != nil && len(paths) < first.Shard.Count {
		problems = append(problems, missing(paths, first.Shard.Count))
	}
	if len(problems) > 0 || first == nil {
		return nil, cmp.Or(errors.Join(problems...), errors.New("there are no shards to merge"))
	}
	whole := *first.Summary
	whole.Shard, whole.Rings, whole.Planned, whole.Changes = nil, new(0), new(0), nil
	for _, f := range files {
		whole.Absorb(f.Summary)
		*whole.Planned += *f.Planned
	}
	if !whole.Finished() {
		whole.CutShort("a shard stopped")
	}
	return &whole, nil
}

// Mismatch says why s is no shard of the same sweep as another shard, or is empty.
func (s *Summary) Mismatch(other *Summary) string {
	switch {
	case s.Shard == nil:
		return "it is no shard"
	case s.Shard.Count != other.Shard.Count:
		return fmt.Sprintf("it is one of %d shards, not of %d", s.Shard.Count, other.Shard.Count)
	case s.Question.Mismatch(other.Question) != "":
		return s.Question.Mismatch(other.Question)
	case !slices.EqualFunc(s.Claims, other.Claims, func(a, b Claim) bool { return a.Name == b.Name }):
		return "it has other claims"
	case s.Digest != other.Digest:
		return "the model's text, --engine or --rounds differs"
	}
	return ""
}

func missing(present map[int]string, count int) error {
	const named = 20
	var names []string
	for index := 0; index < count && len(names) < named; index++ {
		if present[index] == "" {
			names = append(names, Shard{index, count}.String())
		}
	}
	if more := count - len(present) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return fmt.Errorf("missing shards: %s", strings.Join(names, ", "))
}

// Mismatch names the first setting in which q is not other, or is empty.
func (q Question) Mismatch(other Question) string {
	settings := func(q Question) [][2]string {
		return [][2]string{
			{"-n", fmt.Sprint(q.N)}, {"--ids", cmp.Or(q.SweepIDs, JoinIDs(q.IDs))}, {"--ports", q.Ports}, {"--from", q.From},
			{"--scheduler", string(q.Scheduler)}, {"--fairness", string(q.Fairness)}, {"--set", strings.TrimPrefix(fmt.Sprint(q.Set), "map")},
		}
	}
	for i, setting := range settings(q) {
		if theirs := settings(other)[i][1]; setting[1] != theirs {
			return fmt.Sprintf("it has %s %s, not %s", setting[0], setting[1], theirs)
		}
	}
	return ""
}

// JoinIDs writes ids as --ids takes them.
func JoinIDs(ids []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(ids), "[]"), " ", ",")
}
