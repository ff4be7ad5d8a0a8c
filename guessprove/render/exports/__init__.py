"""A result for another system: its equations, with all that it takes to determine the sequence."""

from guessprove.notation.styles import STYLES, renamed
from guessprove.render import estimates
from guessprove.render.exports import prose, scripts
from guessprove.render.exports.problems import MoreTerms, problems_of
from guessprove.results import Result

_WRITERS = {
    "latex": prose.latex,
    "oeis": prose.oeis,
    "sympy": scripts.sympy,
    "sage": scripts.sage,
    "pari": scripts.pari,
    "maple": scripts.maple,
    "mathematica": scripts.mathematica,
}


def export(result: Result, style: str, more_terms: MoreTerms) -> tuple[str, list[str]]:
    """The text, and a warning for each equation that lacks an initial value."""
    warnings = []
    if result.parameters:
        from guessprove.render.exports import parametric

        problems = parametric.problems_of(result, more_terms)
        letters = renamed(STYLES[style], result.parameters).items()
        warnings = [f"In this format, the parameter {x} is called {y}." for x, y in letters]
    else:
        problems = problems_of(result, more_terms)
    lines = list(_WRITERS[style](problems)) if problems else []
    if style == "oeis":
        lines += prose.oeis_formulas(result.closed_forms, result.parameters)
    if result.asymptotics:
        lines += estimates.exported(result.asymptotics, style)
    return "\n".join(lines).strip("\n"), warnings + [p.warning for p in problems if p.warning]
