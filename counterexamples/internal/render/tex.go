package render

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// texSymbols needs only LaTeX's default fonts.
var texSymbols = map[rune]string{
	// Special to TeX.
	'#': `\#`, '$': `$\$$`, '%': `\%`, '&': `\&`, '{': `\{`, '}': `\}`,
	'\\': `$\backslash$`, '<': `$<$`, '>': `$>$`, '|': `$|$`,

	// Only typewriter type has these.
	'_': `{\upshape\ttfamily\char95}`, '"': `{\upshape\ttfamily\char34}`,
	'^': `{\upshape\ttfamily\char94}`, '~': `{\upshape\ttfamily\char126}`,

	// These would form ligatures.
	'-': `-{}`, '`': "`{}", '\'': `'{}`,

	// Logic, sets and arithmetic.
	'⊥': `$\bot$`, '→': `$\to$`, '∧': `$\wedge$`, '∨': `$\vee$`, '¬': `$\neg$`, '⇒': `$\Rightarrow$`,
	'≠': `$\neq$`, '≤': `$\leq$`, '≥': `$\geq$`, '▷': `$\triangleright$`,
	'∈': `$\in$`, '∉': `$\notin$`, '∪': `$\cup$`, '∩': `$\cap$`, '∅': `$\emptyset$`,
	'−': `$-$`, '×': `$\times$`, '·': `$\cdot$`,

	// Punctuation and letters.
	'…': `\dots{}`, '–': `--{}`, '“': "``", '”': `''`,
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
	'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`,
	'Π': `$\Pi$`, 'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`,
}

// texGreek is the letters from α to ω, in the order of their code points.
var texGreek = strings.Fields(`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu
	\xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`)

// texAccents gives the command for each combining accent.
var texAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u",
	0x307: ".", 0x308: `"`, 0x30A: "r", 0x30B: "H", 0x30C: "v", 0x327: "c",
}

// texEscape makes any text safe for pdflatex.
func texEscape(text string) string {
	var out strings.Builder
	runes := []rune(text)
	for i := 0; i < len(runes); i++ {
		r := runes[i]
		hasNext := i+1 < len(runes)
		switch {
		case hasNext && isAccentedLetter(r, runes[i+1]):
			out.WriteString(texAccented(r, runes[i+1]))
			i++
		case r == '-' && hasNext && unicode.IsDigit(runes[i+1]) && !endsInWord(out.String()):
			out.WriteString("$-$") // a minus sign, and not a hyphen
		default:
			out.WriteString(texRune(r))
		}
	}
	return out.String()
}

// texRune sets one character. One that LaTeX cannot set appears as its code point.
func texRune(r rune) string {
	if symbol, found := texSymbols[r]; found {
		return symbol
	}
	if r >= 'α' && r <= 'ω' {
		return "$" + texGreek[r-'α'] + "$"
	}
	if r >= ' ' && r < unicode.MaxASCII {
		return string(r)
	}
	decomposed := []rune(norm.NFD.String(string(r)))
	if len(decomposed) == 2 && isAccentedLetter(decomposed[0], decomposed[1]) {
		return texAccented(decomposed[0], decomposed[1])
	}
	return fmt.Sprintf("[%U]", r)
}

func isAccentedLetter(letter, accent rune) bool {
	return letter <= unicode.MaxASCII && unicode.IsLetter(letter) && texAccents[accent] != ""
}

func texAccented(letter, accent rune) string {
	return fmt.Sprintf(`\%s{%c}`, texAccents[accent], letter)
}

// endsInWord reports whether some TeX, which is ASCII, ends in a letter or a digit.
func endsInWord(tex string) bool {
	if tex == "" {
		return false
	}
	last := rune(tex[len(tex)-1])
	return unicode.IsLetter(last) || unicode.IsDigit(last)
}
