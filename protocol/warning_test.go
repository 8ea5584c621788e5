package protocol_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cleck/protocol"
)

// briefly writes each warning as "kind word", with "> suggestion" where it has one.
func briefly(warnings []protocol.Warning, sources []protocol.Source) string {
	var briefs []string
	for _, w := range warnings {
		at := slices.IndexFunc(sources, func(source protocol.Source) bool { return source.Name == w.File })
		line := []rune(strings.Split(sources[at].Text, "\n")[w.Line-1])
		brief := w.Kind + " " + string(line[w.Column-1:w.EndColumn-1])
		if w.Suggestion != "" {
			brief += " > " + w.Suggestion
		}
		briefs = append(briefs, brief)
	}
	return strings.Join(briefs, ", ")
}

func TestBundledModelsHaveNoWarnings(t *testing.T) {
	for _, source := range protocol.Bundled() {
		for _, text := range []string{source.Text, fmt.Sprintf("extends %q", source.Name)} {
			model, err := protocol.Parse("m", text)
			check(t, err)
			if warnings := model.Warnings(); warnings != nil {
				t.Errorf("%s: %v", source.Name, warnings)
			}
		}
	}
}

func TestWarningsOnNames(t *testing.T) {
	edits := map[string]string{
		"def Tokn(v) = true":                       "unused Tokn > Token",
		"param k = 7":                              "unused k > K",
		"predicate legit = true":                   "unused legit > Legit",
		"def é = 1 command Wipe(v) { x := 0 }":     "unused é, unused Wipe",
		"def Inner = 1 def Outer = Inner":          "unused Outer",
		"def Token(v) = true def Tokn(v) = true":   "unused Tokn",
		"rule copy when false {}":                  "case copy > Copy",
		"claim Closure: closed true start ZERO {}": "case Closure > closure, case ZERO > zero",

		"predicate Quiet = true":                         "",
		"predicate Legit2 = true claim c: closed Legit2": "",
		"param Top = 3 var y : 0..Top":                   "",
		"param k = 2 param K = k":                        "",
		"drop rule Copy rule copy when false {}":         "",
		"rule Copy2 when false {}":                       "",
		"rule a when false {} rule A when false {}":      "",
		"var x : 0..2 rule Bump when false {}":           "", // K is left unused, but it is not the user's
	}
	for edit, want := range edits {
		model, err := protocol.Parse("m", "extends \"kstate\"\n"+edit)
		check(t, err)
		if got := briefly(model.Warnings(), model.Sources); got != want {
			t.Errorf("%s: got %q, want %q", edit, got, want)
		}
	}
}

func TestWarningsInAChainOfFiles(t *testing.T) {
	model, err := protocol.FromSources([]protocol.Source{
		{Name: "base", Text: "var x : bool def Helper = true def Spare = 1 rule R when Helper {}"},
		{Name: "edit", Text: "extends \"base\" rule R when true {} def spare = 2"},
	})
	check(t, err)
	if got := briefly(model.Warnings(), model.Sources); got != "unused Spare, unused spare > Spare" {
		t.Errorf("got %s", got)
	}
}

const divisorPreamble = `
	ring oriented
	param K = n
	param Wide = n > 4
	var x : 0..3
	var s : -2..2
	var d : -1 | 1..n
	var t : ⊥ | (-1..1, 1..2)
	def Over(a, b) = a div b
	def Positive(u) = u.s > 0
	def Gap(u) = if u.x > 0 then u.s else 1
	command Set(v, k) { x := k }
	rule Use when Wide and Positive(v) and Over(K, 1) > Gap(v) { Set(v, 0) }
`

func TestWarningsOnDivisors(t *testing.T) {
	negative := []string{
		"when 1 div -2 == 0 {}",
		"when true { x := 1 mod v.s }",
		"when true { Set(v, 1 mod (v.x - 1)) }",
		"when Over(1, v.d) == 0 and Over(2, v.s) == 0 {}",
		"when 1 div v.t[0] == 0 {}",
		"when 1 div (K - 4) == 0 {}",
		"when 1 div (v.x - v.left.x) == 0 {}",
		"when 1 div Bit(2, v) == 0 {}",
		"when v.s != 0 and 1 div v.s == 0 {}",
		"when Positive(v.left) { x := 1 div v.s }",
		"when v.s > 0 or 1 div v.s == 0 {}",
		"when v.s > 0 {} when true { x := 1 div v.s }",
		"when true { if v.s > 0 {} else { x := 1 div v.s } }",
		"when exists(i in -1..1: 1 div i == 0) {}",
		"when 1 div sum(u in N(v): u.s) == 0 {}",
		"when 1 div (v.t[1] ?? -1) == 0 {}",
	}
	never := []string{
		"when true { x := (v.x + 1) mod K }",
		"when -7 div v.x == v.s mod 3 {}",
		"when 1 div v.t[1] == 1 div (K - 1) {}",
		"when 1 div (n - v.index) == 1 mod v.id {}",
		"when 1 div abs(v.s) == 1 div max(v.s, 1) {}",
		"when 1 div (v.s * v.s + 1) == 1 div (v.s mod 3) {}",
		"when 1 div Bit(1, v) == 1 div pow2(v.s) {}",
		"when 1 div (2 - count(u in N(v): u.x == 0)) == 0 {}",
		"when v.s > 0 { x := 1 div v.s }",
		"when Positive(v) { x := Over(1, v.s) }",
		"when Gap(v) > 0 { x := 1 div Gap(v) }",
		"when v.s <= 0 or 1 div v.s == 0 {}",
		"when v.d != -1 and 1 div v.d == 0 {}",
		"when v.s in {1, 2} and 1 div v.s == 0 {}",
		"when v.x > v.left.x { x := 1 div (v.x - v.left.x) }",
		"when true { x := if v.x < 2 then 0 else 1 div (v.x - 1) }",
		"when Wide { x := 1 mod (n - 4) }",
		"when forall(u in N(v): u.s in 1..2 implies 1 div u.s == 0) {}",
	}
	for _, rule := range slices.Concat(negative, never) {
		warnings := instanceOf(t, divisorPreamble+"rule R "+rule, protocol.NewRing(3)).Warnings()
		want := 0
		if slices.Contains(negative, rule) {
			want = 1
		}
		if len(warnings) != want || (want == 1 && warnings[0].Kind != "negative-divisor") {
			t.Errorf("%s: got %v", rule, warnings)
		}
	}
}

func TestWarningsGiveUpOnWhatIsTooLarge(t *testing.T) {
	doubling := numberedLines(22, func(i int) string { return fmt.Sprintf("def D%d(k) = D%d(k) + D%d(k)", i+1, i, i) })
	unused := numberedLines(500, func(i int) string { return fmt.Sprintf("def Spare%d = 0", i) })
	text := "var x : 0..1 def D0(k) = 1 div k rule R when D22(v.x) > 0 {} rule S when 1 mod -1 > 0 {}\n"
	warnings := instanceOf(t, text+doubling+unused, protocol.NewRing(3)).Warnings()
	if len(warnings) != 101 || warnings[0].Kind != "negative-divisor" {
		t.Errorf("got %d warnings: %.200v", len(warnings), fmt.Sprint(warnings))
	}
}
