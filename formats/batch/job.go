package batch

import (
	"errors"
	"strconv"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/batch/internal/table"
)

// A job is one row on its way to an answer.
type job struct {
	row    table.Row
	layout []column // of each cell; nil if they could not be told apart

	params   []entry
	question []entry // observations and formulas
	asks     bool    // the row has a query, whose answer comes first

	answer *eval.Answer // nil if there is none
	err    error
}

// An entry is the text of a cell that is not empty, in its plain spelling.
type entry struct {
	column
	text string
}

func (j *job) take(col column, cell table.Cell, notation *table.Notation) (err error) {
	text := table.Trim(cell.Text)
	switch {
	case text == "" || col.role == passesThrough:
		return nil
	case cell.JSON != "" && (cell.JSON[0] == '{' || cell.JSON[0] == '['):
		return errors.New("an object or an array cannot stand here")
	case col.role == setsParameter || col.role == observesReal:
		text, err = notation.Number(cell)
	case col.role == observesBoolean:
		var truth bool
		truth, err = table.Truth(text)
		text = strconv.FormatBool(truth)
	}
	if col.role == setsParameter {
		j.params = append(j.params, entry{col, text})
	} else {
		j.question = append(j.question, entry{col, text})
	}
	j.asks = j.asks || col.role == holdsQuery
	return err
}

// key is the same for rows that differ only in their parameters.
func (j *job) key() string {
	var key []byte
	for _, e := range j.question {
		key = strconv.AppendQuote(strconv.AppendQuote(key, e.name), e.text)
	}
	return string(key)
}
