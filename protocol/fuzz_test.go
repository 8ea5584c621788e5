package protocol_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

func FuzzModel(f *testing.F) {
	for _, source := range protocol.Bundled() {
		if len(source.Text) < 2000 {
			f.Add(source.Text)
		}
	}
	for _, text := range faultyModels(f) {
		f.Add(expectation.ReplaceAllString(text, ""))
	}
	f.Add(everything)
	f.Fuzz(refusedOrSound)
}

// refusedOrSound wants an error with a position, or a model whose IR agrees with the evaluator.
func refusedOrSound(t *testing.T, text string) {
	in, err := lowerEveryCondition(text)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "m:") {
			t.Fatalf("the error names no file: %v", err)
		}
		return
	}
	random := rand.New(rand.NewPCG(1, 1))
	compareLowering(t, in, []protocol.Config{in.NewConfig(), randmodel.Config(in, random), randmodel.Config(in, random)})
}

// lowerEveryCondition opens no file, whatever the text extends.
func lowerEveryCondition(text string) (*protocol.Instance, error) {
	model, err := protocol.FromSources([]protocol.Source{{Name: "m", Text: text}})
	if err != nil {
		return nil, err
	}
	in, err := model.On(protocol.NewRing(3), nil)
	if err != nil {
		return nil, err
	}
	_, _, err = in.Probes()
	return in, err
}

// snippetPreamble declares what the operands and shapes use.
const snippetPreamble = `
var x : 0..2
var p : ⊥ | port
var t : ⊥ | (1..2, 0..1)
var e : {red}
def Id(a) = a
def Read(a, M) = a.M
`

var operands = []string{
	"⊥", "v", "v.p", "v.x", "v.t", "v.e", "x", "p", "red", "true", "0", "-1", "{}", "N(v)", "(v.x, ⊥)",
	"Id(⊥)", "(⊥ ?? ⊥)", "v.p.t",
}

// shapes are conditions in which A and B stand for operands.
var shapes = []string{
	"A == B", "A != B", "A < B", "A + B == 0", "A - B == A", "A mod B == 0", "A and B", "(A ?? B) == A",
	"A in {B}", "A not in B", "A in B..A", "(if A then B else ⊥) == B", "(if v.x > 0 then A else B) == A",
	"A[0] == B", "A.x == B", "Id(A).t[1] == B", "forall(u in A: B)", "sum(i in A..B: i) == 0",
	"max(u in V: A) == B", "{A, B} == {}", "size(A ∪ B) == 0", "via(A, B) == v", "port(A, B) == 0",
	"Bit(A, B) == 1", "walk(A, p, B) == v", "walk(v, A, B) == v", "enabled(A) or N(B) == {}",
	"Read(A, B) == ⊥", "pow2(A) == bits(B)", "(A, B) == v.t",
}

var placeholder = regexp.MustCompile(`\b[AB]\b`)

// Mutating bytes seldom gets past the parser. Putting any operand in any place reaches the type checker and beyond.
func TestAnyOperandInAnyPlace(t *testing.T) {
	testenv.Slow(t)
	for _, shape := range shapes {
		for _, a := range operands {
			for _, b := range operands {
				condition := placeholder.ReplaceAllStringFunc(shape, strings.NewReplacer("A", a, "B", b).Replace)
				checkSnippet(t, "predicate P = exists(v in V: "+condition+")")
			}
		}
	}
	for _, target := range []string{"x", "p", "t", "e", "(x, x)", "(x, p)"} {
		for _, operand := range operands {
			checkSnippet(t, fmt.Sprintf("rule R when true { %s := %s }", target, operand))
			checkSnippet(t, fmt.Sprintf("command C(M, k) { M := k } rule R when true { C(%s, %s) }", target, operand))
		}
	}
}

// checkSnippet names the snippet if it fails or panics.
func checkSnippet(t *testing.T, snippet string) {
	defer func() {
		if r := recover(); r != nil || t.Failed() {
			t.Fatalf("%s: %v", snippet, r)
		}
	}()
	refusedOrSound(t, snippetPreamble+snippet)
}
