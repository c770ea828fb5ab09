package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// Flags' values are parsed here because pflag reads 010 as 8, and splits
// formulas at their commas.

// into returns a flag's setter.
func into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// appendTo returns the setter of a flag that repeats.
func appendTo(list *[]string) func(string) error {
	return func(text string) error {
		*list = append(*list, strings.TrimSpace(text))
		return nil
	}
}

// oneOf returns a parser that takes only the given words.
func oneOf[T ~string](words ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		var all []string
		for _, word := range words {
			if string(word) == text {
				return word, nil
			}
			all = append(all, string(word))
		}
		return "", errors.New("write one of " + strings.Join(all, ", "))
	}
}

func parseCount(text string) (int, error) {
	if n, err := strconv.Atoi(text); err == nil && n >= 0 {
		return n, nil
	}
	return 0, errors.New("write a whole number, 0 or more")
}

func parsePositive(text string) (int, error) {
	if n, err := strconv.Atoi(text); err == nil && n > 0 {
		return n, nil
	}
	return 0, errors.New("write a whole number, 1 or more")
}

func parseSeed(text string) (uint64, error) {
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return n, nil
	}
	return 0, errors.New("write a whole number from 0 to 2^64-1")
}

func parseDuration(text string) (time.Duration, error) {
	if d, err := time.ParseDuration(text); err == nil && d >= 0 {
		return d, nil
	}
	return 0, errors.New("write a duration such as 500ms, 30s or 5m")
}

func parseSize(text string) (int64, error) {
	if n, err := humanize.ParseBytes(text); err == nil && n > 0 && n < math.MaxInt64/2 && !strings.Contains(text, ",") {
		return int64(n), nil
	}
	return 0, errors.New("write a size such as 500MB or 8GiB")
}

var listedName = regexp.MustCompile("(?:`[^`]*`|[^,])+")

// parseNames splits a list at the commas outside backquotes.
func parseNames(text string) ([]string, error) {
	names := listedName.FindAllString(text, -1)
	if len(names) == 0 {
		return nil, errors.New("name a variable")
	}
	for i, name := range names {
		names[i] = bareName(name)
	}
	return names, nil
}

// bareName takes a name with or without the backquotes that a formula needs.
func bareName(text string) string {
	text = strings.TrimSpace(text)
	if len(text) >= 2 && text[0] == '`' && text[len(text)-1] == '`' {
		return strings.ReplaceAll(text[1:len(text)-1], "``", "`")
	}
	return text
}
