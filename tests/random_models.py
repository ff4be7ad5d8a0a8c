"""Seeded random models of every family, each with its terms by a plain definition."""

import math
from fractions import Fraction

import definitions
import random_sums
import random_systems
import random_walks
from definitions import PRIME, multiplied, plus, raised, residue, residues, times
from random_instance import Instance


def coefficient(chance):
    return Fraction(chance.choice([1, 1, 1, -1, -1, 2, -2, 3]), chance.choice([1] * 7 + [2, 3]))


def sparse(chance, degrees, size, constant=None):
    terms = {tuple(chance.randint(0, d) for d in degrees): coefficient(chance) for _ in range(size)}
    return terms if constant is None else terms | {(0,) * len(degrees): constant}


def written(polynomial, names):
    powers = {
        e: "".join(f"*{x}^{k}" for x, k in zip(names, e, strict=True) if k) for e in polynomial
    }
    return "(" + (" + ".join(f"({c}){powers[e]}" for e, c in polynomial.items()) or "0") + ")"


def dense(polynomial):
    return [polynomial.get((j,), 0) for j in range(max(polynomial)[0] + 1)]


def diagonal(chance):
    """With repeated and common factors, and sometimes a slope."""
    slopes = chance.choice([(1, 1)] * 6 + [(2, 1), (1, 2), (2, 2), (3, 2), (1, 0)])
    size = 2 if slopes == (1, 1) else 1
    factors = [sparse(chance, (size, size), chance.randint(2, 3), chance.choice([1, 1, 1, -1, 2]))]
    factors += chance.choice([[], [], factors, [sparse(chance, (1, 1), 2, 1)]])
    top = [sparse(chance, (3, 2), chance.randint(1, 2))] + factors[-1:] * (chance.random() < 0.15)
    quotient = (
        "*".join(written(p, "xy") for p in top) + "/" + "/".join(written(p, "xy") for p in factors)
    )
    text = f"diag(0*x*y + {quotient}, x={slopes[0]}, y={slopes[1]})"
    methods = (
        ("bound", "az", "resolvent", "nonminimal", "polynomial", "system")
        if math.gcd(*slopes) == 1
        else ()
    )
    return Instance(
        text,
        lambda n: definitions.diagonal(multiplied(*top), multiplied(*factors), slopes, n),
        methods,
        110 // max(slopes),
    )


def diagonal_in_three(chance):
    factors = [
        sparse(chance, degrees, 3, 1)
        for degrees in ((1, 1, 0), chance.choice([(0, 1, 1), (0, 0, 1)]))
    ]
    text = f"diag(0*x*y*z + 1/{written(factors[0], 'xyz')}/{written(factors[1], 'xyz')})"
    return Instance(
        text,
        lambda n: definitions.diagonal({(0, 0, 0): 1}, multiplied(*factors), (1, 1, 1), n),
        reach=22,
    )


def period(chance):
    """In three variables, with a singular, a reducible or a repeated denominator."""
    first, second = (sparse(chance, (1, 1, 1), 2) for _ in range(2))
    first |= {(0, 0, 0): 1, (1, 0, 0): -1, (0, 1, 0): coefficient(chance), (0, 0, 1): -1}
    second |= {(0, 0, 0): chance.choice([1, 2])}
    line = {(0, 0, 0): 1, (1, 0, 0): -1, (0, 1, 0): chance.choice([-1, -2])}
    # Singular along the curve where both squares vanish.
    square, other = multiplied(line, line), multiplied(*[{(0, 0, 1): 1, (0, 1, 1): 1}] * 2)
    factors = chance.choice(
        [[first], [first, first], [line, second], [first, line], [square | other]]
    )
    top, slopes = sparse(chance, (1, 1, 1), 2), chance.choice([(1, 1, 1)] * 5 + [(2, 1, 1)])
    quotient = "/".join(written(p, "xyz") for p in [top, *factors])
    return Instance(
        "diag(0*x*y*z + {}, x={}, y={}, z={})".format(quotient, *slopes),
        lambda n: definitions.diagonal(top, multiplied(*factors), slopes, n),
        ("system",),
        22,
    )


