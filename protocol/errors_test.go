package protocol_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cleck/internal/testkit/randmodel"
	"cleck/internal/testkit/testenv"
	"cleck/protocol"
)

// loadAndLower takes a model through every stage at which it can be refused.
func loadAndLower(name, text string) error {
	model, err := protocol.Parse(name, text)
	if err != nil {
		return err
	}
	in, err := model.On(protocol.NewRing(3), nil)
	for i := 0; err == nil && i < len(model.Starts); i++ {
		_, err = in.Start(model.Starts[i])
	}
	if err == nil {
		_, err = in.Lower(append(protocol.Conditions(model.Claims), model.Predicates...)...)
	}
	return err
}

var expectation = regexp.MustCompile(`### (\d+): (.*)`)

// Each chunk of errors.ring is a model, with the column and the message of each error beside its line.
func TestErrorsHavePositionAndHint(t *testing.T) {
	for _, chunk := range strings.Split(string(must[[]byte](t)(os.ReadFile("testdata/errors.ring"))), "\n---\n") {
		var want []string
		for i, line := range strings.Split(chunk, "\n") {
			if m := expectation.FindStringSubmatch(line); m != nil {
				want = append(want, fmt.Sprintf("m:%d:%s: %s", i+1, m[1], m[2]))
			}
		}
		var got []string
		for line := range strings.Lines(fmt.Sprint(loadAndLower("m", chunk))) {
			if !strings.HasPrefix(line, "  ") {
				got = append(got, strings.TrimSpace(line))
			}
		}
		if strings.Join(got, "\n") != strings.Join(want, "\n") {
			t.Errorf("%s\ngives\n%s", chunk, strings.Join(got, "\n"))
		}
	}
}

func TestErrorShowsLineAndCaret(t *testing.T) {
	const want = "m:2:22: unknown variable \"xx\"; did you mean \"x\"?\n   def F(v) = true ∧ v.xx\n                       ^"
	if err := loadAndLower("m", "var x : bool\r\n\tdef F(v) = true ∧ v.xx"); fmt.Sprint(err) != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func chain(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func TestLimitsAreRefusedClearly(t *testing.T) {
	const head = "var x : 0..1\n"
	for name, c := range map[string]struct{ text, want string }{
		"brackets":  {"predicate P = " + strings.Repeat("(", 100_000) + "true" + strings.Repeat(")", 100_000), "nested more than 500 deep"},
		"else if":   {"predicate P = " + strings.Repeat("if true then true else ", 5000) + "true", "nested more than 500 deep"},
		"negations": {"predicate P = " + strings.Repeat("not ", 30_000) + "true", "more than 10000 operators deep"},
		"long sum":  {"predicate P = 0" + strings.Repeat("+1", 11_000) + " > 0", "more than 10000 operators deep"},
		"inlining":  {"def D0(v) = v.x\n" + chain(60, func(i int) string { return fmt.Sprintf("def D%d(v) = D%d(v) + D%d(v)", i+1, i, i) }), "too large after inlining"},
		"calls":     {chain(2000, func(i int) string { return fmt.Sprintf("def D%d = D%d", i, i+1) }) + "def D2000 = 1", "more than 1000 deep"},
		"unfolding": {"predicate P = forall(i in 0..1000000000000: exists(v in V: true))", "too large on this ring"},
		"domain":    {"var y : (0..100000, 0..100000)", "more than 1048576 values"},
	} {
		if err := loadAndLower("m", head+c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %.200v, want %q", name, err, c.want)
		}
	}
}

func TestFilesThatExtend(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "mes modèles")
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	write("base/a.ring", "extends \"kstate\"\nparam K = 2\ndrop claim closure\nrule Bump when false { x := 0 }")
	model := must[*protocol.Model](t)(protocol.Load(write("edit.ring", "extends “base/a.ring”\nrule Extra when false {}")))
	rebuilt := must[*protocol.Model](t)(protocol.FromSources(model.Sources))
	for _, m := range []*protocol.Model{model, rebuilt} {
		in := must[*protocol.Instance](t)(m.On(protocol.NewRing(3), nil))
		if got := fmt.Sprint(m.Name, m.Rules, len(m.Claims), in.Domains); got != "edit[Bump Copy Extra] 1 [0..1]" {
			t.Errorf("got %s", got)
		}
	}

	write("b.ring", `extends "./c.ring"`)
	for i := range 70 {
		write(fmt.Sprint(i, ".ring"), fmt.Sprintf(`extends "%d.ring"`, i+1))
	}
	for path, want := range map[string]string{
		write("c.ring", `extends "base/../b.ring"`):     "a cycle of extends",
		filepath.Join(dir, "0.ring"):                    "more than 64 files",
		write("big.ring", strings.Repeat("#", 3<<20)):   "larger than the limit of 2.0 MiB",
		write("lost.ring", `extends "cle-papr"`):        `lost.ring:1:9: no file`,
		write("binary.ring", "\x7fELF\x02\x01\x01\x00"): "not a text file",
		filepath.Join(dir, "edit"):                      `edit.ring"?`,
		"kstat":                                         `did you mean "kstate"?`,
	} {
		if _, err := protocol.Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %.200v, want %q", path, err, want)
		}
	}
}

