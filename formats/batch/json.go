package batch

import (
	"github.com/smic/smic/formats/answer"
	"github.com/smic/smic/formats/batch/internal/table"
	"github.com/smic/smic/formats/internal/jsontext"
)

// jsonFormat writes a line for each row, with the columns that pass through under "input".
type jsonFormat struct{ encoder *answer.Encoder }

func newJSONFormat(e *evaluator) jsonFormat { return jsonFormat{answer.NewEncoder(e.model, e.base)} }

func (f jsonFormat) appendRow(dst []byte, j *job) []byte {
	dst = f.encoder.Append(dst, j.answer, j.err)
	opening, closing := `,"input":{`, "}"
	dst = dst[:len(dst)-len(closing)]
	for i, col := range j.layout {
		if col.role == passesThrough {
			dst = appendMember(append(dst, opening...), j.row.Cells[i])
			opening, closing = ",", "}}"
		}
	}
	return append(dst, closing...)
}

func appendMember(dst []byte, cell table.Cell) []byte {
	dst = append(jsontext.AppendString(dst, cell.Column), ':')
	if cell.JSON != "" && cell.JSON[0] != '"' {
		return append(dst, cell.JSON...)
	}
	return jsontext.AppendString(dst, cell.Text)
}