def powers(chance):
    """In two or three variables, and often symmetric."""
    names = chance.choice(["xy", "xy", "xyz"])
    steps = {tuple(chance.randint(-1, 1) for _ in names): coefficient(chance) for _ in range(3)}
    images = [lambda e: e[::-1], lambda e: tuple(-i for i in e), lambda e: (*e[1:], e[0])]
    for image in chance.sample(images, chance.randint(1, 2)):
        steps |= {image(e): c for e, c in steps.items()}
    end = tuple(chance.choice([0, 0, 1]) for _ in names)
    top = written({tuple(-e for e in end): 1}, names)
    return Instance(
        f"constant_term({top}*{written(steps, names)}^n, {', '.join(names)})",
        lambda n: definitions.walks(steps, lambda _: True, end.__eq__, n),
        ("system",),
        44 - 10 * len(names),
    )


def diagonal_with_root(chance):
    radicand, bottom = sparse(chance, (2,), 2, 1), sparse(chance, (1, 1), 3, chance.choice([1, -2]))
    exponent = Fraction(chance.choice([1, -1, 3]), 2)

    def terms(count):
        root = raised(residues(dense(radicand)), exponent, count)
        return definitions.diagonal({(j, 0): c for j, c in enumerate(root)}, bottom, (1, 1), count)

    return Instance(
        f"diag(0*x*y + {written(radicand, 'x')}^({exponent})/{written(bottom, 'xy')})",
        terms,
        ("bound",),
        90,
    )


def constant_term(chance):
    """Of a monomial over 1 - t * (a Laurent polynomial), in one variable or two."""
    names = chance.choice(["x", "x", "x", "xy"])
    span = 3 - len(names)
    steps = {
        tuple(chance.randint(-span, span) for _ in names): coefficient(chance) for _ in range(3)
    }
    end = tuple(chance.randint(-1, 1) for _ in names)
    family, lowered = chance.choice([("constant_term", 0), ("residue", 1)])
    top = written({tuple(-e - lowered for e in end): 1}, names)
    text = f"{family}({top}/(1 - t*{written(steps, names)}), {', '.join(names)})"
    methods = ("bound", "az") if len(names) == 1 else ()
    return Instance(
        text,
        lambda n: definitions.walks(steps, lambda _: True, end.__eq__, n),
        methods,
        150 if methods else 24,
    )


def walk(chance):
    family = chance.choice(["bridges", "excursions", "meanders"])
    steps = {
        (step,): coefficient(chance) for step in chance.sample(range(-2, 4), chance.randint(1, 3))
    }

    def terms(count):
        return definitions.walks(
            steps,
            lambda p: family == "bridges" or p[0] >= 0,
            lambda p: family == "meanders" or p == (0,),
            count,
        )

    return Instance(
        f"{family}({', '.join(f'{s}:{w}' for (s,), w in steps.items())})", terms, ("bound",), 130
    )


def catalytic(chance, order=None):
    """Factors u - a and lone constants make about a third of these degenerate."""
    order, point = (
        order or chance.choice([1, 1, 2]),
        chance.choice([0, 0, 1, 1, -1, Fraction(1, 2)]),
    )

    def weight():
        return tuple(
            chance.choice([(1,), (1,), (2,), (-1,), (point, 1), (point, 1), (0, 1), (0, 0, 1)])
        )

    top = (
        ("Delta", "F")
        if order == 1
        else ("Delta", chance.choice([("Delta", "F"), ("*", weight(), ("Delta", "F"))]))
    )
    lower = chance.choice(
        ["F", ("*", "F", "F"), ("*", "F", "F"), weight()] + [("*", "F", top)] * (order == 1)
    )
    tree = ("+", ("*", weight(), top), ("*", weight(), lower))
    start = chance.choice([(1,), (1,), (0, 1), (1, 1), (Fraction(1, 2), 0, 1)])

    def text(node):
        if node == "F" or node[0] == "Delta":
            return "F" if node == "F" else f"Delta({text(node[1])})"
        if node[0] in ("+", "*"):
            return f"({text(node[1])} {node[0]} {text(node[2])})"
        return written({(j,): c for j, c in enumerate(node)}, [f"(u-({point}))"])

    methods = ("certificate", "bound", "elimination") if order == 1 else ()
    return Instance(
        f"dde(F = {text(start)} + t*{text(tree)}, at={point})",
        lambda n: definitions.catalytic(start, tree, n),
        methods,
        36,
    )


