package dag

// An arena hands out small slices from larger blocks, to spare the allocator.
type arena[T any] struct {
	free  []T
	block int
}

func (a *arena[T]) clone(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	if len(a.free) < len(items) {
		a.block = min(2*a.block+8, 1024)
		a.free = make([]T, max(a.block, len(items)))
	}
	out := a.free[:len(items):len(items)]
	a.free = a.free[len(items):]
	copy(out, items)
	return out
}

func (a *arena[T]) keep(item T) *T { return &a.clone([]T{item})[0] }
