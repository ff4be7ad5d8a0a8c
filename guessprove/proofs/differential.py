"""Proofs with differential equations.

Lemma (first terms). If T annihilates a power series u, and T maps t^n to q(n) t^(n+s) + higher
terms, then u is zero or its valuation is a root of q.

Theorem (right factor). Let T annihilate f, and let T = Q L with Q over Q(t). Then Q annihilates
L(f), and the indicial polynomial of T is that of L times that of Q at n + s, where s is the shift
of L. So L(f) is zero once it vanishes through t^(n+s) for each integer root n of T's.
"""

from guessprove import limits
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.ore import DIFFERENTIAL
from guessprove.algebra.polynomials.rows import Rows, from_table, integer_roots, past_roots
from guessprove.errors import NoProof, Rejected
from guessprove.models.base import Model
from guessprove.models.theory import (
    Periodic,
    known_as,
)
from guessprove.proofs import telescoping
from guessprove.proofs.common import (
    details,
    premise,
    recurrence_of,
    require,
    require_irreducible,
    rows_of,
)
from guessprove.results import Equation


def within_reach(count: int) -> int:
    if count > limits.SINGULAR_INDEX:
        raise NoProof(
            f"a proof needs all terms up to the index {count:,}, where a leading coefficient"
            f" vanishes or the range begins (the limit is {limits.SINGULAR_INDEX:,})"
        )
    return max(count, 0)


def determining_terms(operator: Rows) -> int:
    """A power series solution is zero if this many first terms are."""
    return within_reach(past_roots(conversions.indicial(operator)[1]))


def check_right_factor(model: Model, known: Rows, operator: Rows) -> None:
    require(
        not DIFFERENTIAL.remainder(known, operator),
        "the equation does not divide the known one on the right",
    )
    roots = integer_roots(conversions.indicial(known)[1])
    shift = conversions.indicial(operator)[0]
    count = within_reach(max(roots, default=-1) + 1)
    residual = conversions.apply_ode(operator, model.exact(count), max(count + shift, 0))
    require(residual.is_zero(), "the first terms do not satisfy the differential equation")


def check_by_telescoper(model: Model, equation: Equation) -> None:
    periods = known_as(Periodic, model).periods()
    if periods.rational is None:
        raise Rejected("the series is not the residue of a rational function")
    telescoper = from_table(details(equation).table("telescoper"))
    telescoping.check(periods.rational.function, telescoper)
    check_right_factor(
        model, conversions.deflate_ode(telescoper, periods.stride), rows_of(equation)
    )


def check_by_recurrence(model: Model, equation: Equation) -> None:
    recurrence = recurrence_of(premise(equation, "recurrence"))
    terms = model.terms(within_reach(recurrence.start + recurrence.order))
    check_right_factor(model, conversions.recurrence_to_ode(recurrence, terms), rows_of(equation))


def check_by_polynomial(model: Model, equation: Equation) -> None:
    """Q(t)[F]/(R) is the field of the series, and L(F) is computed in it exactly."""
    field = function_field(rows_of(premise(equation, "algebraic")))
    require(
        field.is_annihilated_by(rows_of(equation)),
        "the operator does not annihilate the root of the polynomial",
    )


def check_polynomial_by_ode(model: Model, equation: Equation) -> None:
    """A root of R that solves the series' equation, and starts like it, is the series."""
    operator, rows = rows_of(premise(equation, "ode")), rows_of(equation)
    require_irreducible(equation.coefficients)
    require(
        function_field(rows).is_annihilated_by(operator),
        "the roots of the polynomial do not satisfy the differential equation",
    )
    count = determining_terms(operator)
    require(
        Branch(rows, model.exact).expand(count) == model.exact(count),
        "the root of the polynomial is another solution",
    )
