package textfile_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"cleck/internal/base/textfile"
)

func TestDecodeReadsEveryUnicodeEncoding(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8,
		unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	}
	for _, text := range []string{"# é ∧ 𝔹\nvar x : bool\n", "#\n", "x"} {
		for _, saved := range encodings {
			data, err := saved.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := textfile.Decode(data); got != text || err != nil {
				t.Errorf("%v: got %q, %v, want %q", saved, got, err, text)
			}
		}
	}
}

func TestDecodeRefusesBinaryData(t *testing.T) {
	for _, data := range []string{"\x00\x00\x00\x00", "\x01\x00\x00\x00\x00\x00\x00\x00", "\x7fELF\x02\x01\x01\x00"} {
		if text, err := textfile.Decode([]byte(data)); err == nil {
			t.Errorf("%q is read as %q", data, text)
		}
	}
}
