"""Seeded random models with parameters. At any values of those, each is an ordinary instance."""

import itertools
import math
import re
from fractions import Fraction
from functools import cache

import definitions
import sympy
from random_instance import Instance

import guessprove

_NAMES = ("q", "r", "s")
_FRESH_TERMS = 30


def _weights(chance, count):
    """Formulas with at least one parameter among them, and the names that they use."""
    pool = ["q", "q", "r", "1 + q", "2*q", "q*r", "q^2", "1", "2", "-1", "1/2"]
    weights = [chance.choice(pool[:5]), *(chance.choice(pool) for _ in range(count - 1))]
    chance.shuffle(weights)
    return [f"({weight})" for weight in weights]


def _walk(chance):
    steps = chance.choice([(-1, 1), (-1, 0, 1), (-1, 2), (-2, 1), (-1, 0, 2)])
    kind, weights = (
        chance.choice(["bridges", "excursions", "meanders"]),
        _weights(chance, len(steps)),
    )

    def terms(value, count):
        heights, found = {0: 1}, []
        for _ in range(count):
            found.append(sum(heights.values()) if kind == "meanders" else heights.get(0, 0))
            reached = {}
            for height, ways in heights.items():
                for step, weight in zip(steps, weights, strict=True):
                    if height + step >= 0 or kind == "bridges":
                        reached[height + step] = reached.get(height + step, 0) + ways * value(
                            weight
                        )
            heights = reached
        return found

    return f"{kind}({', '.join(map('{}:{}'.format, steps, weights))}", terms


def _diagonal(chance):
    powers = [(1, 0), (0, 1), chance.choice([(1, 1), (2, 0), (1, 2)])]
    weights = _weights(chance, 3)

    def terms(value, count):
        table = {}
        for i, j in ((i, j) for i in range(count) for j in range(count)):
            earlier = (
                value(w) * table.get((i - a, j - b), 0)
                for (a, b), w in zip(powers, weights, strict=True)
            )
            table[i, j] = sum(earlier) + (i == j == 0)
        return [table[n, n] for n in range(count)]

    monomials = (f" - {w}*x^{a}*y^{b}" for (a, b), w in zip(powers, weights, strict=True))
    return f"diag(1/(1{''.join(monomials)})", terms


def _trees(chance):
    weights = _weights(chance, 2)
    degree = chance.choice([2, 3])

    def terms(value, count):
        found = [1]
        powers = [found, *([1] for _ in range(degree - 1))]
        for n in range(1, count):
            found.append(value(weights[0]) * found[-1] + value(weights[1]) * powers[-1][-1])
            for lower, higher in itertools.pairwise(powers):
                higher.append(sum(lower[k] * found[n - k] for k in range(n + 1)))
        return found

    return f"algebraic(F = 1 + {weights[0]}*t*F + {weights[1]}*t*F^{degree}", terms


def _power(chance):
    exponent, weights = chance.choice(["r", "-1/2", "r - 1", "-2"]), _weights(chance, 2)

    def terms(value, count):
        own = [_binomial(value(exponent), k) * value(weights[0]) ** k for k in range(count)]
        return [
            sum(own[k] * value(weights[1]) ** (n - k) for k in range(n + 1)) for n in range(count)
        ]

    return f"gf((1 + {weights[0]}*t)^({exponent})/(1 - {weights[1]}*t)", terms


def _recurrence(chance):
    a, b, c, d = _weights(chance, 4)

    def terms(value, count):
        found = [1, value(d)]
        for n in range(2, count):
            right = (value(a) * n + 1) * found[-1] + value(b) * found[-2] + value(c) ** n
            found.append(right / (n + value("q")))
        return found

    return (
        f"recurrence((n + q)*a(n) = ({a}*n + 1)*a(n-1) + {b}*a(n-2) + {c}^n, start=[1, {d}]",
        terms,
    )


def _binomial(top, count):
    falling = math.prod((top - j for j in range(count)), start=Fraction(1))
    return falling / math.factorial(count) if count >= 0 else 0


