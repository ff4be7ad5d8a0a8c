"""Slow, plain definitions that share no code with guessprove. They work modulo PRIME."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction
from functools import cache

PRIME = 2**61 - 1
_SLOT = 18


def residue(value):
    value = Fraction(value)
    return value.numerator * pow(value.denominator, -1, PRIME) % PRIME


def residues(values):
    return [residue(value) for value in values]


def times(left, right, count=None):
    """The product of two lists of coefficients, as one product of integers."""

    def pack(values):
        return int.from_bytes(b"".join(v.to_bytes(_SLOT, "little") for v in values), "little")

    size = len(left) + len(right)
    data = (pack(left) * pack(right)).to_bytes(_SLOT * size, "little")
    length = max(size - 1, 0) if count is None else count
    return [
        int.from_bytes(data[_SLOT * i : _SLOT * (i + 1)], "little") % PRIME for i in range(length)
    ]


def plus(left, right):
    return [(a + b) % PRIME for a, b in itertools.zip_longest(left, right, fillvalue=0)]


def raised(series, exponent, count):
    """A rational power of a series that starts with 1, from f g' = exponent f' g."""
    series, exponent, found = [*series, *[0] * count], residue(exponent), [1]
    for n in range(1, count):
        total = sum((exponent * k - (n - k)) * series[k] * found[n - k] for k in range(1, n + 1))
        found.append(total * pow(n, -1, PRIME) % PRIME)
    return found


def multiplied(*polynomials):
    """Polynomials in several variables are dictionaries from exponents to coefficients."""
    total = polynomials[0]
    for factor in polynomials[1:]:
        product = defaultdict(int)
        for (e, a), (f, b) in itertools.product(total.items(), factor.items()):
            product[tuple(i + j for i, j in zip(e, f, strict=True))] += a * b
        total = {exponents: c for exponents, c in product.items() if c}
    return total


def table(top, bottom, corner):
    """All coefficients of top / bottom in a box, from bottom * table = top."""
    scale = residue(1 / Fraction(bottom[(0,) * len(corner)]))
    steps = [(e, residue(c)) for e, c in bottom.items() if any(e)]
    cells = {}
    for cell in itertools.product(*(range(side + 1) for side in corner)):
        earlier = sum(
            c * cells.get(tuple(i - j for i, j in zip(cell, e, strict=True)), 0) for e, c in steps
        )
        cells[cell] = ((residue(top[cell]) if cell in top else 0) - earlier) * scale % PRIME
    return cells


def diagonal(top, bottom, slopes, count):
    cells = table(top, bottom, [slope * (count - 1) for slope in slopes])
    return [cells[tuple(slope * n for slope in slopes)] for n in range(count)]


def walks(steps, allowed, counted, count):
    """`steps` maps a tuple to its weight; walks stay where `allowed` and end where `counted`."""
    positions, found = {(0,) * len(next(iter(steps))): 1}, []
    weights = {step: residue(weight) for step, weight in steps.items()}
    for _ in range(count):
        found.append(sum(ways for point, ways in positions.items() if counted(point)) % PRIME)
        positions = {
            p: ways % PRIME for p, ways in multiplied(positions, weights).items() if allowed(p)
        }
    return found


def catalytic(start, tree, count):
    """F(t, a) for F = start(v) + t * tree, where v = u - a.

    A tree is "F", a list of coefficients in v, or ("+" | "*", left, right), or ("Delta", tree).
    """

    @cache
    def whole(n):
        return residues(start) if n == 0 else coefficient(tree, n - 1)

    @cache
    def coefficient(node, n):
        if node == "F":
            return whole(n)
        if node[0] == "Delta":
            return coefficient(node[1], n)[1:]
        if node[0] == "+":
            return plus(coefficient(node[1], n), coefficient(node[2], n))
        if node[0] == "*":
            total = []
            for i in range(n + 1):
                left, right = coefficient(node[1], i), coefficient(node[2], n - i)
                total = plus(total, times(left, right)) if left and right else total
            return total
        return residues(node) if n == 0 else []

    return [[*whole(n), 0][0] for n in range(count)]


def catalytic_system(starts, trees, count):
    """The coefficients, as lists in u, of each F_i = starts[i](u) + t * trees[i].

    A tree is the index of an unknown, a tuple of coefficients in u, ("+" | "*", left, right), or
    ("at" | "Delta", tree, a, b) for its value or divided difference at u = a + b t.
    """

    @cache
    def coefficient(node, n):
        if isinstance(node, int):
            return residues(starts[node]) if n == 0 else coefficient(trees[node], n - 1)
        if node[0] == "+":
            return plus(coefficient(node[1], n), coefficient(node[2], n))
        total = []
        if node[0] == "*":
            for i in range(n + 1):
                total = plus(total, times(coefficient(node[1], i), coefficient(node[2], n - i)))
        elif node[0] in ("at", "Delta"):
            # Taylor's formula in b t: its k-th term is the k-th divided difference at a.
            for k in range(n + 1 if node[3] else 1):
                part = divided(node[1], n - k, node[2], k)
                part = (
                    [value(part, node[2])]
                    if node[0] == "at"
                    else divided(node[1], n - k, node[2], k + 1)
                )
                total = plus(total, times(part, [pow(node[3], k, PRIME)]))
        elif n == 0:
            total = residues(node)
        return total

    @cache
    def divided(node, n, point, order):
        if order == 0:
            return coefficient(node, n)
        above = divided(node, n, point, order - 1)[:0:-1]
        return list(itertools.accumulate(above, lambda a, c: (a * point + c) % PRIME))[::-1]

    return [[coefficient(i, n) for n in range(count)] for i in range(len(trees))]


def value(polynomial, point):
    return sum(c * pow(point, k, PRIME) for k, c in enumerate(polynomial)) % PRIME


def satisfies(kind, coefficients, start, terms):
    """Whether an equation holds as far as these residues can tell."""
    rows = [[int(c) % PRIME for c in row] for row in coefficients]
    count, order = len(terms), len(rows) - 1
    if kind == "recurrence":
        return not any(
            sum(c * n**j * terms[n + i] for i, row in enumerate(rows) for j, c in enumerate(row))
            % PRIME
            for n in range(start, count - order)
        )
    total = []
    if kind == "algebraic":
        for row in reversed(rows):
            total = plus(times(total, terms, count), row[:count])
        return not any(total)
    for row in rows:
        total = plus(total, times(row, terms, count))
        terms = [n * a % PRIME for n, a in enumerate(terms)][1:]
    return not any(total[: max(count - order, 0)])


def holds(equation, terms):
    return satisfies(equation.kind, equation.coefficients, equation.start, terms)


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)
