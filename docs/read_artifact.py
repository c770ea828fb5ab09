"""Evaluates an smic artifact exactly, as artifact.md specifies it.

Usage: python3 read_artifact.py FILE [PARAMETER=VALUE]...

Prints the total and the mass of each query as fractions, one a line.
"""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from pathlib import Path
from typing import Any

import msgpack  # type: ignore

Monomial = tuple[int, ...]  # ascending variables, each as often as its power
Polynomial = dict[Monomial, Fraction]
Artifact = dict[str, Any]


def load(data: bytes) -> Artifact:
    if data[1:21] != b"\xa6format\xa4smic\xa7version":
        raise ValueError("not an smic artifact")
    if hashlib.sha256(data[:-32]).digest() != data[-32:]:
        raise ValueError("the artifact is damaged")
    artifact: Artifact = msgpack.unpackb(data, raw=False)
    if artifact["version"] != 1:
        raise ValueError(f"cannot read format version {artifact['version']}")
    return artifact


def integer(value: int | bytes) -> int:
    if isinstance(value, bytes):
        return int.from_bytes(value, "big", signed=True)
    return value


def rational(value: int | bytes | list[int | bytes]) -> Fraction:
    if isinstance(value, list):
        return Fraction(integer(value[0]), integer(value[1]))
    return Fraction(integer(value))


def form(value: list[Any]) -> Polynomial:
    constant, *terms = value
    polynomial: Polynomial = {(v,): rational(c) for v, c in terms}
    return add(polynomial, {(): rational(constant)})


def collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    total: Polynomial = defaultdict(Fraction)
    for monomial, c in terms:
        total[monomial] += c
    return {monomial: c for monomial, c in total.items() if c}


def add(p: Polynomial, q: Polynomial) -> Polynomial:
    return collect([*p.items(), *q.items()])


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    return collect(
        (tuple(sorted(m + n)), c * d)
        for m, c in p.items()
        for n, d in q.items()
    )


def antiderivative_at(p: Polynomial, x: int, bound: Polynomial) -> Polynomial:
    """Integrates p over x from 0 to bound, by Horner's rule."""
    coefficients: dict[int, Polynomial] = defaultdict(dict)
    for monomial, c in p.items():
        power = monomial.count(x) + 1
        coefficients[power][tuple(v for v in monomial if v != x)] = c / power
    total: Polynomial = {}
    for power in range(max(coefficients, default=0), 0, -1):
        total = multiply(add(total, coefficients[power]), bound)
    return total


def value_of(
    node: list[Any], values: list[Polynomial], params: list[Fraction]
) -> Polynomial:
    kind, *fields = node
    if kind == "constant":
        return {(): rational(fields[0])}
    if kind == "parameter":
        return {(): params[fields[0]]}
    if kind == "affine":
        return form(fields[0])
    if kind == "indicator":
        return {(): Fraction(1)}
    if kind == "sum":
        return reduce(add, (values[child] for child in fields))
    if kind == "product":
        return reduce(multiply, (values[child] for child in fields))
    if kind == "integrate":
        body, x, lo, hi = fields
        upper = antiderivative_at(values[body], x, form(hi))
        lower = antiderivative_at(values[body], x, form(lo))
        return add(upper, {m: -c for m, c in lower.items()})
    if kind == "interpolate":
        return values[int(fields[0])]  # the body is a polynomial already
    raise ValueError(f"unknown kind of node {kind!r}")


def evaluate(
    artifact: Artifact, given: Mapping[str, Fraction]
) -> list[Fraction]:
    """Returns the total, then the mass of each query."""
    declared = artifact["theory"]["parameters"]
    defaults = {name: rational(default) for name, default, _ in declared}
    if unknown := given.keys() - defaults.keys():
        raise ValueError(f"unknown parameter {min(unknown)!r}")
    params = [given.get(name, default) for name, default in defaults.items()]
    outputs = [artifact["total"], *artifact["queries"]]
    values: list[Polynomial] = []
    for node in artifact["nodes"][: max(outputs) + 1]:
        values.append(value_of(node, values, params))
    return [values[output].get((), Fraction(0)) for output in outputs]


def main(path: str, *settings: str) -> None:
    pairs = (setting.rpartition("=") for setting in settings)
    given = {name: Fraction(value) for name, _, value in pairs}
    for value in evaluate(load(Path(path).read_bytes()), given):
        print(value)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # exact totals can be very long
    try:
        main(*sys.argv[1:])
    except (OSError, ValueError, ZeroDivisionError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
