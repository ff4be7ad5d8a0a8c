"""The steps that establish a verdict."""

from collections.abc import Iterator, Mapping

from guessprove.errors import Rejected
from guessprove.jobs.verifier import equations, formulas
from guessprove.jobs.verifier.definitions import Sequence, Sequences
from guessprove.jobs.verifier.formulas import WithCalls
from guessprove.jobs.verifier.script import Outside, vector
from guessprove.language.claims import Claim, Identity
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import Node
from guessprove.models.base import Model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.common import require, supplier
from guessprove.results import Decision
from guessprove.results.numbers import to_flint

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
            script.step(
                f"{what} first fails at {stated.first_failure}",
                *_refutation(known, claim, bound, stated),
            )
        except Outside:
            script.uncovered(f"the refutation of {what}")
    else:
        firsts = (
            x.first or 0
            for x in claim.identities
            if x.first is not None or not decision.is_about_terms(x)
        )
        is_whole = stated.holds_from in (None, max(firsts, default=0))
        require(is_whole and stated.first_failure is None, "a proved claim holds on all its range")
    for identity in claim.identities:
        is_value = identity.first is None and decision.is_about_terms(identity)
        if stated.verdict == "proved" or (stated.holds_from is not None and not is_value):
            difference, first = models.get(str(identity)), identity.first
            if first is not None and stated.verdict == "refuted":
                first = max(first, stated.holds_from or 0)
            _holds(
                known,
                identity,
                bound,
                first,
                known.named(difference.model) if difference else None,
                what,
            )
    return None


def _in_t(formula: Node, series: str) -> str:
    return WithCalls({"t": "t", "F": series}, formulas.in_series)(formula)


def _refutation(
    known: Sequences, claim: Claim, bound: Mapping[str, Sequence], stated: Decision
) -> Iterator[str]:
    """It fails there, with the stated values; not earlier; and just before it holds for good."""
    n, write, series = stated.first_failure, known.writer(bound), f"free_series({bound['a']})"
    if n is None:
        raise Rejected("a refutation needs its first failure")
    sides, last = [], []
    for identity in claim.identities:
        if not decision.is_about_terms(identity):
            pair = (
                f"polcoef(expanded({_in_t(x, series)}, {n + 1}), {n}, t)"
                for x in (identity.left, identity.right)
            )
            sides.append(vector(pair))
            earlier = f"expanded({_in_t(identity.difference, series)}, {n})"
            yield f'need({earlier} == 0, "it fails earlier")'
            continue
        both = f"(n -> [{write(identity.left)}, {write(identity.right)}])"
        sides += [f"{both}({n})"] * (identity.first is None or n >= identity.first)
        if identity.first is not None:
            earlier = f"[{both}(j) | j <- [{identity.first}..{n - 1}]]"
            yield f'need(!#differing({earlier}), "it fails earlier")'
        if stated.holds_from is not None and (
            identity.first is None or identity.first < stated.holds_from
        ):
            last.append(f"{both}({stated.holds_from - 1})")
    yield f"my(failures = differing({vector(sides)}))"
    yield 'need(#failures, "it holds there")'
    if stated.values:
        values = vector(map(to_flint, stated.values))
        yield f'need(#[x | x <- failures, x == {values}], "the values are others")'
    if last:
        yield f'need(#differing({vector(last)}), "it holds from an earlier n")'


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
        command = (
            f"algebraic_zero({_in_t(identity.difference, equations.series_of(own, 'algebraic'))})"
        )
    elif "ode" in own.equations:
        command = (
            f"differential_zero({_in_t(identity.difference, equations.series_of(own, 'ode'))})"
        )
    else:
        residual = _in_t(identity.difference, f"free_series({own})")
        known.script.step(
            f"{what}, on some terms", f'need(expanded({residual}, {_TESTED // 2}) == 0, "it fails")'
        )
        raise Outside
    known.script.step(what, command)