func FuzzModel(f *testing.F) {
	for _, source := range protocol.Bundled() {
		if len(source.Text) < 2000 {
			f.Add(source.Text)
		}
	}
	for _, chunk := range strings.Split(string(must[[]byte](f)(os.ReadFile("testdata/errors.ring"))), "\n---\n") {
		f.Add(expectation.ReplaceAllString(chunk, ""))
	}
	f.Add(everything)
	f.Fuzz(refusedOrSound)
}

// refusedOrSound wants an error with a position, or a model whose IR agrees with the evaluator.
func refusedOrSound(t *testing.T, text string) {
	model, err := protocol.FromSources([]protocol.Source{{Name: "m", Text: text}}) // which opens no file
	var in *protocol.Instance
	if err == nil {
		in, err = model.On(protocol.NewRing(3), nil)
	}
	if err == nil {
		_, _, err = in.Probes()
	}
	if err != nil && !strings.HasPrefix(err.Error(), "m:") {
		t.Fatalf("the error names no file: %v", err)
	}
	if err == nil {
		random := rand.New(rand.NewPCG(1, 1))
		compareLowering(t, in, []protocol.Config{in.NewConfig(), randmodel.Config(in, random), randmodel.Config(in, random)})
	}
}

// Mutating bytes seldom gets past the parser. Putting any operand in any place reaches the type checker and beyond.
func TestAnyOperandInAnyPlace(t *testing.T) {
	testenv.Slow(t)
	operands := []string{"⊥", "v", "v.p", "v.x", "v.t", "v.e", "x", "p", "red", "true", "0", "-1", "{}", "N(v)", "(v.x, ⊥)", "Id(⊥)", "(⊥ ?? ⊥)", "v.p.t"}
	for _, shape := range []string{
		"A == B", "A != B", "A < B", "A + B == 0", "A - B == A", "A mod B == 0", "A and B", "(A ?? B) == A", "A in {B}", "A not in B", "A in B..A",
		"(if A then B else ⊥) == B", "(if v.x > 0 then A else B) == A", "A[0] == B", "A.x == B", "Id(A).t[1] == B", "forall(u in A: B)",
		"sum(i in A..B: i) == 0", "max(u in V: A) == B", "{A, B} == {}", "size(A ∪ B) == 0", "via(A, B) == v", "port(A, B) == 0", "Bit(A, B) == 1",
		"walk(A, p, B) == v", "walk(v, A, B) == v", "enabled(A) or N(B) == {}", "Read(A, B) == ⊥", "pow2(A) == bits(B)", "(A, B) == v.t",
	} {
		for i := range len(operands) * len(operands) {
			a, b := operands[i/len(operands)], operands[i%len(operands)]
			fact := regexp.MustCompile(`\b[AB]\b`).ReplaceAllStringFunc(shape, func(name string) string { return map[string]string{"A": a, "B": b}[name] })
			checkSnippet(t, "predicate P = exists(v in V: "+fact+")")
		}
	}
	for _, target := range []string{"x", "p", "t", "e", "(x, x)", "(x, p)"} {
		for _, operand := range operands {
			checkSnippet(t, fmt.Sprintf("rule R when true { %s := %s }", target, operand))
			checkSnippet(t, fmt.Sprintf("command C(M, k) { M := k } rule R when true { C(%s, %s) }", target, operand))
		}
	}
}

func checkSnippet(t *testing.T, snippet string) {
	defer func() {
		if r := recover(); r != nil || t.Failed() {
			t.Fatalf("%s: %v", snippet, r)
		}
	}()
	refusedOrSound(t, "var x:0..2 var p:⊥|port var t:⊥|(1..2,0..1) var e:{red} def Id(a)=a def Read(a,M)=a.M "+snippet)
}
