// Command program is a user's program, written against the released API. It must never need an edit.
//
// It prints only what does not depend on which solution a solver happens to find.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"cleck/counterexamples"
	"cleck/explore"
	"cleck/invariants"
	"cleck/protocol"
	"cleck/protocol/ir"
	"cleck/symbolic"
)

var ctx = context.Background()

func main() {
	tokens := onFourNodes("tokens.ring")
	edited := onFourNodes("tokens-edited.ring")

	check("the explicit engine", tokens, invariants.Options{Rounds: true})
	check("the default solver", tokens, invariants.Options{Rounds: true, Engine: invariants.Symbolic})
	gophersat := invariants.Options{Rounds: true, Engine: invariants.Symbolic, Solver: "gophersat"}
	check("gophersat", tokens, gophersat)

	gophersat.Store = must(explore.OpenStore("finished"))
	check("gophersat and the release's store", tokens, gophersat)
	if err := gophersat.Store.Close(); err != nil {
		log.Fatal(err)
	}

	guard("three-state", "all")
	guard("tokens.ring", "zero")
	compare(tokens, edited)
	compare(tokens, tokens)
	probes(edited)
	occurring(edited)
	findAndSatisfy(tokens)
	readTraces()
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func onFourNodes(path string) *protocol.Instance {
	model := must(protocol.Load(path))
	return must(model.On(protocol.NewRing(4), nil))
}

func check(title string, in *protocol.Instance, opts invariants.Options) {
	fmt.Println("== Check, with", title)
	report := must(invariants.Check(ctx, in.System(), opts))
	for _, result := range report.Results {
		fmt.Printf("%s %s by %s, cached %t", result.Claim.Name, result.Verdict, result.Engine, result.Cached)
		if result.WorstSteps != nil {
			fmt.Printf(", worst case %d steps and %d rounds", *result.WorstSteps, *result.WorstRounds)
		}
		if trace := result.Trace; trace != nil {
			fmt.Printf(", %s of %d steps", trace.Kind, len(trace.Steps))
			fmt.Printf(", minimal %t, replay %v", trace.Minimal, trace.Replay())
		}
		fmt.Println()
	}
	if report.Counts != nil {
		fmt.Printf("%d states, %d transitions\n", report.Counts.States, report.Counts.Transitions)
	}
}

func guard(model, scope string) {
	fmt.Println("== Guard", model)
	fmt.Println(invariants.Guard(ctx, model, 4, scope))
}

func compare(before, after *protocol.Instance) {
	fmt.Println("== Compare", before.Model.Name, after.Model.Name)
	comparison := must(invariants.Compare(ctx, before, after, invariants.Options{Solver: "gophersat"}))
	fmt.Printf("comparable %t, same behaviour %t\n", comparison.Comparable, comparison.SameBehaviour)
	for _, r := range comparison.Relations {
		fmt.Printf("%v is %s, only old %t, only new %t\n", r.Name, r.Strength, r.OnlyOld != nil, r.OnlyNew != nil)
	}
}

// probes prints the value of each term in one configuration.
func probes(in *protocol.Instance) {
	fmt.Println("== Probes")
	program, probes, err := in.Probes()
	if err != nil {
		log.Fatal(err)
	}
	machine := ir.NewMachine(program)
	copy(machine.Digits, []int{2, 2, 1, 0})
	machine.Reset()
	for _, probe := range probes {
		var values []bool
		for _, term := range probe.Terms {
			values = append(values, machine.Holds(term.Value))
		}
		fmt.Printf("%v, aligned %t: %v\n", probe.Name, probe.Aligned, values)
	}
}

// occurring prints which predicates hold somewhere in a scope, with and without a fault.
func occurring(in *protocol.Instance) {
	for _, scope := range []string{"zero", "zero+faults:1"} {
		fmt.Println("== Occurring from", scope)
		system := in.System()
		system.Scope = must(protocol.ParseScope(scope))
		program := must(in.Lower(in.Model.Predicates...))
		occurs, reason, err := explore.Occurring(ctx, system, program, explore.Options{})
		fmt.Printf("%v, reason %q, error %v\n", occurs, reason, err)
	}
}

func findAndSatisfy(in *protocol.Instance) {
	fmt.Println("== Find and Satisfy")
	program := must(in.Lower())
	x := func(node int) ir.Ref {
		return program.Var(program.Slot(node, 0), program.Sizes[0])
	}
	rises := program.And(program.Less(x(0), x(1)), program.Less(x(1), x(2)))
	risesAndFalls := program.And(rises, program.Eq(x(3), x(1)))
	risesTooFar := program.And(rises, program.Less(x(2), x(3)))

	opts := symbolic.Options{Solver: "gophersat"}
	fmt.Println("the only solution:", must(symbolic.Find(ctx, in, program, risesAndFalls, opts)))
	fmt.Println("the plainest solution:", must(symbolic.Satisfy(ctx, in, program, rises, opts)))
	fmt.Println("Find has none:", must(symbolic.Find(ctx, in, program, risesTooFar, opts)) == nil)
	fmt.Println("Satisfy has none:", must(symbolic.Satisfy(ctx, in, program, risesTooFar, opts)) == nil)
}

// readTraces reads each trace and writes it again, which loses nothing.
func readTraces() {
	fmt.Println("== Read")
	for _, path := range must(filepath.Glob("trace-*.json")) {
		trace := must(counterexamples.Read(path))
		same := bytes.Equal(must(trace.MarshalJSON()), must(os.ReadFile(path)))
		fmt.Printf("%s: %s, %s, replay %v, same bytes %t\n", path, trace.Claim.Name, trace.Kind, trace.Replay(), same)
	}
}
