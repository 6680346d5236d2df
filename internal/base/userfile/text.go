package userfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

const byteOrderMark = "\ufeff"

// ReadText is ReadFile and then Decode, for a file in which a wrongly guessed letter does no harm.
func ReadText(path string) (string, error) {
	data, err := ReadFile(path)
	text, _ := Decode(path, data)
	return text, err
}

// Decode turns a text file's bytes into UTF-8 with no byte-order mark and "\n" at line ends. It
// knows UTF-8, UTF-16 and UTF-32. Other bytes do not say what they mean, so it reads them as
// Windows-1252 and returns a warning.
func Decode(file string, data []byte) (text, warning string) {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	if utf8.Valid(data) {
		return tidy(string(data)), ""
	}
	var mended strings.Builder
	line := 0
	for at := 0; at < len(data); {
		letter, size := utf8.DecodeRune(data[at:])
		if letter == utf8.RuneError && size == 1 {
			letter = charmap.Windows1252.DecodeByte(data[at])
			if line == 0 {
				line = 1 + strings.Count(tidy(mended.String()), "\n")
			}
		}
		mended.WriteRune(letter)
		at += size
	}
	return tidy(mended.String()), fmt.Sprintf(
		"%s:%d: the text is not UTF-8, so its encoding was taken to be Windows-1252; if names look wrong, save the file as UTF-8",
		file, line)
}

// DecodeAs is Decode for a file whose encoding has a name, such as "windows-1251" or "shift_jis".
// An empty name, a byte-order mark or wide text leaves the choice to Decode.
func DecodeAs(file string, data []byte, name string) (text, warning string, err error) {
	if name != "" && wideEncoding(data) == nil && !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		named, err := Encoding(name)
		if err != nil {
			return "", "", fault.New(file, "unknown text encoding %q", name).
				WithHint("use a name such as utf-8, windows-1252, windows-1251, gbk or shift_jis")
		}
		if canonical, _ := htmlindex.Name(named); !strings.HasPrefix(canonical, "utf-") {
			if data, err = named.NewDecoder().Bytes(data); err != nil {
				return "", "", fault.New(file, "the text is not in the encoding %s", name)
			}
		}
	}
	text, warning = Decode(file, data)
	return text, warning, nil
}

// Encoding finds an encoding by its usual name or its Windows code page.
func Encoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	page := strings.TrimLeft(name, "abcdefghijklmnopqrstuvwxyz -_")
	part, isISO := strings.CutPrefix(page, "8859")
	dos := map[string]encoding.Encoding{"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852}
	byPage := map[string]string{
		"65001": "utf-8", "866": "ibm866", "932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5",
	}
	switch {
	case dos[page] != nil:
		return dos[page], nil
	case byPage[page] != "":
		name = byPage[page]
	case isISO:
		name = "iso-8859-" + strings.TrimLeft(part, "-_")
	case page == "874" || len(page) == 4 && strings.HasPrefix(page, "125"):
		name = "windows-" + page
	}
	return htmlindex.Get(name)
}

func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	}
	// Without a mark, UTF-16 shows in the zero high bytes of digits and separators.
	var zeros [2]int
	head := data[:min(len(data), 256)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe"), zeros[1] > len(head)/4 && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros[0] > len(head)/4 && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func tidy(text string) string {
	text = strings.TrimSuffix(strings.TrimLeft(text, byteOrderMark), "\x1a") // DOS ends files with Ctrl-Z
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// IsBinary reports whether decoded text starts with too many control characters to be text.
func IsBinary(text string) bool {
	head, controls := text[:min(len(text), 1024)], 0
	for _, b := range []byte(head) {
		if b != 0 && b < '\t' || b > '\r' && b < 0x1b {
			controls++
		}
	}
	return controls > len(head)/100
}
