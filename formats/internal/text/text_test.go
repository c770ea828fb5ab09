package text

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/smic/smic/internal/rat"
)

// savedForms returns text in every encoding and with every line end.
func savedForms(t *testing.T, text string) (forms []string) {
	t.Helper()
	for _, encoder := range []transform.Transformer{
		unicode.UTF8.NewEncoder(), unicode.UTF8BOM.NewEncoder(), charmap.Windows1252.NewEncoder(),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder(),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder(), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder(),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder(), utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewEncoder(),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			saved, _, err := transform.String(encoder, strings.ReplaceAll(text, "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			forms = append(forms, saved)
		}
	}
	return forms
}

func TestEveryFormDecodesAlike(t *testing.T) {
	for _, want := range []string{"x", "größe,€\n\n1 – 2\ncafé", strings.Repeat("é,\n", 3000)} {
		for _, saved := range savedForms(t, want) {
			if got, err := Decode("f", []byte(saved)); got != want || err != nil {
				t.Errorf("Decode(%.30q) = %.30q, %v", saved, got, err)
			}
			if got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(saved)))); string(got) != want || err != nil {
				t.Errorf("streaming %.30q gave %.30q, %v", saved, got, err)
			}
		}
	}
}

// A stalled reader stands for a pipe whose writer waits for an answer.
type stalled struct{ t *testing.T }

func (s stalled) Read([]byte) (int, error) {
	s.t.Error("waited for input after a whole line")
	return 0, io.EOF
}

func TestReaderDoesNotWait(t *testing.T) {
	for _, want := range []string{"p\n", "é\n1\n"} {
		for _, saved := range savedForms(t, want) {
			got := make([]byte, len(want))
			if _, err := io.ReadFull(NewReader(io.MultiReader(strings.NewReader(saved), stalled{t})), got); string(got) != want {
				t.Errorf("%q gave %q, %v", saved, got, err)
			}
		}
	}
}

func TestMixedEncodings(t *testing.T) {
	if got, err := Decode("f", []byte("x ≤ 1 # caf\xe9")); got != "x ≤ 1 # café" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhatIsNoTextIsRefused(t *testing.T) {
	noise := make([]byte, 1000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for data, want := range map[string]string{
		string(noise):               "f: this is binary data",
		strings.Repeat("\x00", 100): "f: this is binary data",
		"PK\x03\x04":                "f: this is a zip archive",
		"\x1f\x8b\x08":              "f: this is compressed with gzip",
		"real x in [0, 1]\nré\x00":  "f:2:3: a zero byte",
		"\xff\xfex\x00y":            "f: this UTF-16 text ends in the middle",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", data, err, want)
		}
	}
}

func TestNumberSpellsWhatWasRead(t *testing.T) {
	for _, want := range []string{"0", "-3000", "0.125", "-1/3", "1e30", "-125e-40", "12345678901234567890.5", "0.000001"} {
		x, err := rat.Parse(want)
		if got := Number(x); got != want || err != nil {
			t.Errorf("got %s, %v, want %s", got, err, want)
		}
	}
}
