package clestudy

import (
	"fmt"
	"testing"

	"cleck/internal/testkit/testenv"
)

func TestEachGammaIsNonEmptyAndStrictlyInsideTheLast(t *testing.T) {
	nested := []string{"true", "TEF", "CF", "IEF", "LE", "false"}
	for i := 1; i < len(nested); i++ {
		outer := nested[i-1]
		inner := nested[i]
		inside := fmt.Sprintf("claim inside: always %s implies %s\n", inner, outer)
		same := fmt.Sprintf("claim same: always %s implies %s\n", outer, inner)
		model := cleWith(t, inside+same)
		for _, ids := range [][]int{inOrder(3), inOrder(4)} {
			wantHolds(t, model, from("all", ids...), "inside")
			wantFails(t, model, from("all", ids...), badState("same", 0))
		}
	}
}

// The meaning of each Γ, said without the model's own definitions.
const meanings = `
def Reaches(v, r) = exists(k ∈ 0..n-1: walk(v, p, k) == r)
def Better_p(v) = v.p.B > v.B ∨ v.p.Phase + 1 < v.Phase ∨ (v.p.Phase == v.Phase ∧ v.p.Bp > v.Bp)
def Spaced(v) = v.p == ⊥ ∨ v.d == v.p.d mod max(v.B, 3) + 1

claim forest: always CF implies forall(v ∈ V: exists(r ∈ V: r.leader == 1 ∧ r.p == ⊥ ∧ Reaches(v, r)))
claim distances: always CF implies forall(v ∈ V: Spaced(v) ∨ Better_p(v))
claim no_impostor: always IEF implies forall(v ∈ V: (v.id == maxId implies v.leader == 1)
  ∧ (v.B == W implies v.Bp ≤ Bit(v.Phase, maxId)))
claim tree: always LE implies Elected ∧ forall(v ∈ V: Spaced(v) ∧ exists(r ∈ V: r.id == maxId ∧ Reaches(v, r)))
`

func TestEachGammaKeepsItsMeaning(t *testing.T) {
	wantHolds(t, cleWith(t, meanings), from("all", 4, 5, 6, 7), "forest", "distances", "no_impostor", "tree")
}

// Otherwise the last lemma would speak of an election that is already over.
func TestIEFContainsTheWholeCleanElection(t *testing.T) {
	model := cleWith(t, "claim fair: always IEF")
	for _, ids := range [][]int{inOrder(3), inOrder(7), {2, 30, 17, 31}, {12, 13, 14, 15}} {
		wantHolds(t, model, from("start", ids...), "fair")
	}
}

var closures = []string{"tef_closed", "cf_closed", "ief_closed", "le_closed"}

func TestGammasAreClosedOverAllConfigurations(t *testing.T) {
	wantHolds(t, load(t, "cle"), from("all", inOrder(3)...), closures...)
}

func TestGammasAreClosedAmongRivalsOfEqualWidth(t *testing.T) {
	testenv.Slow(t)
	wantHolds(t, load(t, "cle"), from("all", 4, 5, 6, 7), closures...)
}
