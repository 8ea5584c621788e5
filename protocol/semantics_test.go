package protocol_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"cleck/protocol"
	"cleck/protocol/ir"
)

const everything = `
var x : -3..3
var p : ⊥ | port
var t : ⊥ | (1..2, 0..1)
var e : {red, green}
def Node(i) = {u in V: u.index == i}
def Both(v, M, value) = forall(u in N(v): u.M == value)
command Set(v, k) { x := k; if k > 0 { e := green } else if k < 0 { e := red } else { t := ⊥ } }
rule R when v.x == 0 { Set(v, 1); x := v.x + 2 } when v.e == red { t := (2, v.x) } when false { x := 3 }
`

const everythingConfig = `[{"x": 0, "p": null, "t": null, "e": "red"}, {"x": -3, "p": 0, "t": [2, 1], "e": "red"},
	{"x": 2, "p": 1, "t": null, "e": "red"}, {"x": 1, "p": 1, "t": [1, 0], "e": "green"}]`

func everythingWith(t *testing.T, more string) (*protocol.Instance, protocol.Config) {
	t.Helper()
	model := must[*protocol.Model](t)(protocol.Parse("m", everything+more))
	in := must[*protocol.Instance](t)(model.On(protocol.Ring{IDs: []int{13, 2, 7, 1}, Ports: "0010"}, nil))
	var nodes []protocol.NodeJSON
	if err := json.Unmarshal([]byte(everythingConfig), &nodes); err != nil {
		t.Fatal(err)
	}
	return in, must[protocol.Config](t)(in.ParseConfig(nodes))
}

func TestExpressionsMeanWhatTheManualSays(t *testing.T) {
	for _, fact := range []string{
		"1 + 2 * 3 == 7 and 7 - 2 - 1 == 4 and -2 * -3 == 6",
		"-7 div 2 == -4 and 7 div -2 == -4 and -7 mod 3 == 2 and 7 mod -3 == 1 and -7 mod -3 == 2",
		"not 1 == 2 and (true or false and false) and (false implies false implies false)",
		"if true then true else false and false",
		"(true or 1 div 0 == 0) and not (false and 1 div 0 == 0) and (false implies 1 mod 0 == 0)",
		"(if n == 4 then 1 else 1 div 0) == 1",
		"¬(1 ≥ 2) ∧ 1 ≤ 2 ∧ (1 ≠ 1 ∨ 3 ∉ {1, 2}) ∧ 2 ∈ 1..3 ∧ 1 − 2 == −1",
		"Bit(1, v) == 4 and Bit(2, v) == 3 and Bit(3, v) == 1 and Bit(4, v) == -1 and Bit(0, v) == -1",
		"bits(8) == 4 and bits(0) == 0 and pow2(3) == 8 and pow2(-1) == 0 and abs(-4) == 4 and min(3, 1, 2) == 1",
		"v.left.index == 3 and v.right.id == 2 and v.right.p == v and v.right.right.p == v.right and v.left.p == v",
		"port(v, v.right) == 1 and via(v.right.right, 0) == v.left and via(v, 2) == ⊥",
		"walk(v.right.right, p, 2) == v and walk(v.right.right, p, 3) == ⊥ and walk(v, p, 0) == v",
		"v.p == ⊥ and v.t == ⊥ and v.t != (1, 0) and v.right.t == (2, 1) and v.right.t[1] == 1",
		"not (v.p.x == 0) and not (v.p.x != 0) and not (v.p.t == ⊥) and not (v.t[0] < 9) and not (v.t[0] not in {5})",
		"(v.p.x ?? 9) == 9 and (v.t[0] + 1 ?? 5) == 5 and (v.x ?? 9) == 0 and (max(u in {}: 1) ?? 7) == 7",
		"sum(u in V: u.x) == 0 and sum(u in V: u.t[0]) == 3 and min(u in V: u.p.x) == -3 and count(i in 1..n: i mod 2 == 0) == 2",
		"N(v) ∪ {v} == V - Node(2) and N(v) ∩ Node(1) == {v.right, v.p} and size(N(v.p)) == 0 and v.p not in V",
		"Both(v.right, e, red) and not Both(v, e, red) and enabled(v) and not enabled(v.left) and not enabled(v.p)",
	} {
		in, config := everythingWith(t, "predicate P = forall(v in Node(0): "+fact+")")
		if holds, err := in.At(config).Holds(in.Model.Predicates[0]); !holds || err != nil {
			t.Errorf("%s is %v, %v", fact, holds, err)
		}
		program := must[*ir.Program](t)(in.Lower(in.Model.Predicates...))
		machine := ir.NewMachine(program)
		for node, digits := range config {
			copy(machine.Digits[program.Slot(node, 0):], digits)
		}
		if c := program.Conditions[0]; !machine.Holds(c.Value) || machine.Holds(c.Fault) {
			t.Errorf("%s is false in the IR", fact)
		}
	}
}

