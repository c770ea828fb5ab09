package smtlib

import (
	"slices"
	"strings"
)

const noIntegers = "a theory has reals and Booleans, but no integers"

// unsupported lists the functions and commands that are refused, by reason.
var unsupported = []struct{ names, reason string }{
	{"div mod rem to_int is_int divisible", noIntegers},
	{"forall exists", "a theory has no quantifiers"},
	{"exp log ln sqrt sin cos tan asin acos atan sinh cosh tanh", "it is not a polynomial"},
	{"root-obj", "numbers must be rational"},
	{"lambda define-fun-rec define-funs-rec", "functions must be named, and cannot be recursive"},
	{"select store match declare-sort declare-datatype declare-datatypes", "the only sorts are Real and Bool"},
	{"pop reset reset-assertions", "a script must state one theory, and cannot take anything back"},
	{"assert-soft", "write (weight (ite FORMULA W 1))"},
	{"minimize maximize", "a theory is integrated, not optimised"},
	{"model-add model-del", "Z3 has eliminated a variable, which changes the integral"},
	{"include", "name all the files on the command line"},
}

func refuseIfUnsupported(name token) {
	for _, u := range unsupported {
		if slices.Contains(strings.Fields(u.names), name.text) {
			fail(name.pos, "%s is not supported: %s", name, u.reason)
		}
	}
}
