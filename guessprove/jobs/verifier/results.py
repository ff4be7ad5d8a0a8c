"""The script for a whole result. Nothing in the result is checked first."""

from dataclasses import replace

from flint import fmpq

from guessprove.errors import InputError, LimitError, NoProof, Rejected
from guessprove.jobs import check
from guessprove.jobs.verifier import claims, equations
from guessprove.jobs.verifier.definitions import Sequences
from guessprove.jobs.verifier.script import Script, operator, vector
from guessprove.models.registry import strict_model
from guessprove.proofs import fitting
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import rows_of
from guessprove.reading.library import Library
from guessprove.results import NAMES, Decision, Result
from guessprove.results.numbers import to_flint

_HEADING = [
    (
        "\\\\ Run with: gp -q FILE. Each step prints a line, and the last line is `verified` if all"
        " hold."
    ),
    (
        "\\\\ A step that this script does not cover is listed as such, and is assumed by the later"
        " ones."
    ),
    (
        "\\\\ First come the functions, which are the same in every script; the statement is at the"
        " end."
    ),
]
# By a definition alone, terms may be dear.
_FEW_TERMS = 8


def script_for(result: Result, library: Library) -> str:
    script = Script()
    if result.parameters:
        script.uncovered("everything, since the result has parameters")
    elif result.model is None and result.strict_model is None:
        _guess(script, result)
    else:
        for statement in _statements(script, result, library):
            try:
                _proofs(Sequences(script), statement)
            except LimitError:
                raise
            except (
                InputError,
                NoProof,
                Rejected,
                ValueError,
                LookupError,
                ZeroDivisionError,
            ) as fault:
                script.comment(str(fault))
                script.step(
                    "the result is well formed", 'need(0, "see the comment above this step")'
                )
    return script.text(_HEADING)


def _statements(script: Script, result: Result, library: Library) -> list[Result]:
    """The strict one; and what was typed, if that reads otherwise."""
    if result.strict_model is None:
        return [check.restated(result, None, library, Checker())]
    try:
        typed = check.restated(result, None, library, Checker()) if result.model else result
    except (InputError, Rejected):
        script.uncovered("that what was typed reads as the strict statement")
        return [result]
    return [result] + [typed] * (replace(typed, reading_notes=result.reading_notes) != result)


def _proofs(known: Sequences, result: Result) -> None:
    script, model = known.script, strict_model(result.strict_model or "")
    script.lines.append("forget();")
    own = known.named(model)
    # A polynomial may rest on the differential equation.
    for equation in sorted(
        result.equations, key=lambda e: (e.status != "proved", e.kind == "algebraic")
    ):
        equations.establish(known, model, equation)
    known.defined(model, result.first_index + len(result.terms))
    terms = list(map(to_flint, result.terms))
    count = (
        len(terms) if own.equations else min(len(terms), max(_FEW_TERMS - result.first_index, 0))
    )
    if count < len(terms) and model.cheap_terms < 4 * (result.first_index + len(terms)):
        script.uncovered(f"the listed terms from a({result.first_index + count}) on")
        terms = terms[:count]
    if terms:
        listed, found = (
            vector(terms),
            f"terms({own}, {result.first_index + len(terms)})[{result.first_index + 1}..-1]",
        )
        same = (
            f"Mod({found} - {listed}, {result.modulus}) == 0"
            if result.modulus
            else f"{found} == {listed}"
        )
        script.step("the listed terms", f'need({same}, "they are not those of the model")')
    for form in result.closed_forms:
        claims.verdict(known, model, Decision(form.claim, 0, form.claim, "proved"), "a closed form")
    if result.decision:
        claims.verdict(known, model, result.decision, "the claim")
    if result.whole_series:
        script.uncovered("the polynomial of F(t,u)")
    if result.asymptotics:
        script.uncovered("the asymptotics")


def _guess(script: Script, result: Result) -> None:
    """With no model, an equation can only fit the terms."""
    first, terms = result.first_index, list(map(to_flint, result.terms))
    is_proved = any(equation.status == "proved" for equation in result.equations)
    if (
        is_proved
        or result.decision
        or result.closed_forms
        or result.whole_series
        or result.asymptotics
    ):
        script.step("what is said to be proved", 'need(0, "there is no model")')
    for equation in result.equations:
        rows, start, values = rows_of(equation), 0, [fmpq(0)] * max(first, 0) + terms
        if equation.start is not None:
            rows, start, values = fitting.from_zero(rows, first), equation.start - first, terms
        written = operator(rows, "m" if equation.kind == "recurrence" else "t")
        script.step(
            f"the conjectured {NAMES[equation.kind]} fits the terms",
            f'forget(); define("a", N -> {vector(values)})',
            f'fits("a", "{equation.kind}", {written}, {start}, {len(values)})',
        )
