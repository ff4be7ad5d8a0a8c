"""A list of terms that are rational functions of some parameters."""

import re

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.errors import InputError
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.reading.files import without_comments
from guessprove.reading.formulas import parse_alone
from guessprove.results.decoding import PARAMETER
from guessprove.results.parametric import RationalFunction, functions

# With letters in fewer terms, they are more likely a slip.
_LEAST_WITH_LETTERS = 3


def read_terms(text: str) -> tuple[RationalFunction, ...] | None:
    """None unless every item is such a function. The variables t and n are renamed."""
    listed = re.sub(r"(?:\.\.\.+|…)?[\s.;]*$", "", without_comments(text).strip().strip("[]{}"))
    items = re.split("," if "," in listed else "\n", listed.rstrip(", \n"))
    if len(items) > limits.PARAMETRIC_TERMS or not all(item.strip() for item in items):
        return None
    try:
        with syntax.located(text):
            nodes = [parse_alone(item.strip()) for item in items]
            used = [syntax.names(node) for node in nodes]
            typed = sorted({name for names in used for name in names})
            if sum(map(bool, used)) < _LEAST_WITH_LETTERS or any(len(x) > 2 for x in typed):
                return None
            spare = (letter for letter in "qrspwy" if letter not in typed)
            names = [name if PARAMETER.fullmatch(name) else next(spare) for name in typed]
            if len(names) > limits.PARAMETERS:
                return None
            values = list(map(Fractions(ring.RING, ring.named(typed)), nodes))
    except InputError:
        return None
    return functions(values, names)
