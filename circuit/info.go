package circuit

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Info describes a circuit. Its rationals are exact text, such as "0.1" or "1/3".
type Info struct {
	Variables  []VariableInfo  `json:"variables"`
	Parameters []ParameterInfo `json:"parameters"`
	Outputs    []OutputInfo    `json:"outputs"`   // the total, then the theory's queries
	Marginals  []MarginalInfo  `json:"marginals"` // those that are stored
	Nodes      NodeCounts      `json:"nodes"`
	// Forest reports that the search followed a primal graph without cycles.
	Forest bool `json:"forest"`
	// WidestContext is the most variables that any integral depends on.
	WidestContext int `json:"widest_context"`
	// Degree bounds the total degree of every node.
	Degree int `json:"degree"`
}

// A VariableInfo describes a variable as it was declared.
type VariableInfo struct {
	Name string `json:"name"`
	Type string `json:"type"`         // "real" or "bool"
	Lo   string `json:"lo,omitempty"` // empty where no bound was declared
	Hi   string `json:"hi,omitempty"`
}

// A ParameterInfo describes a parameter.
type ParameterInfo struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Origin  string `json:"origin,omitempty"` // of one that was lifted from a number in a weight
}

// An OutputInfo describes a value that the circuit computes.
type OutputInfo struct {
	Kind  string `json:"kind"`            // "total" or "query"
	Name  string `json:"name,omitempty"`  // of a named query
	Query string `json:"query,omitempty"` // a query's formula
}

// A MarginalInfo describes a stored marginal.
type MarginalInfo struct {
	Variable string `json:"variable"`
	Pieces   int    `json:"pieces"`
}

// NodeCounts has the number of nodes, in all and of each kind.
type NodeCounts struct {
	Total       int `json:"total"`
	Interpolate int `json:"interpolate"`
	Integrate   int `json:"integrate"`
	Product     int `json:"product"`
	Sum         int `json:"sum"`
	Constant    int `json:"constant"`
	Parameter   int `json:"parameter"`
	Affine      int `json:"affine"`
	Indicator   int `json:"indicator"`
}

// Info describes c, in time linear in its size.
func (c *Circuit) Info() Info {
	inner := opaque.Open(c)
	source := inner.Theory.Source
	info := Info{
		Variables:  describe(source.Variables, variableInfo),
		Parameters: describe(source.Parameters, parameterInfo),
		Outputs:    append([]OutputInfo{{Kind: "total"}}, describe(source.Queries, queryInfo)...),
		Marginals: describe(inner.Marginals, func(m dag.Marginal) MarginalInfo {
			return MarginalInfo{Variable: inner.Theory.Name(m.Var), Pieces: len(m.Pieces)}
		}),
		Forest: inner.Forest,
	}
	info.measure(inner.Graph)
	return info
}

func (info *Info) measure(g *dag.Graph) {
	var count [dag.Observe + 1]int
	for id := range dag.ID(g.Len()) {
		n := g.At(id)
		count[n.Kind]++
		info.Degree = max(info.Degree, int(n.Degree))
		if n.Kind == dag.Integrate {
			info.WidestContext = max(info.WidestContext, len(n.Context))
		}
	}
	info.Nodes = NodeCounts{
		Total:       g.Len(),
		Interpolate: count[dag.Interpolate],
		Integrate:   count[dag.Integrate],
		Product:     count[dag.Product],
		Sum:         count[dag.Sum],
		Constant:    count[dag.Constant],
		Parameter:   count[dag.Parameter],
		Affine:      count[dag.Affine],
		Indicator:   count[dag.Indicator],
	}
}

// describe never returns nil, which JSON would show as null.
func describe[T, D any](items []T, one func(T) D) []D {
	described := make([]D, len(items))
	for i, item := range items {
		described[i] = one(item)
	}
	return described
}

func variableInfo(d syntax.Declaration) VariableInfo {
	if d.Sort == syntax.Bool {
		return VariableInfo{Name: d.Name, Type: "bool"}
	}
	return VariableInfo{Name: d.Name, Type: "real", Lo: exactText(d.Lo), Hi: exactText(d.Hi)}
}

func parameterInfo(p syntax.Param) ParameterInfo {
	return ParameterInfo{Name: p.Name, Default: exactText(p.Default), Origin: p.Origin}
}

func queryInfo(q syntax.Query) OutputInfo {
	return OutputInfo{Kind: "query", Name: q.Name, Query: q.Text}
}

func exactText(x rat.Rat) string {
	if x.IsInf() {
		return ""
	}
	if decimal, ok := x.Decimal(); ok {
		return decimal
	}
	return x.String()
}