def _sum(chance):
    plain = {
        "binomial(n, k)": lambda n, k, v: _binomial(n, k),
        "binomial(n - k, k)": lambda n, k, v: _binomial(n - k, k),
        "binomial(n, 2*k)": lambda n, k, v: _binomial(n, 2 * k),
        "1/(k + 1)": lambda n, k, v: Fraction(1, k + 1),
    }
    marked = {
        "q^k": lambda n, k, v: v("q") ** k,
        "(1 + q)^(n - k)": lambda n, k, v: v("1 + q") ** (n - k),
        "binomial(r, k)": lambda n, k, v: _binomial(v("r"), k),
        "binomial(q + k, n)": lambda n, k, v: _binomial(v("q") + k, n),
        "1/(q + k)": lambda n, k, v: 1 / (v("q") + k),
        "1/pochhammer(r, k)": lambda n, k, v: (
            1 / (_binomial(v("r") + k - 1, k) * math.factorial(k))
        ),
    }
    factors = [chance.choice(list(plain)), *chance.sample(list(marked), chance.choice([1, 1, 2]))]
    low, (high, last) = (
        chance.choice([0, 0, 1]),
        chance.choice(
            [
                ("n", lambda n: n),
                ("n - 1", lambda n: n - 1),
                ("floor(n/2)", lambda n: n // 2),
                ("n + 2", lambda n: n + 2),
            ]
        ),
    )

    def terms(value, count):
        return [
            sum(
                math.prod((plain | marked)[x](n, k, value) for x in factors)
                for k in range(low, last(n) + 1)
            )
            for n in range(count)
        ]

    return f"sum({'*'.join(factors)}, k={low}..{high}", terms


def _catalytic(chance):
    weights = _weights(chance, 2)
    square = chance.choice([0, 0, 1])
    text = f"F = 1 + t*({weights[0]}*u*F^2 + {weights[1]}*Delta(F) + {square}*F)"

    def terms(value, count):
        whole = [[Fraction(1)] + [0] * count]
        for n in range(1, count):
            last, reach = whole[-1], range(count - n + 1)
            squares = [
                sum(whole[m][i] * whole[n - 1 - m][j - i] for m in range(n) for i in range(j + 1))
                for j in reach
            ]
            whole.append(
                [
                    value(weights[0]) * [0, *squares][j]
                    + value(weights[1]) * last[j + 1]
                    + square * last[j]
                    for j in reach
                ]
            )
        return [row[0] for row in whole]

    return f"dde({text}, at=0", terms


KINDS = [_walk, _diagonal, _trees, _power, _recurrence, _sum, _sum, _catalytic]


def with_parameters(chance, kind=None):
    """The terms are those at fresh values, which are the instance's `values`."""
    text, terms = (kind or chance.choice(KINDS))(chance)
    names = [name for name in _NAMES if re.search(rf"\b{name}\b", text)]
    values = {
        name: Fraction(chance.randrange(-999, 999) * 7 + 1, 7) + Fraction(k, 11)
        for k, name in enumerate(names)
    }

    @cache
    def value(formula):
        exact = sympy.sympify(formula, {name: sympy.Rational(x) for name, x in values.items()})
        return Fraction(int(exact.p), int(exact.q))

    return Instance(
        f"{text}, parameters=[{', '.join(names)}])",
        lambda count: definitions.residues(terms(value, count)),
        reach=_FRESH_TERMS,
        values=tuple(values.values()),
    )


def specialised(result, values):
    """The same result over Q."""

    def over_q(equation):
        rows = [[Fraction(c(*values)) for c in row] for row in equation.coefficients]
        scale = math.lcm(*(c.denominator for row in rows for c in row))
        table = tuple(tuple(int(c * scale) for c in row) for row in rows)
        return guessprove.Equation(equation.kind, equation.status, table, equation.start)

    terms = tuple(term(*values) for term in result.terms)
    return guessprove.Result(result.model, terms, tuple(map(over_q, result.equations)))
