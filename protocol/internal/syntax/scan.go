package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

// reserved words cannot name anything. Words such as start and rounds are keywords only in their place.
var reserved = []string{
	"if", "then", "else", "implies", "or", "and", "not", "in", "div", "mod", "union", "inter",
	"when", "leadsto", "within", "def", "rule", "var", "param", "predicate", "claim", "command",
}

// operators lists each spelling before its prefixes, so that the first match is the longest.
var operators = []string{
	":=", "==", "!=", "<=", ">=", "..", "??",
	"<", ">", "=", "+", "-", "*", "(", ")", "[", "]", "{", "}", ",", ":", ";", ".", "|",
}

// asciiSpellings maps the symbols of a paper, and what a PDF makes of them, to ASCII tokens.
var asciiSpellings = map[rune][]string{
	'∧': {"and"}, '∨': {"or"}, '¬': {"not"}, '⇒': {"implies"}, '⟹': {"implies"},
	'≠': {"!="}, '≤': {"<="}, '⩽': {"<="}, '≥': {">="}, '⩾': {">="},
	'∈': {"in"}, '∊': {"in"}, '∉': {"not", "in"}, '∅': {"{", "}"}, '∪': {"union"}, '∩': {"inter"},
	'⊥': {"nil"}, '⟂': {"nil"}, '▷': {"leadsto"}, '⊳': {"leadsto"},
	'−': {"-"}, '–': {"-"}, '‐': {"-"}, '‑': {"-"}, '×': {"*"}, '∗': {"*"},
	'≔': {":="}, '∣': {"|"},
	// A quantifier keeps its symbol, since the symbol may go without brackets and the word may not.
	'∀': {"∀"}, '∃': {"∃"}, '∄': {"not", "∃"},
}

// quantifierWords spells the symbols of quantifiers.
var quantifierWords = map[string]string{"∀": "forall", "∃": "exists"}

type scanner struct {
	file   *File
	offset int // of the first byte that has not been read
	tokens []token
}

// scan cuts a file into tokens. The last is lexer.EOF, placed where the one before it ends.
func scan(file *File) ([]token, error) {
	s := &scanner{file: file}
	var err error
	for s.offset < len(file.Text) && err == nil {
		var length int
		length, err = s.scanNext(file.Text[s.offset:])
		s.offset += length
	}
	end := 0
	if len(s.tokens) > 0 {
		end = s.tokens[len(s.tokens)-1].end
	}
	tokens := append(s.tokens, token{kind: lexer.EOF, start: end, end: end})
	// What a foreign symbol means depends on the tokens around it, so it is refused only now.
	if first := slices.IndexFunc(tokens, func(t token) bool { return t.kind == foreignToken }); first >= 0 {
		return nil, explainForeignSymbol(cursor{file, tokens, first})
	}
	return tokens, err
}

// scanNext reads the token, comment or space with which the rest of the file begins, and returns its length in bytes.
func (s *scanner) scanNext(rest string) (int, error) {
	first, firstLength := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsSpace(first) || unicode.Is(unicode.Cf, first): // Cf is the invisible formatting characters
		return firstLength, nil
	case first == '#':
		comment, _, _ := strings.Cut(rest, "\n")
		return len(comment), nil
	case slices.ContainsFunc(foreignComments, func(opening string) bool { return strings.HasPrefix(rest, opening) }):
		return 0, s.errorf("a comment starts with #")
	case isDigit(first):
		digits := prefixWhile(rest, isDigit)
		s.add(intToken, digits, len(digits))
		return len(digits), nil
	case isNameRune(first):
		word := prefixWhile(rest, isNameRune)
		s.addWord(word, len(word))
		return len(word), nil
	case isQuote(first):
		return s.scanString(rest, firstLength)
	case asciiSpellings[first] != nil:
		for _, word := range asciiSpellings[first] {
			s.addWord(word, firstLength)
		}
		return firstLength, nil
	}
	return s.scanOperator(rest)
}

func (s *scanner) scanString(rest string, openingLength int) (int, error) {
	contents := prefixWhile(rest[openingLength:], func(r rune) bool { return r != '\n' && !isQuote(r) })
	closing, closingLength := utf8.DecodeRuneInString(rest[openingLength+len(contents):])
	if !isQuote(closing) {
		return 0, s.errorf("this quotation mark is never closed")
	}
	length := openingLength + len(contents) + closingLength
	s.add(stringToken, `"`+contents, length)
	return length, nil
}

func (s *scanner) scanOperator(rest string) (int, error) {
	if symbol := foreignSymbolAt(rest); symbol != "" {
		s.add(foreignToken, symbol, len(symbol))
		return len(symbol), nil
	}
	for _, operator := range operators {
		if strings.HasPrefix(rest, operator) {
			s.add(symbolToken, operator, len(operator))
			return len(operator), nil
		}
	}
	first, _ := utf8.DecodeRuneInString(rest)
	if first != '?' && first != utf8.RuneError {
		return 0, s.errorf("unexpected character %#U", first)
	}
	const lost = "was a symbol such as ∧ lost in saving? Save the file as UTF-8, or use ASCII spellings"
	line, _, _ := strings.Cut(rest, "\n")
	line, _, _ = strings.Cut(line, "#")
	if first == '?' && strings.Contains(strings.ReplaceAll(line, ":=", ""), ":") {
		return 0, s.errorf(`unexpected '?'; write "if c then a else b" for "c ? a : b". Or %s`, lost)
	}
	return 0, s.errorf("unexpected %q; %s", first, lost)
}

// add appends a token that stands for the next length bytes of the file.
func (s *scanner) add(kind lexer.TokenType, text string, length int) {
	s.tokens = append(s.tokens, token{kind: kind, text: text, start: s.offset, end: s.offset + length})
}

// addWord appends a name, a reserved word, or the ASCII spelling of a symbol.
func (s *scanner) addWord(word string, length int) {
	first, _ := utf8.DecodeRuneInString(word)
	if isNameRune(first) && !slices.Contains(reserved, word) {
		s.add(identToken, word, length)
	} else {
		s.add(symbolToken, word, length)
	}
}

func (s *scanner) errorf(format string, args ...any) error {
	return Errorf(Pos{s.file, s.offset}, format, args...)
}

// prefixWhile is the longest prefix of text whose characters all pass the test.
func prefixWhile(text string, test func(rune) bool) string {
	for i, r := range text {
		if !test(r) {
			return text[:i]
		}
	}
	return text
}

// isNameRune allows combining accents (Mn), which is how some editors save a letter such as é.
func isNameRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.Is(unicode.Mn, r)
}

func isDigit(r rune) bool {
	return '0' <= r && r <= '9'
}

func isQuote(r rune) bool {
	return strings.ContainsRune(`"“”„`, r)
}
