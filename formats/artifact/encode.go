package artifact

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"io"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/opaque"
)

// Encode writes c to w. The same circuit always gives the same bytes.
func Encode(w io.Writer, c *circuit.Circuit) (err error) {
	if opaque.Open(c) == nil {
		return errors.New("there is no circuit to store")
	}
	defer limit.Catch(&err)
	digest := sha256.New()
	buffered := bufio.NewWriterSize(&cappedWriter{to: io.MultiWriter(w, digest)}, 32<<10)
	writer{msgpack.NewEncoder(buffered)}.circuit(opaque.Open(c))
	limit.Check(buffered.Flush())
	_, err = w.Write(digest.Sum(nil))
	return err
}

// circuit writes everything but the bytes of the digest.
func (w writer) circuit(c *dag.Circuit) {
	w.keys(keyCount)
	w.key("format").word("smic")
	w.key("version").int(Version)
	w.key("theory").theory(c.Theory.Source)
	writeList(w.key("pseudo_tree"), c.Parents, w.parent)
	w.key("forest").truth(c.Forest)
	w.key("nodes").graph(c.Graph)
	w.key("total").id(c.Total)
	writeList(w.key("queries"), c.Queries, w.id)
	writeList(w.key("marginals"), c.Marginals, w.marginal)
	writeList(w.key("warnings"), c.Warnings, w.text)
	limit.Check(w.key("sha256").out.EncodeBytesLen(digestSize))
}

func (w writer) id(id dag.ID)          { w.int(int(id)) }
func (w writer) variable(v linear.Var) { w.int(int(v)) }

func (w writer) parent(v linear.Var) {
	if v == linear.NoVar {
		w.null()
	} else {
		w.variable(v)
	}
}

func (w writer) graph(g *dag.Graph) {
	w.array(g.Len())
	for id := range dag.ID(g.Len()) {
		w.node(g.At(id))
	}
}

// nodeFields has the number of values that follow each kind's word and its children.
var nodeFields = [...]int{
	dag.Constant: 1, dag.Parameter: 1, dag.Affine: 1, dag.Indicator: 2, dag.Integrate: 3, dag.Interpolate: 3,
}

func (w writer) node(n *dag.Node) {
	w.tagged(kindNames[n.Kind], len(n.Args)+nodeFields[n.Kind])
	for _, arg := range n.Args {
		w.id(arg)
	}
	switch n.Kind {
	case dag.Constant:
		w.rational(n.Form.Const)
	case dag.Parameter:
		w.int(int(n.Index))
	case dag.Affine:
		w.form(*n.Form)
	case dag.Indicator:
		w.variable(n.Var)
		w.truth(n.Truth)
	case dag.Integrate:
		w.variable(n.Var)
		w.form(*n.Form)
		w.form(*n.Upper)
	case dag.Interpolate:
		w.int(int(n.Degree))
		writeList(w, n.Piece.Ranges, func(r cell.Range) { w.interval(int(r.Var), r.Interval) })
		writeList(w, n.Piece.Cuts, w.form)
	default:
	}
}

func (w writer) form(f linear.Form) {
	w.array(1 + len(f.Terms))
	w.rational(f.Const)
	for _, t := range f.Terms {
		w.array(2)
		w.variable(t.Var)
		w.rational(t.Coef)
	}
}

// interval writes i with the index of the variable or the node that it belongs to.
func (w writer) interval(owner int, i cell.Interval) {
	w.array(3)
	w.int(owner)
	w.rational(i.Lo)
	w.rational(i.Hi)
}

func (w writer) marginal(m dag.Marginal) {
	w.array(2)
	w.variable(m.Var)
	writeList(w, m.Pieces, func(p dag.Piece) { w.interval(int(p.Node), p.Interval) })
}
