"""Equations for readers: displays for a paper, and lines for an OEIS entry."""

import re
from collections.abc import Iterator, Sequence

from flint import fmpq

from guessprove.notation import equations
from guessprove.notation.styles import STYLES, Style
from guessprove.render.exports.problems import Problem
from guessprove.results import ClosedForm


def latex(problems: Sequence[Problem]) -> Iterator[str]:
    for problem in problems:
        parts = [problem.equation.format("latex")]
        if problem.equation.start is None:
            parts.append(f"F = {_beginning(problem, STYLES['latex'])}")
        else:
            parts[0] += rf" \quad (n \ge {problem.equation.start})"
            numbered = enumerate(problem.initial, problem.first)
            parts += [f"a_{{{n}}} = {_number(c, STYLES['latex'])}" for n, c in numbered]
        yield f"% {problem.heading}"
        yield r"\[ " + r", \quad ".join(parts) + r" \]"


def oeis(problems: Sequence[Problem]) -> Iterator[str]:
    for problem in problems:
        if problem.equation.start is not None:
            given = [f"a({n}) = {c}" for n, c in enumerate(problem.initial, problem.first)]
        else:
            given = [f"A(x) = {_beginning(problem, STYLES['oeis'])}"]
            if problem.first < 0:
                given.insert(0, f"A(x) = Sum_{{n>={problem.first}}} a(n)*x^(n+{-problem.first})")
        line = problem.equation.format("oeis")
        yield f"{line.removesuffix('.')}, with {', '.join(given)}." if given else line


def oeis_formulas(forms: Sequence[ClosedForm]) -> list[str]:
    return [re.sub(r"\bt\b", "x", form.claim.replace("F = ", "G.f.: ")) + "." for form in forms]


def _number(value: fmpq, style: Style) -> str:
    if value.q == 1:
        return str(value)
    return "-" * (value < 0) + style.fraction.format(str(abs(value.p)), str(value.q))


def _beginning(problem: Problem, style: Style) -> str:
    """As in 1 + 2*t + O(t^2)."""

    def monomial(size: fmpq, exponent: int) -> str:
        power = equations.power(style.variable, exponent, style)
        return style.times.join(power if power and size == 1 else [_number(size, style), *power])

    terms = [(c < 0, monomial(abs(c), k)) for k, c in enumerate(problem.initial) if c]
    rest = f"O({monomial(fmpq(1), len(problem.initial))})"
    return equations.joined([*terms, (False, rest)], style)
