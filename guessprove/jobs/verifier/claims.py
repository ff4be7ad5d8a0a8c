"""The steps that establish a verdict."""

from collections.abc import Mapping

from guessprove.jobs.verifier import equations, formulas
from guessprove.jobs.verifier.definitions import Sequence, Sequences
from guessprove.jobs.verifier.formulas import WithCalls
from guessprove.jobs.verifier.script import Outside
from guessprove.language.claims import Identity
from guessprove.language.parser import parse_claim
from guessprove.models.base import Model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.saved import supplier
from guessprove.results import Decision

_TESTED = 12


def verdict(known: Sequences, model: Model, stated: Decision, what: str) -> None:
    claim, script = parse_claim(stated.reading), known.script
    if stated.verdict == "undecided":
        return None
    if any(identity.is_estimate for identity in claim.identities):
        return script.uncovered(f"{what}, which is an estimate")
    models = decision.sequences_of(claim, Evidence(model, 0, supplier(()), Checker()))
    for equation in stated.other_equations:
        equations.establish(known, models[str(equation.sequence)].model, equation)
    count = (stated.first_failure or 0) + _TESTED
    bound = {
        name: known.defined(models[name].model, count) for name in ("a", *dict(claim.bindings))
    }
    script.comment(f"{what}, {stated.verdict}: {stated.reading}")
    if stated.verdict == "refuted":
        try:
            tests = (_fails(known, x, bound, stated.first_failure) for x in claim.identities)
            script.step(
                f"{what} fails at {stated.first_failure}",
                f'need({" || ".join(tests)}, "it holds there")',
            )
        except Outside:
            script.uncovered(f"the refutation of {what}")
    for identity in claim.identities:
        since = stated.holds_from if stated.verdict == "refuted" else identity.first
        if stated.verdict == "proved" or (since is not None and identity.first is not None):
            difference = models.get(str(identity))
            first = None if identity.first is None else max(identity.first, since or identity.first)
            _holds(
                known,
                identity,
                bound,
                first,
                known.named(difference.model) if difference else None,
                what,
            )
    return None


def _in_t(identity: Identity, series: str) -> str:
    return WithCalls({"t": "t", "F": series}, formulas.in_series)(identity.difference)


def _fails(
    known: Sequences, identity: Identity, bound: Mapping[str, Sequence], n: int | None
) -> str:
    if n is None:
        return "0"
    if not decision.is_about_terms(identity):
        return (
            f"polcoef(expanded({_in_t(identity, f'''free_series({bound['a']})''')}, {n + 1}), {n},"
            " t) != 0"
        )
    value = f"(n -> {known.writer(bound)(identity.difference)})({n}) != 0"
    return value if identity.first is None or n >= identity.first else "0"


def _holds(
    known: Sequences,
    identity: Identity,
    bound: Mapping[str, Sequence],
    first: int | None,
    difference: Sequence | None,
    what: str,
) -> None:
    script, own = known.script, bound["a"]
    statement = what if first is None else f"{what}, for n >= {first}"
    try:
        if not decision.is_about_terms(identity):
            return _on_series(known, identity, own, what)
        if difference and difference.period and first is not None:
            return script.step(statement, f"always_zero(n -> {difference.opening}n), {first}, 1)")
        value = f"n -> {known.writer(bound)(identity.difference)}"
        if first is None:
            return script.step(f"a value in {what}", f'need(({value})(0) == 0, "it is wrong")')
        if period := known.period(identity.difference, bound):
            return script.step(statement, f"always_zero({value}, {first}, {period})")
        command = f'for(j = {first}, {first + _TESTED}, need(({value})(j) == 0, "it fails"))'
        script.step(f"{what}, at some n", command)
    except Outside:
        pass
    return script.uncovered(f"the proof of {what}")


def _on_series(known: Sequences, identity: Identity, own: Sequence, what: str) -> None:
    if "algebraic" in own.equations:
        command = f"algebraic_zero({_in_t(identity, equations.series_of(own, 'algebraic'))})"
    elif "ode" in own.equations:
        command = f"differential_zero({_in_t(identity, equations.series_of(own, 'ode'))})"
    else:
        residual = _in_t(identity, f"free_series({own})")
        known.script.step(
            f"{what}, on some terms", f'need(expanded({residual}, {_TESTED // 2}) == 0, "it fails")'
        )
        raise Outside
    known.script.step(what, command)
