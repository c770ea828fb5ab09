package logic

import (
	"strings"
	"testing"

	"github.com/smic/smic/internal/syntax"
)

func TestNamesAreFoundInTheirRole(t *testing.T) {
	theory, err := Lower(&syntax.Theory{
		Variables:   []syntax.Declaration{{Name: "sqft"}, {Name: "price"}},
		Parameters:  []syntax.Param{{Name: "rate"}, {Name: "prize"}},
		Definitions: []syntax.Definition{{Name: "cost", Term: syntax.NewVariable(syntax.Pos{}, 1, syntax.Real)}},
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if v, err := theory.Variable("price"); v != 1 || err != nil {
		t.Errorf("Variable = %v, %v", v, err)
	}
	if p, err := theory.Parameter("prize"); p != 1 || err != nil {
		t.Errorf("Parameter = %v, %v", p, err)
	}
	for name, want := range map[string]string{"prise": `did you mean "price"`, "rate": "that is a parameter", "cost": "that names an expression"} {
		if _, err := theory.Variable(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Variable(%q): got %v, want %s", name, err, want)
		}
	}
	for name, want := range map[string]string{"prise": `did you mean "prize"`, "sqft": "that is a variable"} {
		if _, err := theory.Parameter(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parameter(%q): got %v, want %s", name, err, want)
		}
	}
}
