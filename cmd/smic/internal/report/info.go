package report

import (
	"cmp"
	"io"
	"strconv"

	"github.com/dustin/go-humanize/english"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/formats/artifact"
)

// Info is what `smic info` and the server tell about a model.
type Info struct {
	Name          string `json:"name,omitempty"` // under which it is served
	FormatVersion int    `json:"format_version"`
	circuit.Info
}

// NewInfo describes c.
func NewInfo(c *circuit.Circuit) Info { return Info{FormatVersion: artifact.Version, Info: c.Info()} }

// JSON prints info as JSON.
func (info Info) JSON(w io.Writer) error { return printJSON(w, info) }

// Text prints info for people.
func (info Info) Text(w io.Writer) error {
	var page page
	page.line("Format version %s", strconv.Itoa(info.FormatVersion))
	page.line("%s, widest context %s, degree at most %s", info.shape(), strconv.Itoa(info.WidestContext), strconv.Itoa(info.Degree))
	page.table(info.variableRows())
	page.table(info.parameterRows())
	page.table(info.outputRows())
	page.table(info.nodeRows())
	return page.print(w)
}

func (info Info) shape() string {
	if info.Forest {
		return "A forest"
	}
	return "Not a forest"
}

func (info Info) variableRows() [][]string {
	rows := [][]string{{"variable", "type"}}
	for _, v := range info.Variables {
		if v.Lo+v.Hi != "" {
			v.Type += " in [" + cmp.Or(v.Lo, "-inf") + ", " + cmp.Or(v.Hi, "inf") + "]"
		}
		rows = append(rows, []string{v.Name, v.Type})
	}
	return rows
}

func (info Info) parameterRows() [][]string {
	rows := [][]string{{"parameter", "default", ""}}
	for _, p := range info.Parameters {
		if p.Origin != "" {
			rows[0][2] = "lifted from"
		}
		rows = append(rows, []string{p.Name, p.Default, p.Origin})
	}
	return rows
}

func (info Info) outputRows() [][]string {
	rows := [][]string{{"output", "of"}}
	for _, o := range info.Outputs {
		if o.Name != "" {
			o.Query = o.Name + ": " + o.Query
		}
		rows = append(rows, []string{o.Kind, cmp.Or(o.Query, "the theory")})
	}
	for _, m := range info.Marginals {
		rows = append(rows, []string{"marginal", m.Variable + ", in " + english.Plural(m.Pieces, "piece", "")})
	}
	return rows
}

func (info Info) nodeRows() [][]string {
	row := func(kind string, count int) []string { return []string{kind, strconv.Itoa(count)} }
	n := info.Nodes
	return [][]string{
		{"nodes", "count"},
		row("interpolate", n.Interpolate), row("integrate", n.Integrate), row("product", n.Product), row("sum", n.Sum),
		row("constant", n.Constant), row("parameter", n.Parameter), row("affine", n.Affine), row("indicator", n.Indicator),
		row("total", n.Total),
	}
}
