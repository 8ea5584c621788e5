// Package textfile is the one place that reads users' files, however their editor saved them, and that writes
// files so that an interruption never leaves half of one.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// Read returns the text of a file of at most maxBytes. See Decode.
func Read(path string, maxBytes int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return ReadFrom(file, path, maxBytes)
}

// ReadFrom is Read for a stream, which errors call name.
func ReadFrom(r io.Reader, name string, maxBytes int64) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return "", err
	}
	if int64(len(data)) > maxBytes {
		return "", fmt.Errorf("%s: larger than the limit of %s", name, humanize.IBytes(uint64(maxBytes)))
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

const (
	byteOrderMark = '\ufeff'
	dosEndOfFile  = "\x1a"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode returns UTF-8 in composed form, with \n for line ends and no byte-order mark.
// It reads UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252.
func Decode(data []byte) (string, error) {
	data, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	if before, _, found := bytes.Cut(data, []byte{0}); found {
		line := bytes.Count(before, []byte("\n")) + 1
		return "", fmt.Errorf("not a text file: line %d holds a zero byte", line)
	}
	text := strings.TrimLeft(string(data), string(byteOrderMark))
	text = strings.TrimSuffix(text, dosEndOfFile)
	text = lineEnds.Replace(text)
	return norm.NFC.String(text), nil
}

func toUTF8(data []byte) ([]byte, error) {
	if wide, found := detectWideEncoding(data); found {
		return wide.NewDecoder().Bytes(data)
	}
	if utf8.Valid(data) {
		return data, nil
	}
	if bytes.ContainsFunc(data, suggestsUTF8) {
		return unicode.UTF8.NewDecoder().Bytes(data) // each stray byte becomes U+FFFD
	}
	return charmap.Windows1252.NewDecoder().Bytes(data)
}

// detectWideEncoding knows UTF-32 and UTF-16 by a byte-order mark, or by the zero bytes of the first character, which
// in UTF-16 must then be Latin. UseBOM lets a mark overrule the byte order that is given here.
func detectWideEncoding(data []byte) (encoding.Encoding, bool) {
	startsWith := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case len(data) < 2:
		return nil, false
	case startsWith("\xff\xfe\x00\x00") || startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), true
	case startsWith("\xff\xfe") || startsWith("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), true
	case beginsAsUTF32(data, binary.LittleEndian):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), true
	case beginsAsUTF32(data, binary.BigEndian):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), true
	case data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), true
	case data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), true
	}
	return nil, false
}

// beginsAsUTF32 reports whether the first four bytes are a character below U+10000. Two of them are then zero, which
// in any other encoding is no text.
func beginsAsUTF32(data []byte, order binary.ByteOrder) bool {
	if len(data) < 4 {
		return false
	}
	first := order.Uint32(data)
	return first > 0 && first <= 0xFFFF
}

// suggestsUTF8 reports whether a character is one whose bytes hardly occur by chance in Windows-1252: a byte-order
// mark, or one of the punctuation marks, arrows and logic symbols from U+2000 to U+22FF.
func suggestsUTF8(r rune) bool {
	return r == byteOrderMark || (r >= 0x2000 && r <= 0x22FF)
}
