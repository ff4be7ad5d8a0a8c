"""Scripts that run as they are.

Maple and Mathematica have solvers of their own, and get each equation in one set with its initial
conditions. The others get, for each equation, a function that computes the terms from it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from guessprove.notation.styles import STYLES, Style
from guessprove.render.exports.problems import Problem

_QUOTIENT = "at_0 / (at_0 - at_1)"
_PYTHON_SERIES = '''
def series_terms(equation, initial, lag, count):
    """The coefficient of t^k is the one that cancels t^(k + lag) in the equation."""
    terms = list(initial)
    for k in range(len(terms), count):
        known = sum(c * t**j for j, c in enumerate(terms))
        at_0, at_1 = (coefficient(equation, known + c * t**k, k + lag) for c in (0, 1))
        terms.append(at_0 / (at_0 - at_1))
    return terms[:count]
'''
_PYTHON_SEQUENCE = '''
def sequence_terms(equation, initial, first, order, count):
    """The terms from a(first) on."""
    terms = list(initial)
    for k in range(len(terms) - order, count - order):
        at_0, at_1 = (value(equation, first + k, terms[k:] + [c]) for c in (0, 1))
        terms.append(at_0 / (at_0 - at_1))
    return terms[:count]
'''
_SYMPY_HEAD = """\
from sympy import Eq, Function, Rational, poly, symbols

t, n = symbols("t n")
F, a = symbols("F a", cls=Function)
"""
_SYMPY_COEFFICIENT = """
def coefficient(equation, series, power):
    return poly(equation.lhs.subs(F(t), series).doit(), t).nth(power)
"""
_SYMPY_VALUE = """
def value(equation, index, terms):
    known = {a(n + i): c for i, c in enumerate(terms)}
    return Rational(equation.lhs.xreplace(known | {n: index}))
"""
_SAGE_HEAD = """\
t, n = var("t n")
F, a = function("F"), function("a")
"""
_SAGE_COEFFICIENT = """
def coefficient(equation, series, power):
    left = equation.lhs().substitute_function(F, SR(series).function(t))
    return QQ(left.expand().coefficient(t, power))
"""
_SAGE_VALUE = """
def value(equation, index, terms):
    return QQ(equation.lhs().subs({a(n + i): c for i, c in enumerate(terms)}).subs(n=index))
