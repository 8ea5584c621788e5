package figure

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// texSymbols needs only LaTeX's default fonts, which lack the straight quote and the underscore outside typewriter type.
var texSymbols = map[rune]string{
	'#': `\#`, '$': `$\$$`, '%': `\%`, '&': `\&`, '{': `\{`, '}': `\}`, '\\': `$\backslash$`, '<': `$<$`, '>': `$>$`, '|': `$|$`,
	'_': `{\upshape\ttfamily\char95}`, '"': `{\upshape\ttfamily\char34}`, '^': `{\upshape\ttfamily\char94}`, '~': `{\upshape\ttfamily\char126}`,
	'-': `-{}`, '`': "`{}", '\'': `'{}`, // which would otherwise form ligatures
	'⊥': `$\bot$`, '→': `$\to$`, '∧': `$\wedge$`, '∨': `$\vee$`, '¬': `$\neg$`, '⇒': `$\Rightarrow$`, '≠': `$\neq$`,
	'≤': `$\leq$`, '≥': `$\geq$`, '∈': `$\in$`, '∉': `$\notin$`, '∪': `$\cup$`, '∩': `$\cap$`, '▷': `$\triangleright$`,
	'∅': `$\emptyset$`, '−': `$-$`, '×': `$\times$`, '·': `$\cdot$`, '…': `\dots{}`, '–': `--{}`, '“': "``", '”': `''`,
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`, 'Π': `$\Pi$`, 'Σ': `$\Sigma$`,
	'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`,
}

var greek = strings.Fields(`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho
	\varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`)

var texAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".", 0x308: `"`, 0x30A: "r", 0x30B: "H",
	0x30C: "v", 0x327: "c",
}

// tex makes any text safe for pdflatex. A character that it cannot set appears as its code point.
func tex(text string) string {
	var out strings.Builder
	for runes := []rune(text); len(runes) > 0; runes = runes[1:] {
		r := runes[0]
		parts := []rune(norm.NFD.String(string(r)))
		if len(runes) > 1 && texAccents[runes[1]] != "" && r <= unicode.MaxASCII && unicode.IsLetter(r) {
			parts, runes = runes[:2], runes[1:]
		}
		switch {
		case r == '-' && len(runes) > 1 && unicode.IsDigit(runes[1]) && !endsInWord(out.String()):
			out.WriteString("$-$")
		case texSymbols[r] != "":
			out.WriteString(texSymbols[r])
		case r >= 'α' && r <= 'ω':
			out.WriteString("$" + greek[r-'α'] + "$")
		case len(parts) == 2 && parts[0] <= unicode.MaxASCII && unicode.IsLetter(parts[0]) && texAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, texAccents[parts[1]], parts[0])
		case r >= ' ' && r < unicode.MaxASCII:
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return out.String()
}

// endsInWord tells a hyphen from a minus sign.
func endsInWord(text string) bool {
	return text != "" && (unicode.IsLetter(rune(text[len(text)-1])) || unicode.IsDigit(rune(text[len(text)-1])))
}
