"""Checking a whole result, trusting nothing in it.

Its statement is `strict_model` and the `reading` of its claim. What was typed plays no part here.
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.series import QQ
from guessprove.errors import InputError, LimitError, NoProof, Rejected
from guessprove.language import syntax
from guessprove.language.parser import parse_claim
from guessprove.models.base import Model
from guessprove.models.registry import strict_model
from guessprove.proofs import fitting, whole_series
from guessprove.proofs.checker import Checker, require_well_formed
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.common import require, rows_of, supplier
from guessprove.results import Decision, Equation, Result
from guessprove.results.numbers import to_flint

CLOSED_FORM_SAMPLE = 8


def check_result(result: Result, checker: Checker) -> None:
    """Raises Rejected unless every statement in the result is established."""
    terms = list(map(to_flint, result.terms))
    statements = (
        result.equations
        or result.decision
        or result.closed_forms
        or result.whole_series
        or result.asymptotics
    )
    require(not (statements and result.modulus), "terms modulo a prime support no equation")
    if result.strict_model is None:
        proved = (
            result.decision
            or result.closed_forms
            or result.whole_series
            or result.asymptotics
            or any(e.status == "proved" for e in result.equations)
        )
        require(not proved, "nothing can be proved without a model")
        _check_fit(result.equations, terms, result.first_index)
        return
    model = strict_model(result.strict_model)
    require(not (statements and result.first_index), "the terms of a model start at a(0)")
    _check_fit(result.equations, terms, 0)
    try:
        for equation in result.equations:
            if equation.status == "proved":
                checker.verify(model, equation)
        # Only now, since a proved equation may give the terms far more cheaply.
        _check_terms(model, terms, result.first_index, result.modulus)
        for form in result.closed_forms:
            evidence = Evidence(model, CLOSED_FORM_SAMPLE, supplier(result.equations), checker)
            require(
                decision.decide(form.claim, evidence).verdict == "proved",
                f"the closed form {form.claim[:80]} is not established",
            )
        if whole := result.whole_series:
            found = whole_series.minimal_polynomial(model, whole.premise, checker)
            require(found == whole.coefficients, "the polynomial of F(t,u) is another")
        if growth := result.asymptotics:
            from guessprove.proofs import asymptotics

            for premise in growth.premises:
                checker.verify(model, premise)
            supply = supplier([*growth.premises, *result.equations])
            asymptotics.check(growth, Evidence(model, 0, supply, checker))
        if result.decision is not None:
            _check_decision(model, result.decision, result.equations, checker)
    except NoProof as reason:
        raise Rejected(f"the proof does not apply: {reason}") from None


def _check_terms(model: Model, terms: list[fmpq], first: int, modulus: int | None) -> None:
    require(first >= 0, "a model has no terms before a(0)")
    limits.require(
        first + len(terms),
        max(model.affordable_terms + 100, model.cheap_terms),
        "the number of terms to check",
    )
    for n, (stated, true) in enumerate(
        zip(terms, model.terms(first + len(terms))[first:], strict=True), first
    ):
        same = stated == true if modulus is None else (stated - true).p % modulus == 0
        require(same, f"the term a({n}) is not that of the model")


def _check_fit(equations: Sequence[Equation], terms: list[fmpq], first_index: int) -> None:
    """The series of a guess is the sum of a(n) t^n; from a negative index, it starts at t^0."""
    limits.require(abs(first_index), limits.TERMS, "the first index")
    for equation in equations:
        require_well_formed(equation)
        rows, start, padding = rows_of(equation), 0, max(first_index, 0)
        if equation.start is not None:
            rows, start, padding = (
                fitting.from_zero(rows, first_index),
                equation.start - first_index,
                0,
            )
            require(start >= 0, "the recurrence starts before the first term")
        known = QQ.series(terms).left_shift(padding)
        index = fitting.first_misfit(equation.kind, rows, start, known, len(terms) + padding)
        require(index is None, f"the {equation.kind} equation does not fit the terms")


def _check_decision(
    model: Model, stated: Decision, equations: Sequence[Equation], checker: Checker
) -> None:
    require(stated.checked_terms >= 0, "the number of terms checked is negative")
    limits.require(
        stated.checked_terms, max(model.affordable_terms, 100), "the number of terms to check"
    )
    evidence = Evidence(
        model, stated.checked_terms, supplier(equations, stated.other_equations), checker
    )
    require(stated.digits is None or stated.digits > 0, "the number of digits is not positive")
    evidence = replace(evidence, digits=stated.digits or evidence.digits)
    try:
        with syntax.located(stated.reading):
            sequences = decision.sequences_of(parse_claim(stated.reading), evidence)
        for equation in stated.other_equations:
            require(equation.sequence in sequences, "an equation is for no sequence of the claim")
            checker.verify(sequences[str(equation.sequence)].model, equation)
        found = decision.decide(stated.reading, evidence)
    except LimitError:
        raise
    except InputError as fault:
        raise Rejected(f"the claim has no verdict: {fault}") from None
    require(
        found.verdict == stated.verdict,
        f"the verdict is {stated.verdict}, but the evidence gives {found.verdict}",
    )
    require(
        found.holds_from == stated.holds_from,
        f"the claim is not shown to hold from exactly n = {stated.holds_from}",
    )
    require(
        found.first_failure == stated.first_failure,
        f"the first failure is not at {stated.first_failure}",
    )
    require(stated.values in (None, found.values), "the two values at the first failure are others")
    require(
        stated.certified_digits is None
        or (
            found.certified_digits is not None and stated.certified_digits <= found.certified_digits
        ),
        "fewer digits are certified",
    )
