package randmodel_test

import (
	"math/bits"
	"reflect"
	"regexp"
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// tally counts the seeds that have each feature.
type tally map[string]int

func (c tally) count(feature string, present bool) {
	if present {
		c[feature]++
	}
}

// expectShares fails unless each feature is in at least the given percentage of the seeds.
func (c tally) expectShares(t *testing.T, seeds int, percentages map[string]int) {
	t.Helper()
	t.Log(c)
	for feature, percentage := range percentages {
		if 100*c[feature] < percentage*seeds {
			t.Errorf("%s: only %d of %d seeds, want %d%%", feature, c[feature], seeds, percentage)
		}
	}
}

// uses reports whether a declaration of one kind directly uses one of another.
func uses(model *protocol.Model, userKind, usedKind string) bool {
	for _, declaration := range model.Declarations() {
		for _, used := range declaration.Uses {
			if declaration.Name.Kind == userKind && used.Kind == usedKind {
				return true
			}
		}
	}
	return false
}

func TestSameSeedGivesSameSystem(t *testing.T) {
	for _, draw := range []func(uint64) (protocol.System, string){randmodel.Small, randmodel.WideNodes} {
		for seed := range uint64(4) {
			first, firstText := draw(seed)
			second, secondText := draw(seed)
			if firstText != secondText || !reflect.DeepEqual(first.Ring, second.Ring) {
				t.Errorf("seed %d gives\n%s\nand then\n%s", seed, firstText, secondText)
			}
		}
	}
}

func TestSmallModelsHaveEachFeature(t *testing.T) {
	const seeds = 200
	nested := regexp.MustCompile(`(?m)^predicate B = A and `)
	seen := tally{}
	for seed := range uint64(seeds) {
		system, text := randmodel.Small(seed)
		model := system.Model
		if size := system.Configurations(); size.Int64() > 256 {
			t.Errorf("seed %d has %v configurations", seed, size)
		}
		seen.count("a parameter in a domain", uses(model, "var", "param"))
		seen.count("a parameter in a rule", uses(model, "rule", "param"))
		seen.count("a parameter in a claim", uses(model, "claim", "param"))
		seen.count("an overridden parameter", len(system.Settings) > 0)
		seen.count("a command in a rule", uses(model, "rule", "command"))
		seen.count("a command in a start", uses(model, "start", "command"))
		seen.count("a command in a command", uses(model, "command", "command"))
		seen.count("no symmetry", !model.Rotates)
		seen.count("rotations only", model.Rotates && !model.Mirrors)
		seen.count("mirror images", model.Mirrors)
		seen.count("nested predicates", nested.MatchString(text))
	}
	seen.expectShares(t, seeds, map[string]int{
		"a parameter in a domain": 10,
		"a parameter in a rule":   10,
		"a parameter in a claim":  20,
		"an overridden parameter": 20,
		"a command in a rule":     20,
		"a command in a start":    15,
		"a command in a command":  3,
		"no symmetry":             30,
		"rotations only":          15,
		"mirror images":           15,
		"nested predicates":       15,
	})
}

// naiveAnswers gives the answer to each claim by its name, or nil where the system has a model error.
func naiveAnswers(system protocol.System) map[string]naive.Answer {
	graph, err := naive.Explore(system)
	if err != nil {
		return nil
	}
	answers := map[string]naive.Answer{}
	for _, claim := range system.Model.Claims {
		answer, err := graph.Check(claim)
		if err != nil {
			return nil
		}
		answers[claim.Name] = answer
	}
	return answers
}

// An engine's use of stairs is tested only if they are often sound, and now and then broken in each way.
func TestStairsAreOftenSoundAndSometimesNot(t *testing.T) {
	seen := tally{}
	withStairs := 0
	for seed := range uint64(400) {
		system, _ := randmodel.Small(seed)
		if _, err := system.Model.Claim("top"); err != nil {
			continue
		}
		withStairs++
		answers := naiveAnswers(system)
		holds := func(claim string) bool {
			return answers[claim].Verdict == protocol.Holds
		}
		fails := func(claim string) bool {
			return answers[claim].Verdict == protocol.Fails
		}
		closed := holds("A_closed") && holds("B_closed")
		climbed := holds("A_attracts") && holds("B_attracts")
		seen.count("both closed", closed)
		seen.count("only A closed", holds("A_closed") && fails("B_closed"))
		seen.count("A not closed", fails("A_closed"))
		seen.count("closed but not climbed", closed && !climbed)
		seen.count("climbed but not closed", climbed && !closed)
		seen.count("sound, and the top holds", closed && climbed && holds("top"))
		seen.count("sound, but the top fails", closed && climbed && fails("top"))
	}
	seen.expectShares(t, withStairs, map[string]int{
		"both closed":              40,
		"only A closed":            3,
		"A not closed":             5,
		"closed but not climbed":   5,
		"climbed but not closed":   1,
		"sound, and the top holds": 20,
		"sound, but the top fails": 1,
	})
}

func nodeBits(instance *protocol.Instance) int {
	total := 0
	for _, domain := range instance.Domains {
		total += bits.Len(uint(domain.Size() - 1))
	}
	return total
}

func TestWideNodesAreWide(t *testing.T) {
	const seeds = 8
	seen := tally{}
	for seed := range uint64(seeds) {
		system, text := randmodel.WideNodes(seed)
		if width := nodeBits(system.Instance); width <= 8 {
			t.Errorf("seed %d has nodes of %d bits:\n%s", seed, width, text)
		}
		seen.count("a fault", system.Scope.Faults > 0)
	}
	seen.expectShares(t, seeds, map[string]int{"a fault": 10})
}
