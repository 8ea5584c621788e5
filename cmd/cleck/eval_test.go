package main

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

// evaluation is a line of eval --json, and also what a test vector expects.
type evaluation struct {
	Predicates map[string]bool
	Moves      []map[string]json.RawMessage
}

func TestEvalAgreesWithVectors(t *testing.T) {
	const dir = "../../protocol/testdata"
	for _, name := range []string{"cle-vectors.jsonl", "cle-gamma-vectors.jsonl"} {
		output := start(t, dir, "eval", "cle-paper", name, "--json").expect(t, statusOK)
		answers := strings.Split(output, "\n")
		vectors := strings.Split(strings.TrimSpace(readFile(t, dir, name)), "\n")
		for i, vector := range vectors {
			var want struct{ Expect evaluation }
			if err := json.Unmarshal([]byte(vector), &want); err != nil {
				t.Fatalf("%s:%d: the vector: %v", name, i+1, err)
			}
			var got evaluation
			if err := json.Unmarshal([]byte(answers[i]), &got); err != nil {
				t.Fatalf("%s:%d: the answer: %v", name, i+1, err)
			}
			for predicate, value := range want.Expect.Predicates {
				if got.Predicates[predicate] != value {
					t.Errorf("%s:%d: %s is not %v", name, i+1, predicate, value)
				}
			}
			if want.Expect.Moves != nil && !reflect.DeepEqual(got.Moves, want.Expect.Moves) {
				t.Errorf("%s:%d: the moves differ: %s", name, i+1, answers[i])
			}
		}
	}
}
