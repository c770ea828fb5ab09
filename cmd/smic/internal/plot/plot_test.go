package plot

import "testing"

func TestLabelsLoseNoCharacter(t *testing.T) {
	for text, want := range map[string]string{
		"größe ≤ 1 → ¬цена ↔ α ≠ −2": "größe ≤ 1 → ¬цена ↔ α ≠ −2",
		"a ∧ b ∨ c⊕d ⇒ e ⇔ f":        "a & b | c xor d => e <=> f",
		"価格":                         `\u{4fa1}\u{683c}`,
	} {
		if got := label(text, true); got != want {
			t.Errorf("in a PNG, %q is %q, want %q", text, got, want)
		}
		if got := label(text, false); got != text {
			t.Errorf("in an SVG, %q is %q", text, got)
		}
	}
}