"""
_PARI_SERIES = r"""
\\ The coefficient of t^k is the one that cancels t^(k + lag) in the equation.
series_terms(equation, initial, lag, count) =
{
  my(F = Polrev(initial, t), at);
  for(k = #initial, count - 1,
    at = [polcoef(equation(F + c*t^k), k + lag, t) | c <- [0, 1]];
    F += at[1] / (at[1] - at[2]) * t^k);
  vector(count, k, polcoef(F, k - 1, t));
}"""
_PARI_SEQUENCE = r"""
\\ The terms from a(first) on.
sequence_terms(equation, initial, first, order, count) =
{
  my(terms = vector(count, k, if(k <= #initial, initial[k])), at);
  for(k = #initial + 1, count,
    at = vector(2, j,
      terms[k] = j - 1;
      equation(n -> terms[n - first + 1], first + k - 1 - order));
    terms[k] = at[1] / (at[1] - at[2]));
  terms;
}"""
# gfun's own names; `algebraic` is protected in Maple.
_MAPLE_NAMES = {"algebraic": "algeq", "ode": "deq", "recurrence": "rec"}


def sympy(problems: Sequence[Problem]) -> Iterator[str]:
    style, helpers = STYLES["sympy"], [_SYMPY_COEFFICIENT, _SYMPY_VALUE]
    if letters := _letters(problems, style):
        yield _SYMPY_HEAD.replace("Rational,", "Rational, cancel,") + _declared(letters, "symbols")
        helpers[1] = helpers[1].replace("Rational(", "(")
    else:
        yield _SYMPY_HEAD
    yield from _python(problems, style, helpers, "cancel({})" if letters else "{}")


def sage(problems: Sequence[Problem]) -> Iterator[str]:
    style, helpers = STYLES["sage"], [_SAGE_COEFFICIENT, _SAGE_VALUE]
    letters = _letters(problems, style)
    yield _SAGE_HEAD + (_declared(letters, "var") if letters else "")
    helpers = [helper.replace("QQ(", "SR(") if letters else helper for helper in helpers]
    yield from _python(problems, style, helpers, "({}).simplify_rational()" if letters else "{}")


def _letters(problems: Sequence[Problem], style: Style) -> list[str]:
    return list(problems[0].letters(style).values())


def _declared(letters: Sequence[str], function: str) -> str:
    return f'{", ".join(letters)} = {function}("{" ".join(letters)}")\n'


def _python(
    problems: Sequence[Problem], style: Style, helpers: Sequence[str], simplified: str
) -> Iterator[str]:
    for problem in problems:
        yield f"# {problem.heading}"
        yield f"{problem.kind} = {problem.equation._written(style)}"
        yield f"{problem.kind}_initial = [{problem.values(style)}]"
        if problem.is_determined:
            yield f"{problem.kind}_terms = lambda count: {_call(problem)}"
        yield ""
    series, sequence = (
        text.replace(_QUOTIENT, simplified.format(_QUOTIENT))
        for text in (_PYTHON_SERIES, _PYTHON_SEQUENCE)
    )
    yield from _needed(problems, [helpers[0], series], [helpers[1], sequence])


def pari(problems: Sequence[Problem]) -> Iterator[str]:
    """Each equation is a function: in gp, the derivative of an unknown F is 0."""
    yield "t = 't;"
    yield from (f'{x} = varlower("{x}");' for x in _letters(problems, STYLES["pari"]))
    for problem in problems:
        unknown = "a, n" if problem.kind == "recurrence" else "F"
        left = problem.equation._written(STYLES["pari"])
        yield f"\n\\\\ {problem.heading}"
        yield f"{problem.kind}({unknown}) = {left};"
        yield f"{problem.kind}_initial = [{problem.values(STYLES['pari'])}];"
        if problem.is_determined:
            yield f"{problem.kind}_terms(count) = {_call(problem)};"
    yield from _needed(problems, [_PARI_SERIES], [_PARI_SEQUENCE])


def _call(problem: Problem) -> str:
    given = f"{problem.kind}, {problem.kind}_initial"
    if problem.kind == "recurrence":
        return f"sequence_terms({given}, {problem.first}, {problem.equation.order}, count)"
    return f"series_terms({given}, {problem.lag}, count)"


def _needed(
    problems: Sequence[Problem], for_series: list[str], for_sequence: list[str]
) -> list[str]:
    kinds = {problem.kind for problem in problems if problem.is_determined}
    return for_series * bool(kinds - {"recurrence"}) + for_sequence * ("recurrence" in kinds)


def maple(problems: Sequence[Problem]) -> Iterator[str]:
    """As gfun takes them: `rectoproc(rec, a(n))`, `diffeqtorec(deq, F(t), a(n))`, and
    `algeqtodiffeq(algeq, F(t), algeq_initial)`, whose polynomial is in a bare F."""

    def derivative(order: int) -> str:
        return ("F", "D(F)")[order] if order < 2 else f"(D@@{order})(F)"

    style = STYLES["maple"]
    yield f"unassign({', '.join(map(repr, [*'Fatn', *_letters(problems, style)]))}):"
    for problem in problems:
        name = _MAPLE_NAMES[problem.kind]
        conditions = _conditions(problem, style, "a({}) = {}", "{}(0) = {}", derivative)
        yield f"# {problem.heading}"
        if problem.kind == "algebraic":
            yield f"{name} := {problem.equation._written(replace(style, series='F'))};"
            yield f"{name}_initial := {{{', '.join(conditions)}}};"
        else:
            stated = problem.for_every_index._written(style)
            yield f"{name} := {{{', '.join([stated, *conditions])}}};"


def mathematica(problems: Sequence[Problem]) -> Iterator[str]:
    def derivative(order: int) -> str:
        return f"Derivative[{order}][F]" if order else "F"

    style = STYLES["mathematica"]
    yield f"ClearAll[{', '.join([*'Fatn', *_letters(problems, style)])}];"
    for problem in problems:
        stated = problem.for_every_index._written(style)
        conditions = _conditions(problem, style, "a[{}] == {}", "{}[0] == {}", derivative)
        yield f"(* {problem.heading} *)"
        yield f"{problem.kind} = {{{', '.join([stated, *conditions])}}};"


def _conditions(
    problem: Problem, style: Style, on_term: str, on_series: str, derivative: Callable[[int], str]
) -> list[str]:
    """The k-th derivative at 0 is k! times the coefficient."""
    if problem.kind == "recurrence":
        return [
            on_term.format(n, problem.value(c, style))
            for n, c in enumerate(problem.initial, problem.first)
        ]
    return [
        on_series.format(derivative(k), problem.value(c and c * math.factorial(k), style))
        for k, c in enumerate(problem.initial)
    ]
