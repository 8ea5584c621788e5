package invariants_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"cleck/invariants"
	"cleck/protocol"
)

func Example() {
	model, err := protocol.Load("kstate") // or the path of a .ring file
	if err != nil {
		log.Fatal(err)
	}
	ring, err := model.On(protocol.NewRing(4), nil)
	if err != nil {
		log.Fatal(err)
	}
	report, err := invariants.Check(context.Background(), ring.System(), invariants.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range report.Results {
		fmt.Println(result.Claim.Name, result.Verdict)
	}
	// Output:
	// closure holds
	// convergence holds
}

// A result that fails carries its trace, already shrunk and replayed.
func Example_counterexample() {
	model, _ := protocol.Load("kstate")
	ring, _ := model.On(protocol.NewRing(3), map[string]string{"K": "2"})
	report, err := invariants.Check(context.Background(), ring.System(), invariants.Options{Claims: []string{"convergence"}})
	if err != nil {
		log.Fatal(err)
	}
	trace := report.Results[0].Trace
	fmt.Println(trace.Kind, len(trace.Steps), trace.Minimal)
	// Output: lasso 2 true
}

// Guard is all that a test of your own needs, to keep a model from breaking:
//
//	func TestMyProtocol(t *testing.T) {
//		for n := 3; n <= 6; n++ {
//			if err := invariants.Guard(t.Context(), "my.ring", n, "all"); err != nil {
//				t.Error(err)
//			}
//		}
//	}
func ExampleGuard() {
	fmt.Println(invariants.Guard(context.Background(), "three-state", 5, "all"))
	// Output: <nil>
}

func TestGuardAcceptsNothingButHolds(t *testing.T) {
	for claim, want := range map[string]string{"ief_closed": "ief_closed: vacuous from reset on 3 nodes", "tef_closed": "Er_PhMax1"} {
		if err := invariants.Guard(t.Context(), "cle-paper", 3, "reset"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", claim, err)
		}
	}
}
