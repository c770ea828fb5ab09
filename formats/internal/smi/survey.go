package smi

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A survey is what the writer must know about a theory before it starts.
type survey struct {
	terms map[*syntax.Term]*facts
	taken map[string]bool // the theory's names
	meter *limit.Meter
}

type facts struct {
	name     string // of its first definition
	uses     int
	depth    int // at most, once it is written and read again
	prepared bool
}

func surveyOf(theory *syntax.Theory, meter *limit.Meter) *survey {
	s := &survey{terms: map[*syntax.Term]*facts{}, taken: map[string]bool{}, meter: meter}
	for _, v := range theory.Variables {
		s.taken[v.Name] = true
	}
	for _, p := range theory.Parameters {
		s.taken[p.Name] = true
	}
	for _, d := range theory.Definitions {
		s.taken[d.Name] = true
		if f := s.use(d.Term); f.name == "" {
			f.name = d.Name
		}
	}
	for _, t := range slices.Concat(theory.Assertions, theory.Weights) {
		s.use(t)
	}
	for _, q := range theory.Queries {
		s.taken[q.Name] = true
		s.use(q.Formula)
	}
	return s
}

func (s *survey) use(t *syntax.Term) *facts {
	s.meter.Spend(100)
	f := s.terms[t]
	if f == nil {
		f = &facts{depth: s.depthOf(t)}
		s.terms[t] = f
	}
	f.uses++
	return f
}

func (s *survey) depthOf(t *syntax.Term) (depth int) {
	if _, den, small := t.Value.Words(); t.Value.Sign() < 0 || !small || den != 1 {
		return 2 // as in x - 1/3
	}
	for _, arg := range t.Args {
		depth = max(depth, 1+s.use(arg).depth)
	}
	if depth > limit.Nesting {
		limit.Abort(errNesting(t.Pos))
	}
	return depth
}

// longestRepeated bounds, in bits, a shared number that is written out at each use.
const longestRepeated = 256

func (s *survey) needsName(t *syntax.Term) bool {
	f := s.terms[t]
	switch {
	case t.Op == syntax.Variable || t.Op == syntax.Parameter:
		return false
	case f.name != "":
		return true
	}
	return f.uses > 1 && (len(t.Args) > 0 || t.Value.BitLen() > longestRepeated)
}
