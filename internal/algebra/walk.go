package algebra

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

// A value is what an evaluator makes of a node. It is immutable.
type value interface{ bytes() int }

// An evaluator computes a node's value from the values of its operands, which
// are nodes before it.
type evaluator[V value] interface {
	operands(id dag.ID) []dag.ID
	evaluate(id dag.ID, operands []V) V
}

// A step is one node's evaluation. Its inputs are the indices of earlier steps.
type step struct {
	node   dag.ID
	inputs []int32
	uses   int32
}

// schedule orders the nodes that roots need depth first, which keeps few
// values alive at once, and returns the step of each root.
func schedule(roots []dag.ID, operands func(dag.ID) []dag.ID) (steps []step, results []int32) {
	type frame struct {
		step
		pending []dag.ID
	}
	done := map[dag.ID]int32{}
	for stack := []frame{{pending: roots}}; ; {
		top := &stack[len(stack)-1]
		if len(top.pending) == 0 {
			if len(stack) == 1 {
				return steps, top.inputs
			}
			done[top.node] = int32(len(steps))
			steps, stack = append(steps, top.step), stack[:len(stack)-1]
		} else if at, ok := done[top.pending[0]]; ok {
			steps[at].uses++
			top.inputs, top.pending = append(top.inputs, at), top.pending[1:]
		} else {
			next := operands(top.pending[0])
			stack = append(stack, frame{step{node: top.pending[0], inputs: make([]int32, 0, len(next))}, next})
		}
	}
}

// walk returns the values of roots. It frees every other after its last use.
func walk[V value](roots []dag.ID, e evaluator[V]) []V {
	steps, results := schedule(roots, e.operands)
	values, sizes, live := make([]V, len(steps)), make([]int, len(steps)), 0
	for i, s := range steps {
		values[i] = e.evaluate(s.node, gather(values, s.inputs))
		sizes[i] = values[i].bytes()
		if live += sizes[i]; live > limit.NumberBytes {
			limit.Abort(errMemory())
		}
		for _, input := range s.inputs {
			if steps[input].uses--; steps[input].uses == 0 {
				var none V
				values[input], live = none, live-sizes[input]
			}
		}
	}
	return gather(values, results)
}

func gather[V any](values []V, at []int32) []V {
	picked := make([]V, len(at))
	for i, index := range at {
		picked[i] = values[index]
	}
	return picked
}
