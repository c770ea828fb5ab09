package limit

// abort carries an error up through code that is too hot, or too deeply
// recursive, to return one at every step.
type abort struct{ err error }

// Abort unwinds to the nearest [Catch], which returns err.
func Abort(err error) { panic(abort{err}) }

// Check aborts on an error.
func Check(err error) {
	if err != nil {
		Abort(err)
	}
}

// Must returns value, or aborts on an error.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Catch stores the error of an [Abort] in *err. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}
