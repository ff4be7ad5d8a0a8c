"""Seeded random walks in the quarter plane, with weights, and their terms by plain counting."""

from fractions import Fraction

import definitions
from random_instance import Instance

_ENDINGS = {
    "origin": (0, 0).__eq__,
    "anywhere": bool,
    "x_axis": lambda p: p[1] == 0,
    "y_axis": lambda p: p[0] == 0,
    "(1,2)": (1, 2).__eq__,
    "(2,0)": (2, 0).__eq__,
}
_LARGER_GROUPS = [
    [(0, 1), (-1, 0), (1, -1)],
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, -1), (-1, 1)],
    [(1, 0), (-1, 0), (1, -1), (-1, 1)],
    [(-1, 0), (0, -1), (1, 1)],
    [(1, 0), (0, 1), (-1, -1)],
    [(1, 0), (0, 1), (-1, -1), (-1, 0), (0, -1), (1, 1)],
    [(1, 0), (-1, 0), (1, 1), (-1, -1)],
]


def _weight(chance):
    return chance.choice([1, 1, 1, 2, 3, -1, Fraction(1, 2)])


def _instance(chance, steps, endings=tuple(_ENDINGS)):
    end = chance.choice(endings)
    return Instance(
        f"quadrant({', '.join(f'{step}:{weight}' for step, weight in steps.items())}, end={end})",
        lambda n: definitions.walks(steps, lambda p: min(p) >= 0, _ENDINGS[end], n),
        reach=24,
    )


def any_steps(chance):
    """Few enough that a wall is often idle."""
    steps = [(x, y) for x in (-2, -1, -1, 0, 1, 1) for y in (-1, 0, 1)]
    return _instance(
        chance, {s: _weight(chance) for s in chance.sample(steps, chance.randint(2, 5))}
    )


def finite_group(chance):
    """Symmetric weights keep a group of order 4, and weights a^i b^j keep any group."""
    a, b = Fraction(_weight(chance)), Fraction(_weight(chance))
    if chance.random() < 0.5:
        half = [
            (1, chance.choice([-1, 0, 1])),
            (chance.randint(0, 1), 1),
            (chance.randint(0, 1), -1),
        ]
        weights = {step: _weight(chance) for step in half}
        weights |= {(-x, y): weight for (x, y), weight in weights.items()}
    else:
        weights = dict.fromkeys(chance.choice(_LARGER_GROUPS), 1)
    if chance.random() < 0.2:
        weights[0, 0] = _weight(chance)
    return _instance(chance, {(x, y): w * a**x * b**y for (x, y), w in weights.items()})
