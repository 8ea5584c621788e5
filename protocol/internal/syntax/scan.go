package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

const (
	identToken lexer.TokenType = lexer.EOF - 1 - iota
	intToken
	stringToken
	symbolToken // operators, punctuation and reserved words
)

var tokenNames = map[string]lexer.TokenType{
	"EOF": lexer.EOF, "Ident": identToken, "Int": intToken, "String": stringToken, "Symbol": symbolToken,
}

// reserved words cannot name anything. Words such as start and rounds are keywords only in their place.
var reserved = []string{
	"if", "then", "else", "implies", "or", "and", "not", "in", "div", "mod", "union", "inter", "when", "leadsto", "within",
	"def", "rule", "var", "param", "predicate", "claim", "command",
}

// operators has each spelling before its prefixes.
var operators = []string{
	":=", "==", "!=", "<=", ">=", "..", "??", "&&", "||", "=>", "->", "<>",
	"<", ">", "=", "+", "-", "*", "(", ")", "[", "]", "{", "}", ",", ":", ";", ".", "|", "!", "/", "%", "&",
}

// spellings maps the symbols of a paper, and what a PDF makes of them, to ASCII tokens.
var spellings = map[rune][]string{
	'∧': {"and"}, '∨': {"or"}, '¬': {"not"}, '⇒': {"implies"}, '⟹': {"implies"}, '≠': {"!="}, '≤': {"<="}, '⩽': {"<="},
	'≥': {">="}, '⩾': {">="}, '∈': {"in"}, '∊': {"in"}, '∉': {"not", "in"}, '⊥': {"nil"}, '⟂': {"nil"}, '∅': {"{", "}"},
	'∪': {"union"}, '∩': {"inter"}, '▷': {"leadsto"}, '⊳': {"leadsto"}, '−': {"-"}, '–': {"-"}, '‐': {"-"}, '‑': {"-"},
	'×': {"*"}, '∗': {"*"}, '≔': {":="}, '∣': {"|"},
}

// slips are operators of other languages. Since they are never valid, the scanner refuses them with the right word.
var slips = map[string]string{
	"&&": "and", "&": "and", "||": "or", "!": "not", "=>": "implies", "->": "implies", "<>": "!=", "/": "div", "%": "mod",
}

const quotes = `"“”„`

// scanned holds a file's tokens. A token's Line is its index, and its Column the offset of its end.
type scanned struct {
	tokens []lexer.Token
	next   int
}

func (s *scanned) Next() (lexer.Token, error) {
	s.next++
	return s.tokens[min(s.next, len(s.tokens))-1], nil
}

func (s *scanned) add(kind lexer.TokenType, value string, start, end int) {
	s.tokens = append(s.tokens, lexer.Token{Type: kind, Value: value, Pos: lexer.Position{Offset: start, Line: len(s.tokens), Column: end}})
}

func (s *scanned) addWord(word string, start, end int) {
	if first, _ := utf8.DecodeRuneInString(word); isNameRune(first) && !slices.Contains(reserved, word) {
		s.add(identToken, word, start, end)
	} else {
		s.add(symbolToken, word, start, end)
	}
}

func isNameRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.Is(unicode.Mn, r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func scan(file *File) (*scanned, error) {
	s := &scanned{}
	for at := 0; at < len(file.Text); {
		rest := file.Text[at:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
		case r == '#':
			size = span(rest, func(r rune) bool { return r != '\n' })
		case strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*"):
			return nil, Errorf(Pos{file, at}, "a comment starts with #")
		case isDigit(r):
			size = span(rest, isDigit)
			s.add(intToken, rest[:size], at, at+size)
		case isNameRune(r):
			size = span(rest, isNameRune)
			s.addWord(rest[:size], at, at+size)
		case strings.ContainsRune(quotes, r):
			inside := span(rest[size:], func(r rune) bool { return r != '\n' && !strings.ContainsRune(quotes, r) })
			closing, closingSize := utf8.DecodeRuneInString(rest[size+inside:])
			if !strings.ContainsRune(quotes, closing) {
				return nil, Errorf(Pos{file, at}, "this quotation mark is never closed")
			}
			// The opening mark stays, so that a string never equals a keyword.
			s.add(stringToken, `"`+rest[size:size+inside], at, at+size+inside+closingSize)
			size += inside + closingSize
		case spellings[r] != nil:
			for _, word := range spellings[r] {
				s.addWord(word, at, at+size)
			}
		default:
			i := slices.IndexFunc(operators, func(op string) bool { return strings.HasPrefix(rest, op) })
			if i < 0 && (r == '?' || r == utf8.RuneError) {
				return nil, Errorf(Pos{file, at}, "unexpected %q; was a symbol such as ∧ lost in saving? Save the file as UTF-8, or use ASCII spellings", r)
			} else if i < 0 {
				return nil, Errorf(Pos{file, at}, "unexpected character %#U", r)
			}
			if word, slipped := slips[operators[i]]; slipped {
				return nil, Errorf(Pos{file, at}, "%q is no operator here; did you mean %q?", operators[i], word)
			}
			size = len(operators[i])
			s.add(symbolToken, operators[i], at, at+size)
		}
		at += size
	}
	end := 0
	if len(s.tokens) > 0 {
		end = s.tokens[len(s.tokens)-1].Pos.Column
	}
	s.add(lexer.EOF, "", end, end)
	return s, checkNesting(file, s.tokens)
}

func span(text string, inside func(rune) bool) int {
	if i := strings.IndexFunc(text, func(r rune) bool { return !inside(r) }); i >= 0 {
		return i
	}
	return len(text)
}

// MaxNesting bounds brackets and conditionals inside one another, and with them the parser's recursion.
const MaxNesting = 500

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// checkNesting pairs the brackets. An "if" counts as open until its bracket or its declaration ends.
func checkNesting(file *File, tokens []lexer.Token) error {
	type bracket struct {
		token lexer.Token
		depth int
	}
	var open []bracket
	depth := 0
	for i, t := range tokens {
		switch t.Value {
		case "(", "[", "{":
			open = append(open, bracket{t, depth})
			depth++
		case "if":
			if previous := tokens[max(i-1, 0)].Value; previous != "}" && previous != ";" {
				depth++
			}
		case ")", "]", "}":
			if len(open) == 0 {
				return Errorf(Pos{file, t.Pos.Offset}, "this %q closes nothing", t.Value)
			}
			last := open[len(open)-1]
			if closers[last.token.Value] != t.Value {
				return Errorf(Pos{file, last.token.Pos.Offset}, "this %q is never closed", last.token.Value)
			}
			open, depth = open[:len(open)-1], last.depth
		case "def", "var", "param", "predicate", "claim", "command", "rule", "":
			if len(open) > 0 {
				last := open[len(open)-1].token
				return Errorf(Pos{file, last.Pos.Offset}, "this %q is never closed", last.Value)
			}
			depth = 0
		}
		if depth > MaxNesting {
			return Errorf(Pos{file, t.Pos.Offset}, "nested more than %d deep", MaxNesting)
		}
	}
	return nil
}
