package source

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A part is what a file's name says it holds. Parts are read in this order, so
// that names are declared before they are used.
type part int

const (
	domainPart part = iota
	supportPart
	otherPart // a theory file that is not named as pySMT's are
	weightPart
	queryPart
	noPart
)

var partNames = []struct {
	part    part
	pattern *regexp.Regexp
}{
	{domainPart, regexp.MustCompile(`^domain(\.json)?$`)},
	{supportPart, regexp.MustCompile(`^support\.smt2$|\.support$`)},
	{weightPart, regexp.MustCompile(`^weights?\.smt2$|\.weights?$`)},
	{queryPart, regexp.MustCompile(`^query_\d+\.smt2$|\.query$`)},
	{otherPart, regexp.MustCompile(`\.(smi|smt2?|json)$`)},
}

func partOf(name string) part {
	for _, p := range partNames {
		if p.pattern.MatchString(strings.ToLower(name)) {
			return p.part
		}
	}
	return noPart
}

type entry struct {
	name string
	part part
}

// directory loads the theory files in dir as one problem.
func (l *loader) directory(dir string) error {
	read, unread, err := list(dir)
	if err != nil {
		return pathError(dir, err)
	}
	first := len(l.files)
	for _, e := range read {
		if err := l.load(filepath.Join(dir, e.name)); err != nil {
			return err
		}
	}
	warnings := &l.files[first].warnings
	if len(unread) > 0 {
		*warnings = append(*warnings, fmt.Sprintf("%s: not named as theory files, and so not read: %s", dir, listed(unread)))
	}
	if rivals := rivals(read); len(rivals) > 0 {
		*warnings = append(*warnings, fmt.Sprintf("%s: read together, as one problem: %s", dir, listed(rivals)))
	}
	return nil
}

// list returns the files of dir to read, in order, and the rest but for hidden ones.
func list(dir string) (read, unread []entry, err error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	for _, f := range files {
		switch e := (entry{f.Name(), partOf(f.Name())}); {
		case strings.HasPrefix(e.name, "."):
		case e.part == noPart || isSpecial(filepath.Join(dir, e.name)):
			unread = append(unread, e)
		default:
			read = append(read, e)
		}
	}
	if len(read) == 0 {
		return nil, nil, errors.New("this directory has no theory file (.smi, .smt2, .json, or pySMT's .support and .weight)")
	}
	slices.SortStableFunc(read, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.part, b.part), strings.Compare(sortKey(a.name), sortKey(b.name)))
	})
	return read, unread, nil
}

// isSpecial reports whether path is a directory, a pipe or the like.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

var digits = regexp.MustCompile(`\d+`)

// sortKey puts query_2 before query_10.
func sortKey(name string) string {
	return digits.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
}

// rivals returns the files that could each be a problem of its own, if there are several.
func rivals(read []entry) []entry {
	whole := slices.DeleteFunc(slices.Clone(read), func(e entry) bool { return e.part != supportPart && e.part != otherPart })
	if len(whole) < 2 {
		return nil
	}
	return whole
}

func listed(entries []entry) string {
	const most = 10
	var names []string
	for _, e := range entries[:min(len(entries), most)] {
		names = append(names, fmt.Sprintf("%q", e.name))
	}
	if len(entries) > most {
		names = append(names, fmt.Sprintf("and %d more", len(entries)-most))
	}
	return strings.Join(names, ", ")
}
