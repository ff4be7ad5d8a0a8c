"""Seeded random sums and formulas in n, each with its terms by plain summation."""

import math
from fractions import Fraction
from functools import cache

import definitions
from random_instance import Instance


@cache
def binomial(m, k):
    return math.prod(range(m - k + 1, m + 1)) // math.factorial(k) if k >= 0 else 0


def linear(chance, names, slopes=(-1, 0, 0, 1, 1, 2), shift=3):
    """Its text, and its value at some indices."""
    weights, constant = [chance.choice(slopes) for _ in names], chance.randint(-shift, shift)
    text = " + ".join(
        [*(f"({c})*{x}" for c, x in zip(weights, names, strict=True)), f"({constant})"]
    )
    return f"({text})", lambda *at: sum(map(math.prod, zip(weights, at, strict=False))) + constant


def limit(chance, slopes):
    text, value = linear(chance, "n", slopes, 5)
    divisor, bound = chance.choice([2, 3]), chance.randint(0, 9)
    return chance.choice(
        [(text, value)] * 5
        + [
            (f"floor({text}/{divisor})", lambda n: value(n) // divisor),
            (f"ceiling({text}/{divisor})", lambda n: -(-value(n) // divisor)),
            (f"min({text}, {bound})", lambda n: min(value(n), bound)),
        ]
    )


def factor(chance):
    """One that is defined everywhere."""
    (a, top), (b, bottom) = (linear(chance, "nk", (-1, 0, 1, 1)) for _ in range(2))
    base = chance.choice([-1, 2, Fraction(-1, 2)])
    return chance.choice(
        [(f"binomial({a}, {b})", lambda *at: binomial(top(*at), bottom(*at)))] * 3
        + [
            (f"({base})^{a}", lambda *at: Fraction(base) ** top(*at)),
            (a, top),
            (f"abs({a})", lambda *at: abs(top(*at))),
            (f"(1/(2*{a} + 1))", lambda *at: Fraction(1, 2 * top(*at) + 1)),
            (f"(1/{a}!)", lambda *at: top(*at) >= 0 and Fraction(1, math.factorial(top(*at)))),
            (f"floor({a}/2)", lambda *at: top(*at) // 2),
            (f"Catalan({a})", lambda *at: top(*at) >= 0 and definitions.catalan(top(*at))),
        ]
    )


def _instance(text, term, reach):
    return Instance(text, lambda count: definitions.residues(map(term, range(count))), reach=reach)


def single_sum(chance):
    (a, top), (b, bottom) = linear(chance, "nk"), linear(chance, "nk", (-1, 0, 1, 1))
    other, value = factor(chance)
    (low, first), (high, last) = limit(chance, (-1, 0, 0, 0, 1)), limit(chance, (0, 1, 1, 2))

    def term(n):
        indices = range(first(n), last(n) + 1)
        return sum(binomial(top(n, k), bottom(n, k)) * value(n, k) for k in indices)

    return _instance(f"sum(binomial({a}, {b})*{other}, k={low}..{high})", term, 80)


def nested_sum(chance):
    (a, top), (b, bottom) = linear(chance, "nkj", (0, 1), 1), linear(chance, "nkj", (0, 0, 1), 1)
    (low, first), (high, last) = (
        linear(chance, "nk", (0, 0, 1), 2),
        linear(chance, "nk", (-1, 1, 1), 2),
    )
    base = chance.choice([1, -1, 2])

    def term(n):
        return sum(
            binomial(n, k) * Fraction(base) ** j * binomial(top(n, k, j), bottom(n, k, j))
            for k in range(n + 1)
            for j in range(first(n, k), last(n, k) + 1)
        )

    inner = f"sum(({base})^j*binomial({a}, {b}), j={low}..{high})"
    return _instance(f"sum(binomial(n, k)*{inner}, k=0..n)", term, 30)


@cache
def _fibonacci(n):
    return n if 0 <= n < 2 else _fibonacci(n - 1) + _fibonacci(n - 2)


def transform(chance):
    """Partial sums, convolutions and binomial transforms."""
    sequences = [
        ("Fibonacci({})", _fibonacci),
        ("harmonic({})", cache(lambda m: sum(Fraction(1, j) for j in range(1, m + 1)))),
        ("b({})", lambda m: definitions.catalan(m // 2) * (m % 2 == 0)),
    ]
    (u, left), (v, right) = chance.choice(sequences), chance.choice(sequences)
    step, first, gap = chance.choice([1, 1, 2]), chance.randint(0, 2), chance.randint(0, 2)
    weight, value = chance.choice(
        [
            (f"binomial(n, {step}*k)", lambda n, k: binomial(n, step * k)),
            (v.format(f"n - {step}*k"), lambda n, k: right(n - step * k)),
            ("(n + k)*2^(n - k)", lambda n, k: (n + k) * 2 ** (n - k)),
        ]
    )

    def term(n):
        return sum(left(k) * value(n, k) for k in range(first, (n - gap) // step + 1))

    formula = f"sum({u.format('k')}*{weight}, k={first}..floor((n - {gap})/{step}))"
    return _instance(f"formula({formula}, b=excursions(-1, 1))", term, 80)


def with_floors(chance):
    a, b, d = chance.randint(1, 3), chance.randint(-5, 5), chance.randint(2, 4)
    parts = [
        (f"floor(({a}*n^2 + ({b}))/{d})", lambda n: (a * n * n + b) // d),
        (f"mod({a + 1}^n + ({b}), {d})", lambda n: ((a + 1) ** n + b) % d),
        (f"binomial(n, ceiling((n + ({b}))/2))", lambda n: binomial(n, -(-(n + b) // 2))),
        (f"abs({a}*n - {7 * d})", lambda n: abs(a * n - 7 * d)),
        ("(-1)^(n*(n + 1)/2)", lambda n: (-1) ** (n * (n + 1) // 2)),
        (f"cases(n, {a}^(n/2), n)", lambda n: n if n % 2 else a ** (n // 2)),
    ]
    (left, f), (right, g) = chance.sample(parts, 2)
    if chance.random() < 0.5:
        return _instance(f"a(n) = {left}*{right}", lambda n: f(n) * g(n), 200)
    return _instance(f"a(n) = {left} + {right}", lambda n: f(n) + g(n), 200)


def special_series(chance):
    """exp or log of a polynomial, times a power, by their differential equations."""
    inner = [0, chance.randint(-2, 2), Fraction(chance.randint(1, 3), 2)]
    exponent, name = Fraction(chance.choice([-2, 1, 2]), 2), chance.choice(["exp", "log", "cosh"])

    def exp(sign, count):
        found = [Fraction(1)]
        for n in range(1, count):
            found.append(
                sum(sign * k * inner[k] * found[n - k] for k in (1, 2) if k <= n) / Fraction(n)
            )
        return found

    def terms(count):
        if name == "log":
            inverse = definitions.raised(definitions.residues([1, *inner[1:]]), -1, count)
            slope = definitions.times(
                definitions.residues([inner[1], 2 * inner[2]]), inverse, count
            )
            series = [0, *(c * pow(n + 1, -1, definitions.PRIME) for n, c in enumerate(slope))]
        else:
            pairs = zip(exp(1, count), exp(1 if name == "exp" else -1, count), strict=True)
            series = [(a + b) / 2 for a, b in pairs]
        power = definitions.raised(definitions.residues([1, -1]), exponent, count)
        product = definitions.times(definitions.residues(series), power, count)
        return definitions.residues(c * math.factorial(n) for n, c in enumerate(product))

    argument = f"{'1 + ' * (name == 'log')}({inner[1]})*x + ({inner[2]})*x^2"
    return Instance(f"egf({name}({argument})*(1 - x)^({exponent}))", terms, reach=80)
