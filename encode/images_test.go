package encode_test

import (
	"testing"

	"cleck/encode"
	"cleck/internal/testkit/naive"
	"cleck/internal/testkit/randmodel"
	"cleck/protocol"
)

// naiveAnswer gives the zero Answer where the system has a model error.
func naiveAnswer(system protocol.System, claim *protocol.Claim) naive.Answer {
	graph, err := naive.Explore(system)
	if err != nil {
		return naive.Answer{}
	}
	answer, err := graph.Check(claim)
	if err != nil {
		return naive.Answer{}
	}
	return answer
}

// A sweep checks one ring of each class, which is sound only if the others have the same answers.
func TestRingsThatASweepSkipsHaveTheSameAnswers(t *testing.T) {
	const seeds = 60
	rotated := 0
	mirrored := 0
	for seed := range uint64(seeds) {
		system, text := randmodel.Small(seed)
		images := encode.Images(system.Model, system.Ring)
		if len(images) == 1 {
			continue
		}
		ring := images[len(images)-1] // rotated, and mirrored too if the model allows that
		instance, err := system.Model.On(ring, system.Settings)
		if err != nil {
			t.Fatal(err)
		}
		image := system
		image.Instance = instance
		for _, claim := range system.Model.Claims {
			want := naiveAnswer(system, claim)
			if got := naiveAnswer(image, claim); got != want {
				t.Errorf("seed %d, %s: %v on %v, but %v on %v\n%s", seed, claim.Name, want, system.Ring, got, ring, text)
			}
		}
		if system.Model.Mirrors {
			mirrored++
		} else {
			rotated++
		}
	}
	if min(rotated, mirrored) < seeds/10 {
		t.Errorf("only %d rings were rotated and %d mirrored", rotated, mirrored)
	}
}
