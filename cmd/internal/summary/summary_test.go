package summary

import (
	"math/big"
	"testing"

	"cleck/protocol"
)

func TestLargeNumbersAreRounded(t *testing.T) {
	for number, want := range map[int64]string{
		999_999: "999999", 1_889_568: "about 1.9e6", 1_849_999: "about 1.8e6", 9_960_000: "about 1.0e7",
	} {
		if got := abbreviateNumber(big.NewInt(number)); got != want {
			t.Errorf("%d gives %q, want %q", number, got, want)
		}
	}
}

func oneRing(claim Claim) *Summary {
	return &Summary{Rings: new(1), Planned: new(1), Configurations: "10", Claims: []Claim{claim}}
}

func failing(length int, minimal bool) Claim {
	return Claim{Verdict: protocol.Fails, Counterexample: &Counterexample{Length: length, Minimal: minimal}}
}

func TestSweepIsMinimalOnlyIfEveryRingIsSettled(t *testing.T) {
	for _, c := range []struct {
		other Claim
		want  bool
	}{
		{other: Claim{Verdict: protocol.Holds}, want: true},
		{other: failing(20, true), want: true},
		{other: failing(20, false), want: false},
		{other: Claim{Verdict: protocol.Unknown}, want: false},
	} {
		claims := []Claim{failing(10, true), c.other, failing(15, true)}
		for first := range claims {
			total := &Summary{Rings: new(0)}
			for i := range claims {
				total.Add(oneRing(claims[(first+i)%len(claims)]))
			}
			got := total.Claims[0].Counterexample
			if got.Length != 10 || got.Minimal != c.want || total.totalConfigurations().String() != "30" {
				t.Errorf("with %+v, from part %d: %+v of %s", c.other, first, got, total.TotalConfigurations)
			}
		}
	}

	unfinished := oneRing(failing(10, true))
	unfinished.Planned = new(2)
	unfinished.CutShort("interrupted")
	if unfinished.Claims[0].Counterexample.Minimal {
		t.Error("a sweep that was cut short has a minimal counterexample")
	}
}

func TestUnknownIsNeverARegression(t *testing.T) {
	changes := Changes(oneRing(Claim{Verdict: protocol.Holds}), oneRing(Claim{Verdict: protocol.Unknown}))
	if changes[0].Effect != Undecided {
		t.Errorf("the effect is %s", changes[0].Effect)
	}
}
