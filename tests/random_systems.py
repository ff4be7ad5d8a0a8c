"""Seeded random systems of catalytic equations, with their terms by plain iteration."""

import definitions
from random_instance import Instance

_WEIGHTS = [(1,), (1,), (2,), (-1,), (0, 1), (0, 1), (1, 1)]


def _text(node):
    if isinstance(node, int):
        return f"{'FGH'[node]}(t,u)"
    if node[0] in ("+", "*"):
        return f"({_text(node[1])} {node[0]} {_text(node[2])})"
    if node[0] not in ("at", "Delta"):
        return "(" + " + ".join(f"{c}" + "*u" * k for k, c in enumerate(node)) + ")"
    point = f"({node[2]} + {node[3]}*t)" if node[3] else f"({node[2]})"
    value = _text(node[1]).replace("u", point)
    return value if node[0] == "at" else f"(({_text(node[1])} - {value})/(u - {point}))"


def _system(chance, size, points, degree):
    def unknown():
        return chance.randrange(size)

    def tree(own):
        point = points[own % len(points)]
        lower = unknown() if degree == 1 or own else ("*", unknown(), unknown())
        parts = [("Delta", own, *point), lower]
        if len(points) > 1:
            parts.append((chance.choice(["at", "Delta"]), unknown(), *points[1]))
        total, *others = (("*", chance.choice(_WEIGHTS), part) for part in parts[: 3 - (own > 0)])
        for part in others:
            total = ("+", total, part)
        return total

    return [chance.choice(_WEIGHTS) for _ in range(size)], list(map(tree, range(size)))


def _instance(equations, starts, trees, point, start=""):
    def terms(count):
        whole = definitions.catalytic_system(starts, trees, count)
        return [
            sum(definitions.value(f[n], point) for f in whole) % definitions.PRIME
            for n in range(count)
        ]

    series = " + ".join(f"{name}(t,{point})" for name in "FGH"[: len(trees)])
    return Instance(
        f"dde({', '.join(equations)}, series={series}{start})", terms, reach=24, find="algebraic"
    )


def _plain(starts, trees):
    return [f"{_text(i)} = {_text(starts[i])} + t*{_text(tree)}" for i, tree in enumerate(trees)]


def linear_system(chance):
    size, points = chance.choice(
        [(2, [(0, 0)]), (3, [(0, 0)]), (2, [(1, 0)]), (1, [(0, 0), (1, 0)]), (1, [(0, 0), (0, 1)])]
    )
    starts, trees = _system(chance, size, points, 1)
    return _instance(_plain(starts, trees), starts, trees, points[0][0])


def nonlinear_system(chance):
    size, points = chance.choice([(2, [(0, 0)]), (1, [(1, 0), (-1, 0)]), (1, [(0, 0), (0, 1)])])
    starts, trees = _system(chance, size, points, 2)
    return _instance(_plain(starts, trees), starts, trees, points[0][0])


def disguised(chance):
    """One equation, times or over something with F in it: so it is no longer a fixed point."""
    point = chance.choice([0, 1])
    starts, trees = _system(chance, 1, [(point, 0)], chance.choice([1, 2]))
    unit = chance.choice(["(7 + F(t,u))", f"(9 + u*F(t,{point}))", "(1 + t*u*F(t,u))"])
    sides = _plain(starts, trees)[0].split(" = ")
    equation = " = ".join(f"{unit}*({side})" for side in sides)
    first = sum(c * point**k for k, c in enumerate(starts[0]))
    return _instance([equation], starts, trees, point, f", start=[{first}]")
