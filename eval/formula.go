package eval

import (
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

// A Formula is a condition on the variables of one circuit. Package question
// parses one from text, and a [Model] makes simple ones from plain data.
type Formula opaque.Box[logic.Phrase]

// A Polynomial is a real term over the variables and parameters of one
// circuit. Package question parses one from text.
type Polynomial opaque.Box[logic.Phrase]
