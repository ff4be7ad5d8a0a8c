"""Power series.

A *series* is a FLINT polynomial over Q or modulo a prime, with its precision passed beside it.
"""

from guessprove.algebra.series.arithmetic import (
    QQ,
    Field,
    Number,
    Series,
    coefficients,
    divide,
    doublings,
    evaluate,
    exact,
    exp,
    field_of,
    integral,
    inverse,
    multiply,
    power,
    root,
    section,
    valuation,
)

__all__ = [
    "QQ",
    "Field",
    "Number",
    "Series",
    "coefficients",
    "divide",
    "doublings",
    "evaluate",
    "exact",
    "exp",
    "field_of",
    "integral",
    "inverse",
    "multiply",
    "power",
    "root",
    "section",
    "valuation",
]
