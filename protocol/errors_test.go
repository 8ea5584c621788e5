package protocol_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"cleck/protocol"
)

// loadAndLower takes a model, named "m", through every stage at which it can be refused.
func loadAndLower(text string) error {
	model, err := protocol.Parse("m", text)
	if err != nil {
		return err
	}
	in, err := model.On(protocol.NewRing(3), nil)
	if err != nil {
		return err
	}
	for _, start := range model.Starts {
		if _, err := in.Start(start); err != nil {
			return err
		}
	}
	conditions := slices.Concat(protocol.Conditions(model.Claims), model.Predicates)
	_, err = in.Lower(conditions...)
	return err
}

// faultyModels returns the models of errors.ring. Each has an expectation beside every line with an error.
func faultyModels(t testing.TB) []string {
	text, err := os.ReadFile("testdata/errors.ring")
	check(t, err)
	return strings.Split(string(text), "\n---\n")
}

// expectation is a comment with the column and the message of an error.
var expectation = regexp.MustCompile(`### (\d+): (.*)`)

func TestErrorsHavePositionAndHint(t *testing.T) {
	for _, text := range faultyModels(t) {
		var want []string
		for i, line := range strings.Split(text, "\n") {
			if match := expectation.FindStringSubmatch(line); match != nil {
				column, message := match[1], match[2]
				want = append(want, fmt.Sprintf("m:%d:%s: %s", i+1, column, message))
			}
		}
		var got []string
		for line := range strings.Lines(fmt.Sprint(loadAndLower(text))) {
			if !strings.HasPrefix(line, "  ") { // the source line and the caret are indented
				got = append(got, strings.TrimSpace(line))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s\ngives\n%s", text, strings.Join(got, "\n"))
		}
	}
}

func TestErrorShowsLineAndCaret(t *testing.T) {
	const want = `m:2:22: unknown variable "xx"; did you mean "x"?
   def F(v) = true ∧ v.xx
                       ^`
	if err := loadAndLower("var x : bool\r\n\tdef F(v) = true ∧ v.xx"); fmt.Sprint(err) != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

// numberedLines joins line(0) to line(count-1).
func numberedLines(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func TestLimitsAreRefusedClearly(t *testing.T) {
	callsPreviousTwice := func(i int) string { return fmt.Sprintf("def D%d(v) = D%d(v) + D%d(v)", i+1, i, i) }
	callsNext := func(i int) string { return fmt.Sprintf("def D%d = D%d", i, i+1) }
	cases := map[string]struct{ text, want string }{
		"brackets": {
			"predicate P = " + strings.Repeat("(", 100_000) + "true" + strings.Repeat(")", 100_000),
			"nested more than 500 deep",
		},
		"else if": {
			"predicate P = " + strings.Repeat("if true then true else ", 5000) + "true",
			"nested more than 500 deep",
		},
		"negations": {
			"predicate P = " + strings.Repeat("not ", 30_000) + "true",
			"more than 10000 operators deep",
		},
		"long sum": {
			"predicate P = 0" + strings.Repeat("+1", 11_000) + " > 0",
			"more than 10000 operators deep",
		},
		"inlining": {
			"def D0(v) = v.x\n" + numberedLines(60, callsPreviousTwice),
			"too large after inlining",
		},
		"calls": {
			numberedLines(2000, callsNext) + "def D2000 = 1",
			"more than 1000 deep",
		},
		"unfolding": {
			"predicate P = forall(i in 0..1000000000000: exists(v in V: true))",
			"too large on this ring",
		},
		"domain": {
			"var y : (0..100000, 0..100000)",
			"more than 1048576 values",
		},
	}
	for name, c := range cases {
		if err := loadAndLower("var x : 0..1\n" + c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %.200v, want %q", name, err, c.want)
		}
	}
}
