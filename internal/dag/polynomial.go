package dag

import "github.com/smic/smic/internal/logic"

// Polynomial returns the node of e, which is a real term without cases. It
// notes in made the nodes of e and its parts, and reuses those already there.
func (b *Builder) Polynomial(e *logic.Expr, made map[*logic.Expr]ID) ID {
	if node, ok := made[e]; ok {
		return node
	}
	args := make([]ID, len(e.Args))
	for i, arg := range e.Args {
		args[i] = b.Polynomial(arg, made)
	}
	switch e.Kind {
	case logic.KindAffine:
		made[e] = b.Affine(e.Form)
	case logic.KindParam:
		made[e] = b.Parameter(int(e.Index))
	case logic.KindAdd:
		made[e] = b.Sum(args...)
	case logic.KindMul:
		made[e] = b.Product(args...)
	default:
		made[e] = b.Power(args[0], int(e.Index))
	}
	return made[e]
}