func TestRuleRunsEveryTrueLineAndTheLaterAssignmentWins(t *testing.T) {
	in, config := everythingWith(t, "")
	moves := must[[]protocol.Move](t)(in.At(config).Moves(0))
	if got := string(must[[]byte](t)(json.Marshal(in.NodeJSON(moves[0].To)))); got != `{"e":"green","p":null,"t":[2,0],"x":2}` {
		t.Errorf("node 0 moves to %s", got)
	}
	if _, err := in.At(config).Moves(1); !strings.Contains(fmt.Sprint(err), "m:9:68: node 1 assigns (2,-3) to t, outside its domain ⊥ | (1..2, 0..1)") {
		t.Errorf("node 1: %v", err)
	}
}

func TestIRPrints(t *testing.T) {
	model := must[*protocol.Model](t)(protocol.Parse("m", "ring oriented var x : 0..2 rule R when v.index == 0 and v.x < v.left.x { x := (v.x + 1) mod 3 }"))
	in := must[*protocol.Instance](t)(model.On(protocol.NewRing(3), nil))
	const want = `t0 = less n0.v0 n2.v0
t1 = table n0.v0 [1 2 0]
t2 = table n1.v0 [1 2 0]
t3 = table n2.v0 [1 2 0]
node 0 rule 0: when t0 to t1
node 0 fault: 0
node 1 rule 0: when 0 to t2
node 1 fault: 0
node 2 rule 0: when 0 to t3
node 2 fault: 0
`
	if got := must[*ir.Program](t)(in.Lower()).String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestPaperHasThePublishedNumberOfConfigurations(t *testing.T) {
	in := must[*protocol.Instance](t)(must[*protocol.Model](t)(protocol.Load("cle-paper")).On(protocol.NewRing(3), nil))
	if got := in.Configurations().String(); got != "2742118830047232000" {
		t.Errorf("got %s", got)
	}
}

// BenchmarkLoad shows that loading is linear in the size of a model.
func BenchmarkLoad(b *testing.B) {
	paper := must[*protocol.Model](b)(protocol.Load("cle-paper"))
	for _, copies := range []int{1, 10} {
		text := paper.Sources[0].Text
		for i := 1; i < copies; i++ {
			text += renamedCopy(paper, i)
		}
		b.Run(fmt.Sprint(copies, "x"), func(b *testing.B) {
			for b.Loop() {
				must[*protocol.Model](b)(protocol.Parse("m", text))
			}
		})
	}
}

// renamedCopy repeats every declaration but the variables and settings, under new names.
func renamedCopy(model *protocol.Model, suffix int) string {
	names := map[string]bool{}
	var texts []string
	for _, d := range model.Declarations() {
		if d.Kind != "var" && d.Name.Name != "" && d.Kind != "start" && d.Kind != "badge" {
			names[d.Name.Name], texts = true, append(texts, d.Text)
		}
	}
	words := strings.Fields(strings.Join(texts, " "))
	for i, word := range words {
		if names[word] {
			words[i] = fmt.Sprint(word, "_copy", suffix)
		}
	}
	return "\n" + strings.Join(words, " ")
}
