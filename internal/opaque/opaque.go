// Package opaque lets a public type wrap an internal one without exposing its
// fields or methods, so that only this module can look inside.
package opaque

// A Box holds a *T. Declare a public type as `type Public opaque.Box[private]`.
type Box[T any] struct{ content *T }

// Seal wraps content in the public type B.
func Seal[B ~struct{ content *T }, T any](content *T) *B { return &B{content} }

// Open returns what b wraps, or nil if b is nil.
func Open[B ~struct{ content *T }, T any](b *B) *T {
	if b == nil {
		return nil
	}
	return Box[T](*b).content
}
