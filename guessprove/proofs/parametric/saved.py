"""Checking a whole result with parameters, trusting nothing in it."""

from collections.abc import Sequence

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import on_coefficients
from guessprove.algebra.parametric.ring import ZERO, Y
from guessprove.algebra.parametric.streams import Stream, evaluated
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError, LimitError, NoProof, Rejected
from guessprove.language import syntax
from guessprove.language.parser import parse_claim
from guessprove.models.parametric.base import Family
from guessprove.models.parametric.registry import strict_family
from guessprove.proofs.common import require, supplier
from guessprove.proofs.parametric import claims
from guessprove.proofs.parametric.checker import Checker, require_well_formed
from guessprove.proofs.parametric.common import applied, polynomial_of, rows_of
from guessprove.results import Decision, Equation, Result
from guessprove.results.numbers import Rational, to_flint, to_python
from guessprove.results.parametric import values_of

CLOSED_FORM_SAMPLE = 4


def check_result(result: Result, checker: Checker) -> None:
    """Raises Rejected unless every statement in the result is established."""
    require(
        not (result.modulus or result.whole_series or result.asymptotics),
        "this is not established with parameters",
    )
    terms = values_of(result.terms)
    require(result.first_index >= 0, "with parameters, the terms start at a(0) or later")
    limits.require(
        result.first_index + len(terms), limits.PARAMETRIC_TERMS + 1, "the number of terms"
    )
    for equation in result.equations:
        require_well_formed(equation)
        require(
            fits(equation, terms, result.first_index),
            f"the {equation.kind} equation does not fit the terms",
        )
    proved = [equation for equation in result.equations if equation.status == "proved"]
    if result.strict_model is None:
        statements = proved or result.decision or result.closed_forms or result.excluded
        require(not statements, "nothing can be proved without a model")
        return
    family = strict_family(result.strict_model)
    require(family.parameters == result.parameters, "the model has other parameters")
    require(not (result.equations and result.first_index), "the terms of a model start at a(0)")
    try:
        for equation in proved:
            checker.verify(family, equation)
        for n, term in enumerate(terms, result.first_index):
            require(term == family.term(n), f"the term a({n}) is not that of the model")
        excluded = family.excluded()
        for form in result.closed_forms:
            found = claims.decide(form.claim, family, CLOSED_FORM_SAMPLE, supplier(proved), checker)
            require(
                found.decision.verdict == "proved",
                f"the closed form {form.claim[:80]} is not established",
            )
        if result.decision is not None:
            excluded = _check_decision(family, result.decision, proved, checker)
    except NoProof as reason:
        raise Rejected(f"the proof does not apply: {reason}") from None
    require(set(excluded) <= set(result.excluded), "more values are excluded than the result says")


def fits(equation: Equation, terms: Sequence[Fraction], first_index: int) -> bool:
    known = [ZERO] * first_index + list(terms)
    if equation.kind == "algebraic":
        value = evaluated(polynomial_of(equation), {Y: Stream.listed(known)})
        return value.first_nonzero(len(known)) is None
    rows, first = rows_of(equation), equation.start
    if first is None:
        rows, shift = on_coefficients(rows)
        first = -shift
    indices = range(max(first, -len(rows)), len(known) - len(rows) + 1)
    return all(applied(rows, known.__getitem__, n).is_zero() for n in indices)


def values_at(
    failure: claims.Failure, point: Sequence[Rational]
) -> tuple[Rational, Rational] | None:
    """Those of the two sides, if they are defined there and differ."""
    try:
        left, right = (
            ring.as_number(ring.specialised(side, list(map(to_flint, point))))
            for side in (failure.left, failure.right)
        )
    except ZeroDivisionError:
        return None
    if left is None or right is None or left == right:
        return None
    return to_python(left), to_python(right)


def _check_decision(
    family: Family, stated: Decision, equations: Sequence[Equation], checker: Checker
) -> list[str]:
    require(stated.checked_terms >= 0 and stated.digits is None, "the decision is malformed")
    limits.require(stated.checked_terms, limits.PARAMETRIC_TERMS, "the number of terms to check")
    try:
        with syntax.located(stated.reading):
            sequences = claims.sequences_of(parse_claim(stated.reading), family)
        for equation in stated.other_equations:
            require(equation.sequence in sequences, "an equation is for no sequence of the claim")
            checker.verify(sequences[str(equation.sequence)], equation)
        supply = supplier(equations, stated.other_equations)
        found = claims.decide(stated.reading, family, stated.checked_terms, supply, checker)
    except LimitError:
        raise
    except InputError as fault:
        raise Rejected(f"the claim has no verdict: {fault}") from None
    for field in ("verdict", "holds_from", "first_failure"):
        said, true = getattr(stated, field), getattr(found.decision, field)
        require(said == true, f"{field} is {said}, but the evidence gives {true}")
    require(stated.certified_digits is None, "no digits are certified")
    require(
        len(stated.at) == len(family.parameters) * bool(found.failure),
        "a refutation needs a value for each parameter",
    )
    values = found.failure and values_at(found.failure, stated.at)
    require(
        stated.values == values and bool(values) == bool(found.failure),
        "the two sides have other values there",
    )
    return found.excluded
