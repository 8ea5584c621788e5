package syntax

import (
	"slices"
	"strings"
)

// declKeywords are the reserved words that begin a declaration. The others, such as start, may also be names.
var declKeywords = []string{"def", "var", "param", "predicate", "claim", "command", "rule"}

// cursor is a token that is wrong, with the tokens around it, from which a message guesses what its author meant.
type cursor struct {
	file   *File
	tokens []token // the last one is lexer.EOF
	index  int
}

func (c cursor) token() token {
	return c.tokens[c.index]
}

func (c cursor) pos() Pos {
	return Pos{c.file, c.token().start}
}

// text is that of the token so many places on, or back. It is empty outside the file.
func (c cursor) text(offset int) string {
	index := c.index + offset
	if index < 0 || index >= len(c.tokens) {
		return ""
	}
	return c.tokens[index].text
}

// before lists the tokens from the last of the declKeywords up to the cursor.
func (c cursor) before() []string {
	var texts []string
	for _, t := range slices.Backward(c.tokens[:c.index]) {
		texts = append(texts, t.text)
		if slices.Contains(declKeywords, t.text) {
			break
		}
	}
	slices.Reverse(texts)
	return texts
}

// after lists the tokens between the cursor and the next of the declKeywords.
func (c cursor) after() []string {
	var texts []string
	for _, t := range c.tokens[c.index+1:] {
		if slices.Contains(declKeywords, t.text) {
			break
		}
		texts = append(texts, t.text)
	}
	return texts
}

// follows reports whether the last of the declKeywords before the cursor is that of a kind.
func (c cursor) follows(kind DeclKind) bool {
	before := c.before()
	return len(before) > 0 && before[0] == string(kind)
}

// inside reports whether a bracket of some shape is open at the cursor.
func (c cursor) inside(bracket string) bool {
	open := 0
	for _, text := range c.before() {
		switch text {
		case bracket:
			open++
		case closingBrackets[bracket]:
			open--
		}
	}
	return open > 0
}

// wordBeforeBracket is the token before the "(" that the token before the cursor closes, or else empty.
func (c cursor) wordBeforeBracket() string {
	open := 0
	for offset := -1; c.index+offset >= 0; offset-- {
		switch c.text(offset) {
		case ")":
			open++
		case "(":
			open--
		}
		if open <= 0 {
			if c.text(offset) == "(" && offset < -1 {
				return c.text(offset - 1)
			}
			break
		}
	}
	return ""
}

func (c cursor) beginsLine() bool {
	return c.index == 0 || strings.Contains(c.file.Text[c.tokens[c.index-1].end:c.token().start], "\n")
}
