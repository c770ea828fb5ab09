package dag

import "slices"

// Below returns the roots and every node under them, in ascending order.
func (g *Graph) Below(roots ...ID) []ID {
	if len(roots) == 0 {
		return nil
	}
	reached, count := make([]bool, slices.Max(roots)+1), 0
	for _, root := range roots {
		reached[root] = true
	}
	for id := len(reached) - 1; id >= 0; id-- {
		if reached[id] {
			count++
			for _, arg := range g.At(ID(id)).Args {
				reached[arg] = true
			}
		}
	}
	ids := make([]ID, 0, count)
	for id, ok := range reached {
		if ok {
			ids = append(ids, ID(id))
		}
	}
	return ids
}

// Extract uses up a builder that extends no graph. It returns a graph of just the nodes that
// roots need, and the new ID of each of them, indexed by the old.
func (b *Builder) Extract(roots ...ID) (*Graph, []ID) {
	ids := b.Below(append([]ID{Zero, One}, roots...)...)
	renumbered := make([]ID, ids[len(ids)-1]+1)
	for i, id := range ids {
		renumbered[id], b.nodes[i] = ID(i), b.nodes[id]
		for j, arg := range b.nodes[i].Args {
			b.nodes[i].Args[j] = renumbered[arg]
		}
	}
	if len(ids) < cap(b.nodes)/4 {
		return &Graph{nodes: slices.Clone(b.nodes[:len(ids)])}, renumbered
	}
	clear(b.nodes[len(ids):])
	return &Graph{nodes: b.nodes[:len(ids)]}, renumbered
}
