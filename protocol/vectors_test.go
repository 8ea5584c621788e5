package protocol_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"cleck/protocol"
)

// vector is a configuration of cle-paper, with what holds in it and how it can move.
type vector struct {
	IDs    []int
	Ports  string
	Nodes  []protocol.NodeJSON
	Expect struct {
		Predicates map[string]bool
		Moves      *[]vectorMove // nil where the vector does not say
	}
}

type vectorMove struct {
	Node int
	Rule string
	To   protocol.NodeJSON
}

// The vectors were computed by a program written apart from cleck.
func TestPaperAgreesWithVectors(t *testing.T) {
	model, err := protocol.Load("cle-paper")
	check(t, err)
	counts := map[string]int{"cle-vectors.jsonl": 213, "cle-gamma-vectors.jsonl": 56}
	for name, count := range counts {
		vectors := readVectors(t, name)
		if len(vectors) != count {
			t.Errorf("%s has %d vectors, want %d", name, len(vectors), count)
		}
		for i, v := range vectors {
			in, err := model.On(protocol.Ring{IDs: v.IDs, Ports: v.Ports}, nil)
			check(t, err)
			config, err := in.ParseConfig(v.Nodes)
			check(t, err)
			checkVector(t, fmt.Sprintf("%s:%d", name, i+1), v, in, config)
			if i%4 == 0 { // each vector has a ring of its own to lower, which is slow
				compareLowering(t, in, []protocol.Config{config})
			}
		}
	}
}

func readVectors(t *testing.T, name string) []vector {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	check(t, err)
	var vectors []vector
	for line := range bytes.Lines(text) {
		var v vector
		check(t, json.Unmarshal(line, &v))
		vectors = append(vectors, v)
	}
	return vectors
}

func checkVector(t *testing.T, place string, v vector, in *protocol.Instance, config protocol.Config) {
	evaluator := in.At(config)
	for _, predicate := range in.Model.Predicates {
		want, given := v.Expect.Predicates[predicate.Text]
		if !given {
			continue
		}
		got, err := evaluator.Holds(predicate)
		check(t, err)
		if got != want {
			t.Errorf("%s: %s is not %v", place, predicate.Text, want)
		}
	}
	moves, err := evaluator.AllMoves()
	check(t, err)
	got := []vectorMove{}
	for _, m := range moves {
		got = append(got, vectorMove{Node: m.Node, Rule: in.Model.Rules[m.Rule], To: in.NodeJSON(m.To)})
	}
	if want := v.Expect.Moves; want != nil && !reflect.DeepEqual(got, *want) {
		t.Errorf("%s: moves\n%s, want\n%s", place, formatMoves(t, got), formatMoves(t, *want))
	}
}

func formatMoves(t *testing.T, moves []vectorMove) []byte {
	text, err := json.Marshal(moves)
	check(t, err)
	return text
}
