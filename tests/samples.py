"""Models and strategies that several test files use."""

import itertools
import random
from pathlib import Path

from flint import fmpz_poly
from hypothesis import strategies as st

from guessprove.reading import models
from guessprove.reading.library import Source

ROOT = Path(__file__).parents[1]

GESSEL = "diag(1/((1-3y)(1-x-3y+3y^2)))"
CATALAN = "algebraic(A = 1 + x*A^2)"
PLANAR_MAPS = "dde(F(t,u) = 1 + t*u^2*F(t,u)^2 + t*u*(u*F(t,u) - F(t,1))/(u-1))"
APERY = "diag(1/((1-x-y)*(1-z-w)-x*y*z*w))"
FRANEL = "diag(1/(1-x-y-z+4*x*y*z))"
NEAR_TRIANGULATIONS = (
    "dde(t^15*u^2*x - t^13*u*(u^2*x^2 + x - z0) - t^12*u^2*x - t^10*u*(u^2*x^2 + x - z0)"
    " - 2*t^9*u^2*x + t^8*(u^4*x^3 + 2*u^2*x^2 - u*z1 + x - z0) + 2*t^7*u*(u^2*x^2 + x - z0)"
    " + 2*t^6*u^2*x + t^5*(-u^4*x^3 - 2*u^2*x^2 + u*z1 - x + z0) + t^4*u^2 - 2*t^3*u^2*x"
    " + t*u*(u^2*x^2 + u + x - z0) - u^2*x, at=0)"
)


def read_model(text):
    return models.read_model(Source(text)).model


def tamari(m):
    return "dde(F = u + t*u*" + "F*Delta(" * m + "F" + ")" * m + ", at=1)"


def constellations(m):
    inner = "F"
    for _ in range(m - 1):
        inner = f"(F*{inner} + Delta({inner}))"
    return f"dde(F = 1 + t*u*{inner}, at=1)"


def sparse_diagonal(d):
    """Bostan, Dumont and Salvy, Example 16."""
    return f"diag(x^{d - 1}/(1-x^{d}-y^{d + 1}))"


def dense_diagonal(d):
    """Their Example 21: a denominator of bidegree (d, d) with random coefficients."""
    chance = random.Random(d)
    terms = [
        f"({chance.choice([-3, -2, -1, 1, 2, 3])})*x^{i}*y^{j}"
        for i in range(d + 1)
        for j in range(d + 1)
        if i or j
    ]
    return f"diag(1/(1 + {' + '.join(terms)}))"


def _axes(dimension):
    return [f"x{i}" for i in range(1, dimension + 1)]


def rooks(dimension):
    return f"diag(1/(1 - {' - '.join(f'{x}/(1-{x})' for x in 'xyzwv'[:dimension])}))"


def simple_cubic(dimension):
    return f"constant_term(({' + '.join(f'{x} + 1/{x}' for x in _axes(dimension))})^n)"


def face_centred(dimension):
    pairs = itertools.combinations(_axes(dimension), 2)
    return f"constant_term(({' + '.join(f'({x}+1/{x})*({y}+1/{y})' for x, y in pairs)})^n)"


def random_steps(dimension, count):
    """Walks with no symmetry, as a rule."""
    points = [p for p in itertools.product((-1, 0, 1), repeat=dimension) if any(p)]
    steps = [
        "*".join(f"{x}^({e})" for x, e in zip(_axes(dimension), point, strict=True) if e)
        for point in random.Random(1).sample(points, count)
    ]
    return f"constant_term(({' + '.join(steps)})^n)"


def polynomials(degree=3, size=5):
    return st.lists(st.integers(-size, size), min_size=1, max_size=degree + 1).map(fmpz_poly)


def rows(low=2, high=4, degree=2):
    return st.lists(polynomials(degree), min_size=low, max_size=high).filter(
        lambda found: found[-1] != 0
    )


chances = st.integers(0, 10**9).map(random.Random)


def small_step_models():
    """The 79 sets of small steps for which both walls matter, up to the mirror image."""
    names, seen = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"], set()
    for steps in (c for size in range(3, 9) for c in itertools.combinations(names, size)):
        model = read_model(f"quadrant({', '.join(steps)})")
        if len(model.walls) == 2 and frozenset(s[::-1] for s in model.weights) not in seen:
            seen.add(frozenset(model.weights))
            yield ", ".join(steps)
