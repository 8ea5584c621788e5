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
	model, err := protocol.Load("kstate")
	if err != nil {
		log.Fatal(err)
	}
	ring, err := model.On(protocol.NewRing(3), map[string]string{"K": "2"})
	if err != nil {
		log.Fatal(err)
	}
	opts := invariants.Options{Claims: []string{"convergence"}}
	report, err := invariants.Check(context.Background(), ring.System(), opts)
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
	err := invariants.Guard(t.Context(), "cle-paper", 3, "reset")
	if err == nil {
		t.Fatal("no error")
	}
	const vacuousClaim = "ief_closed: vacuous from reset on 3 nodes"
	const partOfATrace = "Er_PhMax1"
	for _, want := range []string{vacuousClaim, partOfATrace} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q: %v", want, err)
		}
	}
}
