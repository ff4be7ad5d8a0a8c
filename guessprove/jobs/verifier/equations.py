"""The steps that establish an equation. One that gp cannot verify is listed, and tested."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from guessprove.errors import NoProof
from guessprove.jobs.verifier import catalytic, periods, sums
from guessprove.jobs.verifier.definitions import Sequence, Sequences, bound_in, by_formula
from guessprove.jobs.verifier.script import Outside, operator, table, vector
from guessprove.language import syntax
from guessprove.models.base import Model
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.formulas.model import Formula, Summation
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import Catalytic, has_telescoper, known_as
from guessprove.proofs import closure
from guessprove.proofs.checker import METHODS, Checker, premise_subject, require_well_formed
from guessprove.proofs.common import details, premise, recurrence_of, require, rows_of
from guessprove.results import NAMES, Equation, Kind, Proof
from guessprove.routes.solver import Solver

_SPARE_TERMS = 12


def establish(known: Sequences, model: Model, equation: Equation) -> Sequence:
    """After its premise and its parts. Raises NoProof or Rejected if the proof makes no sense."""
    sequence = known.named(model)
    if sequence.equations.get(equation.kind) == (equation := replace(equation, sequence=None)):
        return sequence
    require_well_formed(equation)
    require((equation.start or 0) >= 0, "a recurrence cannot start before n = 0")
    if equation.status != "proved":
        known.script.step(
            f"the conjectured {NAMES[equation.kind]} fits some terms",
            _fits(known, sequence, equation),
        )
        return sequence
    proof = _with_certificate(sequence, equation).proof
    if proof is None or (equation.kind, proof.method) not in METHODS:
        raise NoProof("an equation has no proof by a known method")
    require(
        all(x.status == "proved" for x in (proof.premise, *proof.parts) if x),
        "a proof rests on a conjecture",
    )
    if proof.premise:
        establish(known, premise_subject(model, proof.method), proof.premise)
    for subject, part in zip(
        closure.parts_of(model, equation) if proof.parts else (), proof.parts, strict=False
    ):
        other = establish(known, subject, part)
        if (
            isinstance(subject, Formula)
            and syntax.bound_name(subject.definition.formula)
            and not subject.sequences
        ):
            known.sums[subject.definition.formula] = other
    statement = f"the {NAMES[equation.kind]} of {sequence.name}"
    try:
        commands = _STEPS.get((equation.kind, proof.method), _no_step)(
            known, sequence, replace(equation, proof=proof)
        )
    except Outside:
        known.script.uncovered(f"the proof of {statement}")
        statement, commands = f"{statement} fits some terms", [_fits(known, sequence, equation)]
        commands += [
            _ASSUMED[equation.kind].format(sequence, _written(equation), equation.start)
        ] * (equation.kind != "algebraic")
    if equation.kind == "algebraic":
        commands.append(
            f"is_minimal({sequence}, {_written(equation)},"
            f" {vector(details(equation).rationals('initial_terms'))})"
        )
    else:
        sequence.period = 1
    known.script.step(statement, *commands)
    sequence.equations[equation.kind] = equation
    return sequence


_ASSUMED = {"algebraic": "", "ode": "satisfies({}, {})", "recurrence": "follows({}, {}, {})"}


def _with_certificate(sequence: Sequence, equation: Equation) -> Equation:
    """A proof by construction or by a degree bound has none. Another route may find one."""
    model, proof = sequence.model, equation.proof
    if proof and proof.method in ("direct", "bound"):
        with suppress(NoProof):
            if isinstance(model, Catalytic):
                return replace(
                    equation,
                    proof=Solver(model, Checker(), "certificate").proved("algebraic").proof,
                )
            if has_telescoper(model):
                ode = sequence.equations.get("ode") or Solver(model, Checker()).proved("ode")
                if ode.proof and ode.proof.method == "telescoper":
                    return replace(equation, proof=Proof("ode", proof.details, ode))
    return equation


def _written(equation: Equation) -> str:
    rows = rows_of(equation)
    if equation.kind == "algebraic":
        return f"plane({table(rows)})"
    return operator(rows, "t" if equation.kind == "ode" else "m")


def series_of(sequence: Sequence, kind: Kind) -> str:
    function = "root_of" if kind == "algebraic" else "solution_of"
    return f"{function}({sequence}, {_written(sequence.equations[kind])})"


def _fits(known: Sequences, sequence: Sequence, equation: Equation) -> str:
    wanted = equation.order + equation.degree + (equation.start or 0) + _SPARE_TERMS
    count = min(wanted, max(sequence.model.cheap_terms, _SPARE_TERMS))
    needed = (
        recurrence_of(equation).seeds
        if equation.start is not None and equation.status == "proved"
        else 0
    )
    known.defined(sequence.model, max(count, needed))
    rows = operator(rows_of(equation), "m" if equation.kind == "recurrence" else "t")
    return f'fits({sequence}, "{equation.kind}", {rows}, {equation.start or 0}, {count})'


def _no_step(*_: object) -> list[str]:
    raise Outside


def _by_certificate(known: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    model, proof = sequence.model, details(equation)
    if isinstance(model, CatalyticSystem):
        commands = catalytic.by_matrix_certificate(model, proof)
    else:
        commands = catalytic.by_certificate(known_as(DiscreteDifferential, model), proof)
    known.script.comment(f"{sequence.name} is {model.text}")
    sequence.is_defined = True
    return [*commands, f"is_value({sequence}, {_written(equation)}, x, G, start)"]


def _by_elimination(known: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    if not known.defined(sequence.model).series:
        raise Outside
    return [f"algebraic_zero(subst({_written(equation)}, y, {sequence.series}))"]


def _polynomial_by_ode(_: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    return [
        f"polynomial_by_ode({sequence}, {_written(equation)}, {_written(premise(equation, 'ode'))})"
    ]


def _by_period(known: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    assert equation.proof is not None
    way = periods.by_system if equation.proof.method == "system" else periods.by_telescoper
    known.defined(sequence.model)
    telescoper = way(known.script, sequence.name, sequence.model, details(equation))
    return [f"my(T = {telescoper})", f"ode_divides({sequence}, {_written(equation)}, T)"]


def _ode_by_polynomial(_: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    polynomial = _written(premise(equation, "algebraic"))
    return [
        f"my(L = {_written(equation)})",
        f"roots_satisfy({polynomial}, L)",
        f"satisfies({sequence}, L)",
    ]


def _ode_by_recurrence(_: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    premise(equation, "recurrence")
    return [f"ode_by_recurrence({sequence}, {_written(equation)})"]


def _by_germ(known: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    """From the definition, or from an equation that is established."""
    model, commands = known.defined(sequence.model).model, []
    if sequence.period is None and isinstance(model, Subsequence):
        sequence.period = known.named(model.inner).period
    if sequence.period is None and isinstance(model, Formula) and sequence.name in known.literal:
        sequence.period = known.period(model.definition.formula, bound_in(known, sequence))
        # Again, since its sums may have become sequences.
        commands = by_formula(known, sequence)
    if sequence.period is None:
        raise Outside
    return [
        *commands,
        f"recurrence_holds({sequence}, {_written(equation)}, {equation.start}, {sequence.period})",
    ]


def _by_sum(known: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    known.defined(sequence.model)
    command, sequence.period = sums.by_certificates(
        str(sequence), known_as(Summation, sequence.model), details(equation)
    )
    return [command, *_by_germ(known, sequence, equation)]


def _by_division(_: Sequences, sequence: Sequence, equation: Equation) -> list[str]:
    command = f"recurrence_divides({sequence}, {_written(equation)}, {equation.start})"
    if equation.proof and equation.proof.method == "ode":
        return [f"satisfies({sequence}, {_written(premise(equation, 'ode'))})", command]
    top, bottom = rows_of(premise(equation, "algebraic"))
    return [f"is_quotient({sequence}, {operator([top, bottom], 't')})", command]


_STEPS: dict[tuple[str, str], Callable[[Sequences, Sequence, Equation], list[str]]] = {
    ("algebraic", "certificate"): _by_certificate,
    ("algebraic", "matrix_certificate"): _by_certificate,
    ("algebraic", "direct"): _by_elimination,
    ("algebraic", "bound"): _by_elimination,
    ("algebraic", "ode"): _polynomial_by_ode,
    ("ode", "telescoper"): _by_period,
    ("ode", "system"): _by_period,
    ("ode", "polynomial"): _ode_by_polynomial,
    ("ode", "recurrence"): _ode_by_recurrence,
    ("recurrence", "sum"): _by_sum,
    ("recurrence", "polynomial"): _by_division,
    ("recurrence", "ode"): _by_division,
    **{("recurrence", x): _by_germ for x in ("definition", "section", "closure")},
}
