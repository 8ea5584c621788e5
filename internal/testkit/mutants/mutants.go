// Package mutants makes edits of one token to a model, as a slip of the pen would.
package mutants

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"cleck/protocol"
)

// replacements says what a token may turn into. The empty text leaves it out.
var replacements = map[string][]string{
	"==": {"!="}, "!=": {"=="},
	"<": {"<=", ">"}, "<=": {"<"}, ">": {">=", "<"}, ">=": {">"},
	"and": {"or"}, "or": {"and"}, "implies": {"and"}, "not": {""},
	"forall": {"exists"}, "exists": {"forall"}, "min": {"max"}, "max": {"min"},
	"+": {"-"}, "0": {"1"}, "1": {"0", "2"}, "2": {"1", "3"}, "3": {"2", "4"}, "4": {"3", "5"},
	"true": {"false"}, "false": {"true"},
}

// Mutant is a model that extends another, and changes one token of one declaration.
type Mutant struct {
	Declaration protocol.Name
	From, To    string // the token with some of those around it, before and after
	Text        string // the model
}

// Draw picks different mutants of a bundled model. Each token of a definition, command, rule or predicate is as likely
// as any other that has a replacement. An edit that does not load is passed over.
func Draw(base string, seed uint64, count int) ([]Mutant, error) {
	model, err := protocol.Load(base)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	sites := sitesOf(model)
	var mutants []Mutant
	for _, i := range random.Perm(len(sites)) {
		site := sites[i]
		choices := replacements[site.tokens[site.position]]
		mutant := site.mutate(base, choices[random.IntN(len(choices))])
		if _, err := protocol.Parse("mutant.ring", mutant.Text); err == nil {
			mutants = append(mutants, mutant)
		}
		if len(mutants) == count {
			return mutants, nil
		}
	}
	return nil, fmt.Errorf("%s has only %d mutants", base, len(mutants))
}

// site is a token that has a replacement.
type site struct {
	declaration protocol.Name
	tokens      []string
	position    int
}

func sitesOf(model *protocol.Model) []site {
	var sites []site
	for _, declaration := range model.Declarations() {
		if !slices.Contains([]string{"def", "command", "rule", "predicate"}, declaration.Kind) {
			continue
		}
		tokens := strings.Fields(declaration.Text)
		for position, token := range tokens {
			if replacements[token] != nil {
				sites = append(sites, site{declaration: declaration.Name, tokens: tokens, position: position})
			}
		}
	}
	return sites
}

func (s site) mutate(base, replacement string) Mutant {
	mutated := slices.Clone(s.tokens)
	mutated[s.position] = replacement
	return Mutant{
		Declaration: s.declaration,
		From:        excerpt(s.tokens, s.position),
		To:          excerpt(mutated, s.position),
		Text:        fmt.Sprintf("extends %q\n%s\n", base, strings.Join(mutated, " ")),
	}
}

var tighten = strings.NewReplacer(" . ", ".", " ( ", "(", " )", ")", " , ", ", ", " [ ", "[", " ]", "]", " :", ":")

// excerpt is a token with a few of those around it.
func excerpt(tokens []string, position int) string {
	const around = 3
	near := tokens[max(position-around, 0):min(position+around+1, len(tokens))]
	text := tighten.Replace(strings.Join(strings.Fields(strings.Join(near, " ")), " "))
	return strings.Trim(strings.ReplaceAll(text, ":=", " :="), ". ")
}
