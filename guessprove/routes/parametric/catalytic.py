"""The polynomial of a catalytic equation and its certificate, from those at values."""

from functools import partial
from typing import Any

from flint import fmpq

from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import ONE, Point, Rows, T, Y
from guessprove.algebra.parametric.roots import Roots
from guessprove.algebra.polynomials import rows as over_q
from guessprove.errors import NoProof
from guessprove.finders import at_values
from guessprove.finders.certificates import find_certificate
from guessprove.finders.interpolation import Block, Values, interpolate
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.parametric.catalytic import FixedPoint
from guessprove.models.parametric.registry import strict_family
from guessprove.models.registry import strict_model
from guessprove.models.theory import known_as
from guessprove.results.decoding import Fields
from guessprove.results.numbers import table_to_text
from guessprove.results.parametric import functions, to_table
from guessprove.routes.catalytic import fixed_point_unknowns

_MOST_TERMS = 4_000


def _at(text: str, point: Point) -> tuple[over_q.Rows, Fields]:
    model = known_as(DiscreteDifferential, strict_model(strict_family(text).at(point)))
    rows = at_values.guessed(
        "algebraic", partial(at_values.expanded, text, _MOST_TERMS), point
    ).rows
    unknowns, form = fixed_point_unknowns(model)
    return rows, Fields(find_certificate(unknowns, rows, 0, _MOST_TERMS) | form, "the certificate")


def _blocks(text: str, point: Point) -> list[Block]:
    rows, found = _at(text, point)
    generator = at_values.block_of(over_q.from_table(found.table("generator")))
    pairs = (
        [over_q.from_table(one.table(key)) for key in ("numerator", "denominator")]
        for one in found.objects("coordinates")
    )
    quotients = (at_values.quotient_block(top, bottom, generator) for top, bottom in pairs)
    return [at_values.block_of(rows), generator, *quotients]


def certificate(family: FixedPoint, most: int) -> tuple[Rows, dict[str, Any]]:
    values = Values(len(family.parameters), are_whole=True)
    polynomial, generator, *quotients = interpolate(partial(_blocks, family.text), values, most)

    def text(rows: Rows) -> list[list[str]]:
        return table_to_text(to_table(rows, T, family.parameters))

    # Far from the other values, and so from the unlucky ones.
    point = tuple(value + 1_000 for value in values[0])
    sample, rows = _at(family.text, point)[1], at_values.rows_from(generator, T)
    root = _root(rows, point, sample.rationals("generator_terms"))
    pairs = (at_values.quotient_from(quotient, generator, T) for quotient in quotients)
    return ring.primitive(at_values.rows_from(polynomial, T)), {
        "generator": text(rows),
        "generator_terms": list(map(str, functions(root.first, family.parameters))),
        "coordinates": [
            {"numerator": text(top), "denominator": text(bottom)} for top, bottom in pairs
        ],
        "form": sample.get("form", str),
    }


def _root(rows: Rows, point: Point, terms: list[fmpq]) -> Roots:
    for root in Roots.starting(ring.joined(rows, Y)).each():
        if all(ring.specialised(root.series[k], point) == ONE * c for k, c in enumerate(terms)):
            return root
    raise NoProof("the roots at values of the parameters do not come from one root")
