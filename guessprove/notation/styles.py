"""How each output format spells the pieces of an equation."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from flint import fmpz

_GREEK = ("alpha", "beta", "gamma", "delta", "theta", "lambda", "mu", "nu", "rho", "sigma", "tau")
_SPARE_LETTERS = "qrspwzy"


def _index(shift: int) -> str:
    return f"n{shift:+d}" if shift else "n"


@dataclass(frozen=True)
class Style:
    """The fields that are strings are templates for `str.format`."""

    series: str = "F"
    variable: str = "t"
    index: str = "n"
    integer: Callable[[fmpz], str] = str
    fraction: str = "{}/{}"
    # Of two integers.
    exact: str = "{}/{}"
    power: str = "{}^{}"
    times: str = "*"
    plus: str = " + "
    minus: str = " - "
    negative: str = "-"
    group: str = "({})"
    equation: str = "{} = 0"
    # Parsers recurse on a sum, and give up at a few thousand terms. A longer one is bracketed.
    longest_sum: int | None = None
    derivative: Callable[[int], str] = lambda i: "F" + "'" * i if i <= 3 else f"diff(F, t, {i})"
    term: Callable[[int], str] = lambda shift: f"a({_index(shift)})"
    parameter: Callable[[str], str] = str
    # In a script, few names are sure to be free.
    is_script: bool = False


def _diff(template: str) -> Callable[[int], str]:
    return lambda order: template.format(order) if order else "F(t)"


def _python_integer(value: fmpz) -> str:
    """Python refuses a decimal literal of over 4,300 digits, but no hexadecimal one."""
    return str(value) if value.bit_length() <= 14_000 else hex(int(value))


def _latex_derivative(order: int) -> str:
    return "F" + "'" * order if order <= 3 else f"F^{{({order})}}"


def _latex_name(name: str) -> str:
    if name in _GREEK:
        return "\\" + name
    return name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"


def _mathml_derivative(order: int) -> str:
    mark = "<mo>" + "′" * order + "</mo>" if order <= 3 else f"<mtext>({order})</mtext>"
    return f"<msup><mi>F</mi>{mark}</msup>" if order else "<mi>F</mi>"


_MATHML_GROUP = '<mrow><mo stretchy="false">(</mo>{}<mo stretchy="false">)</mo></mrow>'


def _mathml_term(shift: int) -> str:
    offset = f"<mo>{'+' if shift > 0 else '−'}</mo><mn>{abs(shift)}</mn>" if shift else ""
    return "<mi>a</mi>" + _MATHML_GROUP.format("<mi>n</mi>" + offset)


TEXT = Style()
STYLES = {
    "text": TEXT,
    "latex": Style(
        power="{}^{{{}}}",
        fraction=r"\frac{{{}}}{{{}}}",
        exact=r"\frac{{{}}}{{{}}}",
        times=r"\,",
        group=r"\left({}\right)",
        derivative=_latex_derivative,
        term=lambda shift: f"a_{{{_index(shift)}}}",
        parameter=_latex_name,
    ),
    "sympy": Style(
        series="F(t)",
        integer=_python_integer,
        exact="Rational({}, {})",
        power="{}**{}",
        equation="Eq({}, 0)",
        longest_sum=200,
        derivative=_diff("F(t).diff(t, {})"),
        is_script=True,
    ),
    "sage": Style(
        series="F(t)",
        equation="{} == 0",
        longest_sum=200,
        derivative=_diff("diff(F(t), t, {})"),
        is_script=True,
    ),
    "maple": Style(series="F(t)", derivative=_diff("diff(F(t), t${})"), is_script=True),
    "mathematica": Style(
        series="F[t]",
        equation="{} == 0",
        derivative=lambda order: f"Derivative[{order}][F][t]" if order else "F[t]",
        term=lambda shift: f"a[{_index(shift)}]",
        is_script=True,
    ),
    "pari": Style(
        equation="{}",
        longest_sum=200,
        derivative=lambda i: f"derivn(F, {i}, t)" if i else "F",
        is_script=True,
    ),
    "oeis": Style(
        series="A(x)",
        variable="x",
        derivative=lambda order: "A" + "'" * order + "(x)",
    ),
    "mathml": Style(
        series="<mi>F</mi>",
        variable="<mi>t</mi>",
        index="<mi>n</mi>",
        integer=lambda value: f"<mn>{value!s}</mn>",
        power="<msup>{}<mn>{}</mn></msup>",
        times="<mo>&#x2062;</mo>",
        plus="<mo>+</mo>",
        minus="<mo>−</mo>",
        negative='<mo form="prefix">−</mo>',
        group=_MATHML_GROUP,
        equation="{}<mo>=</mo><mn>0</mn>",
        derivative=_mathml_derivative,
        term=_mathml_term,
        parameter="<mi>{}</mi>".format,
    ),
}


def renamed(style: Style, parameters: Sequence[str]) -> dict[str, str]:
    """Another letter for each parameter whose own would mean something else in this format."""
    spare = (letter for letter in _SPARE_LETTERS if letter not in parameters)
    return {
        name: next(spare)
        for name in parameters
        if name == style.variable or (style.is_script and not re.fullmatch("[b-z][0-9]*", name))
    }


def with_parameters(style: Style, parameters: Sequence[str]) -> Style:
    letters = renamed(style, parameters)
    return replace(style, parameter=lambda name: style.parameter(letters.get(name, name)))
