package symbolic

import (
	"testing"

	"cleck/internal/testkit/naive"
	"cleck/protocol"
)

func TestSatisfyFindsAPlainestConfiguration(t *testing.T) {
	eachSystem(t, 5000, 30, func(system protocol.System) {
		system.Scope = protocol.Scope{}
		condition := system.Model.Predicates[0]
		program, err := system.Lower(condition)
		if err != nil {
			t.Fatal(err)
		}
		all, err := naive.Explore(system)
		if err != nil {
			return
		}
		// cost is the number of unusual variables, and -1 for what does not satisfy the condition.
		cost := func(config protocol.Config) (count int) {
			if config == nil {
				return -1
			}
			if holds, err := system.At(config).Holds(condition); !holds || err != nil {
				return -1
			}
			for _, digits := range config {
				for variable, digit := range digits {
					if digit != system.Domains[variable].ByPlainness()[0] {
						count++
					}
				}
			}
			return count
		}
		want := -1
		for _, config := range all.Configs {
			if c := cost(config); c >= 0 && (want < 0 || c < want) {
				want = c
			}
		}
		goal := program.And(program.Conditions[0].Value, program.Not(program.Conditions[0].Fault))
		if got, err := Satisfy(t.Context(), system.Instance, program, goal, Options{}); err != nil || cost(got) != want || (got == nil) != (want < 0) {
			t.Errorf("got %v, %v with %d unusual variables, want %d", got, err, cost(got), want)
		}
	})
}
