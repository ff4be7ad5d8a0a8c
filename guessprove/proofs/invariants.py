"""Proof of the polynomial of a quarter-plane walk, by Tutte's invariants.

Let P = x y S(x, y) for the sum S of the small steps, and K = x y - t P. Step by step,

    K Q(x, y) = x y - A(x) - B(y),     A = t P(x, 0) Q(x, 0),     B = t P(0, y) Q(0, y) - A(0).

In the ring Q[[x, y, t]][1/(x y t)], an *invariant* is a pair (I(x), J(y)) with K dividing I - J.
Invariants form a ring. If K = 0 has the discriminants D(x) in y and E(y) in x, then with (I, J) the
pair (D I'^2, E J'^2) is one too: apply K_y d/dx - K_x d/dy, which annihilates K, and square.

Lemma (after Bousquet-Mélou, *Enumeration of three-quadrant walks via invariants*). If I has no pole
at x = 0 and J none at y = 0, both are the same series in t. If P(0, 0) = 0, J needs no hypothesis.

Proof. Write I - J = K H. The lowest power of x in K H is that in H, as P(0, y) is not zero; so H
has no pole at x = 0. Likewise in y, unless J has one. Then the lowest coefficient of J is t P(x, 0)
times that of H, and so is zero if P(0, 0) is. Now the lowest power of t in H has a coefficient h
with x y h = i(x) - j(y), which has no mixed monomials. So H = 0.

The certificate gives a rational invariant (I, J), and rational F(x) and G(y) with K dividing
x y - F - G (Bernardi, Bousquet-Mélou and Raschel). So w = (F - A, B - G) is an invariant. Let F
have a simple pole at 0; and unless P(0, 0) = 0, let G(0) = 0, and J have a pole of order e. By the
lemma,

    w^e I   and   D w'^2   are polynomials in w, on both sides,

namely those that take away their poles at x = 0. The Taylor coefficients of these identities are
polynomial equations for the series of the walks to the points of the axes near the origin.

The certificate gives those series in one function field. If they solve the equations, and agree
with the true ones modulo t^N, then their difference from them is annihilated by a matrix that is
the Jacobian modulo t^N. If that has no elementary divisor t^N, the difference is zero. The walks to
any point follow from K Q, and A(1) and B(1) are roots of the first identity.
"""

import json
from functools import lru_cache

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows, from_table, primitive, to_plane
from guessprove.algebra.series import QQ
from guessprove.algebra.series.implicit import is_injective
from guessprove.errors import Rejected
from guessprove.models.base import Model
from guessprove.models.quadrant.axes import Axes, Invariants
from guessprove.models.quadrant.endings import Endings
from guessprove.models.quadrant.model import Quadrant
from guessprove.proofs.common import details, require, rows_of
from guessprove.proofs.coordinates import Coordinates
from guessprove.results import Equation
from guessprove.results.decoding import Fields

_MOST_TERMS = 1_000


def check(model: Model, equation: Equation) -> None:
    if not isinstance(model, Quadrant):
        raise Rejected("this proof is for a walk in the quarter plane")
    found = polynomial(model, details(equation))
    require(primitive(rows_of(equation)) == found, "the polynomial of the walks is another")


def polynomial(model: Quadrant, proof: Fields) -> Rows:
    """The minimal one. It is kept, since the route has to ask for it before the checker does."""
    own = {key: value for key, value in proof.data.items() if key != "initial_terms"}
    return _polynomial(model, json.dumps(own))


@lru_cache(maxsize=2)
def _polynomial(model: Quadrant, text: str) -> Rows:
    proof = Fields(json.loads(text), "proof")

    # 1. The steps are small, and I, J, F, G are as the theorem needs: `Axes` verifies that.
    functions = Invariants(*(_fraction(proof, key) for key in Invariants._fields))
    depth, is_mirrored = proof.get("depth", int), proof.choice("pole", ("x", "y")) == "y"
    limits.require(depth, limits.AXIS_POINTS, "the number of points on an axis")
    axes = Axes(model, functions, depth, is_mirrored)

    # 2. The coordinates are power series, and agree with the walks to the axes modulo t^N.
    coordinates, count = Coordinates(proof), proof.get("terms_checked", int)
    limits.require(count, _MOST_TERMS, "the number of terms to compare")
    require(len(coordinates) == len(axes.points) and count > 0, "the certificate is incomplete")
    counted = model.ending_at(axes.points, count, QQ)
    require(coordinates.expanded(count) == counted, "the coordinates do not count the walks")

    # 3. They solve the equations exactly, and no other solution is so near.
    values = list(map(coordinates.in_field, range(len(coordinates))))
    for equation in axes.equations:
        value = coordinates.field.evaluate(equation, values)
        require(value.is_zero(), "the coordinates do not solve the equations of the invariants")
    require(is_injective(axes.jacobian(counted, count), count), "the terms leave other solutions")

    # 4. Elimination gives a polynomial for the ending, and the terms rule out all factors but one.
    return Endings(axes, coordinates.field, values).polynomial()


def _fraction(proof: Fields, key: str) -> Fraction:
    fields = Fields(proof.get(key, dict), f"proof.{key}")
    top, bottom = (to_plane(from_table(fields.table(k))) for k in ("numerator", "denominator"))
    require(not bottom.is_zero(), "a denominator is zero")
    return Fraction.of(top, bottom)
