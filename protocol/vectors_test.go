package protocol_test

import (
	"encoding/json"
	"io"
	"os"
	"reflect"
	"testing"

	"cleck/protocol"
)

type vectorMove struct {
	Node int
	Rule string
	To   protocol.NodeJSON
}

type vector struct {
	IDs    []int
	Ports  string
	Nodes  []protocol.NodeJSON
	Expect struct {
		Predicates map[string]bool
		Moves      *[]vectorMove
	}
}

// The vectors were computed by a program written apart from cleck.
func TestPaperAgreesWithVectors(t *testing.T) {
	model := must[*protocol.Model](t)(protocol.Load("cle-paper"))
	for name, want := range map[string]int{"cle-vectors.jsonl": 213, "cle-gamma-vectors.jsonl": 56} {
		file := must[*os.File](t)(os.Open("testdata/" + name))
		defer file.Close()
		line := 0
		for decoder := json.NewDecoder(file); ; line++ {
			var v vector
			if err := decoder.Decode(&v); err == io.EOF {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			in := must[*protocol.Instance](t)(model.On(protocol.Ring{IDs: v.IDs, Ports: v.Ports}, nil))
			config := must[protocol.Config](t)(in.ParseConfig(v.Nodes))
			e := in.At(config)
			for _, p := range model.Predicates {
				if want, given := v.Expect.Predicates[p.Text]; given && must[bool](t)(e.Holds(p)) != want {
					t.Errorf("%s:%d: %s is not %v", name, line+1, p.Text, want)
				}
			}
			moves := []vectorMove{}
			for _, m := range must[[]protocol.Move](t)(e.AllMoves()) {
				moves = append(moves, vectorMove{m.Node, model.Rules[m.Rule], in.NodeJSON(m.To)})
			}
			if v.Expect.Moves != nil && !reflect.DeepEqual(moves, *v.Expect.Moves) {
				t.Errorf("%s:%d: moves\n%s, want\n%s", name, line+1, mustJSON(moves), mustJSON(*v.Expect.Moves))
			}
			if line%4 == 0 {
				compareLowering(t, in, []protocol.Config{config})
			}
		}
		if line != want {
			t.Errorf("%s has %d vectors, want %d", name, line, want)
		}
	}
}

func mustJSON(moves []vectorMove) []byte {
	text, _ := json.Marshal(moves)
	return text
}
