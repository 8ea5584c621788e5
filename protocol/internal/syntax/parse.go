package syntax

import (
	"errors"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"cleck/internal/base/spell"
)

// Parse reads one file. Its error is an *Error.
func Parse(name, text string) (*File, error) {
	file := &File{Name: name, Text: text}
	source, err := scan(file)
	if err != nil {
		return nil, err
	}
	tokens, err := lexer.Upgrade(source)
	if err != nil {
		return nil, err
	}
	b := &builder{file: file, tokens: source.tokens}
	tree, err := grammar().ParseFromLexer(tokens)
	if err != nil {
		return nil, b.syntaxError(err)
	}
	for _, d := range tree.Decls {
		file.Decls = append(file.Decls, b.decl(d))
	}
	if b.err != nil {
		return nil, b.err
	}
	return file, nil
}

// builder turns participle's structs into the tree, and keeps the first error that it meets.
type builder struct {
	file   *File
	tokens []lexer.Token
	err    *Error
}

func (b *builder) pos(p lexer.Position) Pos { return Pos{b.file, p.Offset} }

func (b *builder) fail(pos Pos, message string) {
	if b.err == nil {
		b.err = &Error{pos, message}
	}
}

var declKeywords = []string{
	"protocol", "extends", "ring", "fairness", "param", "var", "def", "predicate", "command", "rule", "start", "claim",
	"arrow", "badge", "drop",
}

func (b *builder) syntaxError(err error) error {
	var located participle.Error
	if !errors.As(err, &located) {
		return err
	}
	token := b.tokens[located.Position().Line]
	message := "unexpected " + describe(token)
	expected := ""
	if _, rest, found := strings.Cut(located.Message(), "(expected "); found {
		expected = firstExpectation(rest)
	}
	keywords := append([]string{"when", "then", "else", "and", "implies", "leadsto", "within", "rounds", "steps"}, declKeywords...)
	hint := ""
	if token.Type == identToken && !slices.Contains(keywords, token.Value) {
		hint = spell.Hint(token.Value, keywords)
	}
	switch {
	case token.Value == "=" && expected == `":"`:
		message += `; did you mean ":"?`
	case token.Value == "=":
		message += `; did you mean "==" to compare, or ":=" to assign?`
	case hint != "":
		message += hint
	case expected != "":
		message += ", expected " + expected
	}
	return &Error{b.pos(token.Pos), message}
}

func describe(t lexer.Token) string {
	if t.EOF() {
		return "end of file"
	}
	return `"` + strings.TrimPrefix(t.Value, `"`) + `"`
}

// firstExpectation puts the first item of participle's EBNF for what should follow into plain words.
func firstExpectation(ebnf string) string {
	first, _, _ := strings.Cut(strings.TrimSuffix(ebnf, ")"), " ")
	switch first = strings.TrimLeft(first, "("); {
	case first == "<ident>" || first == "<string>":
		return "a name"
	case first == "BodySyntax":
		return `"{"`
	case first == `"rounds"`:
		return `"rounds" or "steps"`
	case first == `"closed"`:
		return "a claim"
	case strings.HasSuffix(first, "Syntax"):
		return "an expression"
	case strings.HasPrefix(first, `"`):
		return first[:strings.LastIndexByte(first, '"')+1]
	}
	return ""
}

func (b *builder) decl(s *declSyntax) *Decl {
	words := make([]string, len(s.Tokens))
	for i, t := range s.Tokens {
		words[i] = t.Value
	}
	d := &Decl{Pos: b.pos(s.Tokens[1].Pos), Kind: words[0], Name: words[1], Tokens: strings.Join(words, " ")}
	switch {
	case s.Setting != nil:
		d.Name = strings.TrimPrefix(strings.Join(s.Setting.Words, ""), `"`)
	case s.Value != nil:
		d.Params, d.Expr = s.Value.Params, b.expr(s.Value.Expr)
	case s.Var != nil:
		d.Expr = b.expr(s.Var.Domain)
	case s.Block != nil:
		d.Params, d.Body = s.Block.Params, b.body(s.Block.Body)
	case s.Rule != nil:
		for _, line := range append([]*lineSyntax{s.Rule.First}, s.Rule.More...) {
			d.Body = append(d.Body, b.conditional(line, nil))
		}
	case s.Claim != nil && s.Claim.Of != nil:
		d.Form, d.Expr = s.Claim.Form, b.expr(s.Claim.Of)
	case s.Claim != nil:
		d.Form, d.Expr, d.Goal = "leadsto", b.expr(s.Claim.From), b.expr(s.Claim.Goal)
		if s.Claim.Bound != nil {
			d.Bound, d.Unit = b.expr(s.Claim.Bound), strings.TrimSuffix(s.Claim.Unit, "s")+"s"
		}
	case s.Drop != nil:
		d.Form, d.Name, d.Pos = s.Drop.Kind, s.Drop.Name, b.pos(s.Tokens[2].Pos)
	}
	if len(d.Params) > 0 && d.Kind != "def" && d.Kind != "command" {
		b.fail(d.Pos, "only a def or a command takes arguments")
	}
	return d
}

func (b *builder) body(s *bodySyntax) []*Stmt {
	if s == nil {
		return nil
	}
	var stmts []*Stmt
	for _, stmt := range s.Stmts {
		stmts = append(stmts, b.stmt(stmt)...)
	}
	return stmts
}

func (b *builder) conditional(line *lineSyntax, otherwise []*Stmt) *Stmt {
	guard := b.expr(line.Guard)
	return &Stmt{Pos: guard.Pos, Cond: guard, Then: b.body(line.Body), Else: otherwise}
}

func (b *builder) stmt(s *stmtSyntax) []*Stmt {
	if s.Lines != nil {
		if len(s.Lines) > MaxNesting {
			b.fail(b.pos(s.Pos), "too many branches in this conditional")
		}
		chain := b.body(s.Else)
		for _, line := range slices.Backward(s.Lines) {
			chain = []*Stmt{b.conditional(line, chain)}
		}
		return chain
	}
	target := b.atom(s.Target)
	stmt := &Stmt{Pos: target.Pos, Expr: target}
	switch {
	case s.Fields != nil:
		b.fail(target.Pos, "a node assigns only its own variables: write "+s.Fields[len(s.Fields)-1]+" := …")
	case s.Value != nil && target.Form == Tuple:
		stmt.Targets, stmt.Expr = target.Args, b.expr(s.Value)
	case s.Value != nil:
		stmt.Targets, stmt.Expr = []*Expr{target}, b.expr(s.Value)
	case target.Form != Call:
		b.fail(target.Pos, "expected an assignment, such as x := 0, or a command's call")
	}
	return []*Stmt{stmt}
}
