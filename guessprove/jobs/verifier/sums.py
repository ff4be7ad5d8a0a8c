"""Zeilberger's certificates as one operator L and one formula G, with L(T) = G(k + 1) - G(k)."""

import math
from functools import reduce

from flint import fmpq

from guessprove.algebra.operators.ore import SHIFT
from guessprove.algebra.polynomials.fractions import Fraction, in_context
from guessprove.algebra.sums import boundaries
from guessprove.algebra.sums.terms import CONTEXT, Atom, Term
from guessprove.jobs.verifier import formulas
from guessprove.jobs.verifier.formulas import InTerms
from guessprove.jobs.verifier.script import Outside, operator
from guessprove.language import trees
from guessprove.models.formulas.model import Summation
from guessprove.notation import equations
from guessprove.proofs.common import require
from guessprove.proofs.sums import read_certificate
from guessprove.results.decoding import Fields

_NAMES = ("n", "j")


def by_certificates(name: str, model: Summation, proof: Fields) -> tuple[str, int]:
    """The command that gives the sum a germ, and the period of that."""
    formula = model.definition.formula
    if getattr(formula, "name", "") != "sum":
        raise Outside
    body, index, ends = trees.binding(formula)
    write = InTerms({"n": "n", index: "j"})
    if (
        not write.has_germ(body)
        or formulas.period(body) > 1
        or not all(map(formulas.is_linear, ends))
    ):
        raise Outside
    summand, (low, high) = write(body), map(write, ends)
    stated = list(map(read_certificate, proof.objects("certificates")))
    require(len(stated) == len(model.summands), "each term of the sum needs one certificate")
    common = reduce(SHIFT.lclm, (telescoper for telescoper, _ in stated))
    parts, period = [], formulas.period(formula)
    for term, (telescoper, certificate) in zip(model.summands, stated, strict=True):
        scale, quotient, _ = SHIFT.divide(common, telescoper)
        for i, row in enumerate(quotient):
            weight = Fraction.of(in_context(row, CONTEXT), in_context(scale, CONTEXT))
            product = f"{_rational(certificate)}{_hypergeometric(term)}"
            shifted = f"(n -> {product})(n + {i})" if i else product
            parts += [f"{_rational(weight)}*{shifted}"] * bool(row)
        period = math.lcm(
            period, boundaries.period(boundaries.lines_of(term, model.bounds, certificate))
        )
    arguments = [
        f"{name}, {len(model.start)}, (n, j) -> {summand}, n -> {low}, n -> whole_part({high})",
        operator(common, "m"),
        f"(n, j) -> {' + '.join(parts)}",
    ]
    return "telescopes({})".format(",\n      ".join(arguments)), period


def _rational(value: Fraction) -> str:
    top, bottom = (equations.multivariate(x, _NAMES) for x in (value.numerator, value.denominator))
    return f"({top})" + f"/nonzero({bottom})" * (bottom != "1")


def _hypergeometric(term: Term) -> str:
    bases = (equations.fraction(ratio, _NAMES) for ratio in term.ratios)
    text = "".join(f"*power({c}, {x})" for c, x in zip(bases, _NAMES, strict=True) if c != "1")
    return text + "".join(_atom(atom, power) for atom, power in term.atoms)


def _atom(atom: Atom, power: int) -> str:
    def written(value: Fraction) -> str:
        return equations.fraction(value, _NAMES)

    first, *others = (gamma.argument - fmpq(1) for gamma in atom)
    if not others:
        text = f"{'over_' * (power < 0)}fact({written(first)})"
        return f"*{text}^{abs(power)}"
    if len(others) == 1:
        text = f"pochhammer({written(others[0] + 1)}, {written(first - others[0])})"
    elif first == others[0] + others[1]:
        text = f"binom({written(first)}, {written(others[0])})"
    else:
        text = f"catalan({written(others[0])})"
    return f"*{text}^{power}" if power > 0 else f"/nonzero({text})^{-power}"
