"""Equations for readers: displays for a paper, and lines for an OEIS entry."""

import re
from collections.abc import Iterator, Sequence

from guessprove.notation import equations
from guessprove.notation.styles import STYLES, Style, renamed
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
            parts += [f"a_{{{n}}} = {problem.value(c, STYLES['latex'])}" for n, c in numbered]
        yield f"% {problem.heading}"
        yield r"\[ " + r", \quad ".join(parts) + r" \]"


def oeis(problems: Sequence[Problem]) -> Iterator[str]:
    for problem in problems:
        if problem.equation.start is not None:
            given = [
                f"a({n}) = {problem.value(c, STYLES['oeis'])}"
                for n, c in enumerate(problem.initial, problem.first)
            ]
        else:
            given = [f"A(x) = {_beginning(problem, STYLES['oeis'])}"]
            if problem.first < 0:
                given.insert(0, f"A(x) = Sum_{{n>={problem.first}}} a(n)*x^(n+{-problem.first})")
        line = problem.equation.format("oeis")
        yield f"{line.removesuffix('.')}, with {', '.join(given)}." if given else line


def oeis_formulas(forms: Sequence[ClosedForm], parameters: Sequence[str]) -> list[str]:
    letters = {"t": "x"} | renamed(STYLES["oeis"], parameters)
    lines = (form.claim.replace("F = ", "G.f.: ") + "." for form in forms)
    return [re.sub(r"\w+", lambda word: letters.get(word[0], word[0]), line) for line in lines]


def _beginning(problem: Problem, style: Style) -> str:
    """As in 1 + 2*t + O(t^2)."""
    powers = [equations.power(style.variable, k, style) for k in range(len(problem.initial) + 1)]
    terms = (problem.monomial(c, x, style) for c, x in zip(problem.initial, powers, strict=False))
    return equations.joined(
        [*filter(None, terms), (False, f"O({''.join(powers[-1]) or 1})")], style
    )
