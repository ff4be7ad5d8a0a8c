"""a(n) as a combination of powers, Fibonacci numbers, periodic parts or hypergeometric terms."""

import math
from collections.abc import Callable, Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows
from guessprove.evaluation.pointwise import Pointwise, Undefined
from guessprove.finders.formulas import petkovsek, products
from guessprove.language.parser import parse_formula
from guessprove.notation import equations
from guessprove.notation.styles import TEXT

# That many first terms of the sequence.
Terms = Callable[[int], Sequence[fmpq]]
# A formula in n, and how many powers of n may multiply it.
Part = tuple[str, int]

_MAX_ORDER, _MAX_PERIOD, _MAX_LENGTH, _SPARE = 40, 30, 600, 4


def for_constant_coefficients(characteristic: fmpz_poly, first: int, terms: Terms) -> list[str]:
    """The recurrence of this polynomial holds from `first` on."""
    factors = [(f, k) for f, k in characteristic.factor()[1] if f[0]]
    periods = [(int(f.is_cyclotomic()), k) for f, k in factors]
    others = [
        part for part, (p, _) in zip(factors, periods, strict=True) if not 2 < p <= _MAX_PERIOD
    ]
    if not 0 < characteristic.degree() <= _MAX_ORDER or any(f.degree() > 2 for f, _ in others):
        return []
    parts = [(text, count) for factor, count in others for text in _powers(factor)]
    cyclic = [(p, count) for p, count in periods if 2 < p <= _MAX_PERIOD]
    parts += [(_cycle(p, j), count) for p, count in cyclic for j in range(fmpz(p).euler_phi())]
    found = _fitted(parts, first, terms)
    if found is None:
        return []
    plain = len(parts) - sum(int(fmpz(p).euler_phi()) for p, _ in cyclic)
    summands = [_term(c, text) for c, (text, _) in zip(found[:plain], parts, strict=False) if c]
    weights = iter(found[plain:])
    for period, count in cyclic:
        own = [(next(weights), _values(period, j)) for j in range(fmpz(period).euler_phi())]
        for power in range(count):
            cycle = [sum(c[power] * values[r] for c, values in own) for r in range(period)]
            text = f"cases(n, {', '.join(map(str, cycle))})"
            summands += [_term(fmpq_poly([1]).left_shift(power), text)] * any(cycle)
    return _claim(summands)


def _powers(factor: fmpz_poly) -> list[str]:
    if factor.degree() == 1:
        base = fmpq(-factor[0], factor[1])
        return ["1" if base == 1 else f"{base}^n" if base.q == 1 and base > 0 else f"({base})^n"]
    if factor == fmpz_poly([-1, -1, 1]):
        return ["Fibonacci(n)", "Lucas(n)"]
    c, b, a = factor.coeffs()
    radicand = b * b - 4 * a * c
    square = math.prod((p ** (k // 2) for p, k in radicand.factor_smooth(20)), start=fmpz(1))
    common, root = square.gcd(b).gcd(2 * a), f"sqrt({radicand // square**2})"
    surd = root if square == common else f"{square // common}*{root}"
    bases = [f"{-b // common} {sign} {surd}" if b else f"{sign}{surd}".lstrip("+") for sign in "+-"]
    one, other = (f"({x})^n" if 2 * a == common else f"(({x})/{2 * a // common})^n" for x in bases)
    return [f"({one} + {other})", f"(({one} - {other})/{root})"]


def _values(period: int, j: int) -> list[fmpz]:
    """A basis of the sequences whose characteristic polynomial is this cyclotomic one."""
    modulus = fmpz_poly.cyclotomic(period)
    return [(fmpz_poly([1]).left_shift(r) % modulus)[j] for r in range(period)]


def _cycle(period: int, j: int) -> str:
    return f"cases(n, {', '.join(map(str, _values(period, j)))})"


def for_hypergeometric_terms(rows: Rows, first: int, terms: Terms) -> list[str]:
    """The recurrence runs both ways from `first` on."""
    parts = [(text, 1) for text in dict.fromkeys(_formulas(rows))]
    found = _fitted(parts, first, terms) if len(parts) > 1 else None
    if found is None:
        return []
    summands = []
    for c, (text, _) in zip(found, parts, strict=True):
        summands += [
            _term(c, text if text[0].isdigit() or " " not in text.split("(")[0] else f"({text})")
        ] * bool(c)
    return _claim(summands)


def _formulas(rows: Rows) -> Iterator[str]:
    seen: list[Recurrence] = []
    for solution in petkovsek.solutions(rows):
        if solution not in seen and solution.reversible_from < _MAX_ORDER:
            seen.append(solution)
            claims = products.for_terms(
                solution, petkovsek.first_terms(solution, 2 * _MAX_ORDER), scaled=False
            )
            yield from (claim.removeprefix("a(n) = ") for claim in claims)


def _fitted(parts: Sequence[Part], first: int, terms: Terms) -> list[fmpq_poly] | None:
    """The polynomial in n that multiplies each part."""
    functions = [(Pointwise({}).function(parse_formula(text)), count) for text, count in parts]
    size = sum(count for _, count in parts)
    indices = range(first + _SPARE, first + size + 3 * _SPARE)
    known = terms(indices.stop)
    try:
        table = [
            [*(f(n) * n**j for f, count in functions for j in range(count)), known[n]]
            for n in indices
        ]
    except Undefined:
        return None
    reduced, rank = fmpq_mat(table).rref()
    weights = [fmpq(0)] * (size + 1)
    for row in reduced.tolist()[:rank]:
        weights[next(j for j, entry in enumerate(row) if entry)] = row[-1]
    if weights[-1]:
        return None
    each = iter(weights)
    return [fmpq_poly([next(each) for _ in range(count)]) for _, count in parts]


def _term(factor: fmpq_poly, text: str) -> tuple[bool, str]:
    minus, top = equations.factored(factor.numer(), "n", [text] * (text != "1"))
    if factor.denom() == 1:
        return minus, top
    is_sum = text == "1" and " " in top and not top.endswith(")")
    return minus, f"({top})/{factor.denom()}" if is_sum else f"{top}/{factor.denom()}"


def _claim(summands: list[tuple[bool, str]]) -> list[str]:
    text = equations.joined(sorted(summands, key=lambda summand: summand[0]), TEXT)
    return [f"a(n) = {text}"] * (0 < len(text) <= _MAX_LENGTH)
