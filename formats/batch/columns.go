package batch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/smic/smic/formats/batch/internal/table"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

// A role is what a column does to a row's question.
type role uint8

const (
	passesThrough role = iota
	setsParameter
	observesReal
	observesBoolean
	holdsQuery
	holdsGiven
)

// A column is a role, and the name as the model spells it.
type column struct {
	role role
	name string
}

// mostWarnings bounds the warnings about JSON Lines that keep bringing new keys.
const mostWarnings = 10

// columns tells what the columns of one table mean. Only the feeder's goroutine uses it.
type columns struct {
	names  []string
	exact  map[string]column
	folded map[string][]column

	header []string // of the last row, which the next most often shares
	layout []column
	fault  error // of header

	asks, observes bool // some column so far holds a query, or names a variable
	notation       table.Notation
	warn           func(string)
	warned         map[string]bool
	warnings       int
	headerWritten  bool // CSV output has no room for new columns
}

func newColumns(t *syntax.Theory, warn func(string)) *columns {
	c := &columns{exact: map[string]column{}, folded: map[string][]column{}, warned: map[string]bool{}, warn: warn}
	for _, p := range t.Parameters {
		c.define(column{setsParameter, p.Name})
	}
	for _, v := range t.Variables {
		if v.Sort == syntax.Bool {
			c.define(column{observesBoolean, v.Name})
		} else {
			c.define(column{observesReal, v.Name})
		}
	}
	c.define(column{holdsQuery, "query"})
	c.define(column{holdsGiven, "given"})
	return c
}

func (c *columns) define(col column) {
	if _, taken := c.exact[col.name]; !taken {
		c.names = append(c.names, col.name)
		c.exact[col.name] = col
		c.folded[fold(col.name)] = append(c.folded[fold(col.name)], col)
	}
}

// fold forgets case, padding, the kind of each space, and the quote that keeps
// a name from being a spreadsheet's formula.
func fold(name string) string {
	name = strings.Join(strings.Fields(strings.TrimPrefix(name, "'")), " ")
	return norm.NFC.String(strings.ToLower(name))
}

func (c *columns) knows(name string) bool { return len(c.folded[fold(name)]) > 0 }

func (c *columns) find(name string) (column, error) {
	if col, ok := c.exact[name]; ok {
		return col, nil
	}
	switch matches := c.folded[fold(name)]; len(matches) {
	case 0:
		return column{passesThrough, name}, nil
	case 1:
		return matches[0], nil
	default:
		return column{}, fmt.Errorf("the column %q could mean %q or %q", name, matches[0].name, matches[1].name)
	}
}

func (c *columns) begin(rows *table.Reader) error {
	c.notation = table.NewNotation(rows.Separator)
	c.use(rows.Header)
	return c.fault
}

// use makes header the current one.
func (c *columns) use(header []string) {
	c.header = header
	if c.layout, c.fault = c.resolve(header); c.fault != nil {
		return
	}
	for _, col := range c.layout {
		c.asks = c.asks || col.role == holdsQuery
		c.observes = c.observes || col.role == observesReal || col.role == observesBoolean
	}
	c.warnOfNewColumns()
}

func (c *columns) resolve(header []string) ([]column, error) {
	layout, used := make([]column, len(header)), map[column]bool{}
	for i, name := range header {
		col, err := c.find(name)
		if err != nil {
			return nil, err
		}
		if used[col] && col.role != passesThrough {
			return nil, fmt.Errorf("two columns give %q", col.name)
		}
		layout[i], used[col] = col, true
	}
	return layout, nil
}

func (c *columns) warnOfNewColumns() {
	var described []string
	for _, col := range c.layout {
		if col.role == passesThrough && !c.warned[col.name] && c.warnings < mostWarnings {
			c.warned[col.name] = true
			described = append(described, c.describe(col.name))
		}
	}
	if len(described) == 0 {
		return
	}
	fate := "pass through"
	if c.headerWritten {
		fate = "are dropped, since CSV output has only the first object's keys"
	}
	c.warnings++
	c.warn("these columns name no parameter or variable, and " + fate + ": " + strings.Join(described, ", "))
}

func (c *columns) describe(name string) string {
	if near := suggest.Nearest(name, c.names); near != "" {
		return fmt.Sprintf("%.80q (did you mean %q?)", name, near)
	}
	return fmt.Sprintf("%.80q", name)
}

// job reads a row's cells.
func (c *columns) job(row table.Row) job {
	if !slices.EqualFunc(c.header, row.Cells, func(name string, cell table.Cell) bool { return name == cell.Column }) {
		c.use(row.Columns())
	}
	j := job{row: row, layout: c.layout, err: cmp.Or(row.Fault, c.fault)}
	for i := 0; i < len(c.layout) && j.err == nil; i++ {
		if err := j.take(c.layout[i], row.Cells[i], &c.notation); err != nil {
			j.err = fmt.Errorf("%s: %w", c.layout[i].name, err)
		}
	}
	return j
}