def formula(chance):
    parts = [
        (
            sparse(chance, (3,), 2),
            sparse(chance, (2,), 2, 1),
            Fraction(chance.choice([1, -1, -2]), index),
        )
        for index in (chance.choice([1, 2, 2, 3]), chance.choice([1, 1, 2]))
    ]

    def terms(count):
        return plus(
            *(
                times(residues(dense(p)), raised(residues(dense(q)), e, count), count)
                for p, q, e in parts
            )
        )

    return Instance(
        "gf(" + " + ".join(f"{written(p, 'x')}*{written(q, 'x')}^({e})" for p, q, e in parts) + ")",
        terms,
        reach=120,
    )


def algebraic(chance):
    """A = first + x * Q(x, A), by iteration."""
    first, right = coefficient(chance), sparse(chance, (1, 3), 3)

    def terms(count):
        series = [residue(first)]
        for known in range(1, count):
            total = []
            for (i, j), c in right.items():
                part = [0] * i + [residue(c)]
                for _ in range(j):
                    part = times(part, series, known)
                total = plus(total, part)
            series.append([*total, *[0] * known][known - 1])
        return series

    return Instance(f"algebraic(A = {first} + x*{written(right, 'xA')})", terms, reach=50)


def recurrence(chance):
    order, base = chance.randint(1, 2), chance.choice([0, 0, 1, 2, Fraction(-1, 2)])
    rows = [sparse(chance, (1,), 2) for _ in range(order)]
    start, shift = [coefficient(chance) for _ in range(order)], chance.randint(0, 3)

    def terms(count):
        found = residues(start)
        for n in range(order, count):
            total = sum(
                residue(c) * n**j * found[n - i]
                for i, row in enumerate(rows, 1)
                for (j,), c in row.items()
            )
            found.append((total + pow(residue(base), n, PRIME)) * pow(n + shift, -1, PRIME) % PRIME)
        return found[:count]

    right = " + ".join(f"{written(row, 'n')}*a(n-{i})" for i, row in enumerate(rows, 1))
    return Instance(
        f"recurrence((n+{shift})*a(n) = {right} + ({base})^n,"
        f" start=[{', '.join(map(str, start))}])",
        terms,
    )


def ode(chance):
    """F' = p F + q."""
    p, q, first = sparse(chance, (2,), 2), sparse(chance, (3,), 1), coefficient(chance)

    def terms(count):
        found = [residue(first)]
        for n in range(count - 1):
            slope = sum(residue(c) * found[n - j] for (j,), c in p.items() if j <= n) + residue(
                q.get((n,), 0)
            )
            found.append(slope * pow(n + 1, -1, PRIME) % PRIME)
        return found

    return Instance(f"ode(F' = {written(p, 't')}*F + {written(q, 't')}, start=[{first}])", terms)


def subsequence(chance):
    inner, step, first = (
        chance.choice([formula, recurrence])(chance),
        chance.randint(1, 2),
        chance.randint(0, 3),
    )
    return Instance(
        f"subsequence({inner.text}, {step}*n + {first})",
        lambda n: inner.terms(step * n + first)[first::step],
        reach=50,
    )


FAMILIES = [
    diagonal,
    diagonal_in_three,
    diagonal_with_root,
    constant_term,
    walk,
    random_walks.any_steps,
    random_walks.finite_group,
    catalytic,
    formula,
    algebraic,
    recurrence,
    ode,
    subsequence,
    period,
    powers,
    random_sums.single_sum,
    random_sums.nested_sum,
    random_sums.transform,
    random_sums.with_floors,
    random_sums.special_series,
    random_systems.linear_system,
    random_systems.nonlinear_system,
    random_systems.disguised,
]
