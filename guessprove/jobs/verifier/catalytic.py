"""Catalytic equations as they are written, and the certificates of their symmetric systems."""

from collections.abc import Sequence

from guessprove.algebra.polynomials.rows import from_table
from guessprove.jobs.verifier.formulas import Rational, WithCalls
from guessprove.jobs.verifier.script import table, vector
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import listed, split_arguments
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde.normal_form import taylor_count
from guessprove.models.dde.values import derivative_of
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.notation import equations
from guessprove.results.decoding import Fields

_IN_T = Rational({"t": "t"})


def _writer(unknowns: Sequence[str], point: Node | None) -> WithCalls:
    def call(node: Node, write: WithCalls) -> str | None:
        if found := derivative_of(node, unknowns):
            whole, where = f"F[{found[0] + 1}]", node.children[1]
            return whole if str(where) == "u" else f"at({whole}, {_IN_T(where)}, {found[1]})"
        if isinstance(node, Call) and node.name == "Delta" and point is not None:
            return f"Delta({write(node.children[0])}, {_IN_T(point)})"
        return None

    return WithCalls({"t": "t", "u": "u"}, call)


def _opening(size: int, points: Sequence[str], proof: Fields) -> str:
    coordinates = (
        [table(from_table(x.table("numerator"))), f"{table(from_table(x.table('denominator')))}[1]"]
        for x in proof.objects("coordinates")
    )
    return (
        f"my(points = {vector(points)}, [F, z] = unknowns({size}, points));\n"
        f"    my(G = plane({table(from_table(proof.table('generator')))}));\n"
        f"    my(start = {vector(proof.rationals('generator_terms'))}, c = coordinates(G,"
        f" {vector(coordinates)}))"
    )


def by_certificate(model: DiscreteDifferential, proof: Fields) -> list[str]:
    """Commands that leave the series in `x`, as a function of a root of G."""
    (formula,), named = split_arguments(model.call, ["at", "derivative"])
    point, order = _IN_T(named["at"]), max(taylor_count(formula), model.equation.order)
    residual = _writer(["F"], named["at"])(syntax.residual(formula))
    gives_whole = int(proof.choice("form", ("series", "difference")) == "series")
    return [
        _opening(1, [point] * order, proof),
        f"my(e = {residual})",
        (
            f"my(x = {model.derivative}! * by_fixed_point(subst(e, u, u + {point}), z, G, start, c,"
            f" {gives_whole})[{model.derivative + 1}])"
        ),
    ]


def by_matrix_certificate(model: CatalyticSystem, proof: Fields) -> list[str]:
    form, stated = model.form, model.form.definition
    write = _writer(stated.unknowns, stated.at)
    initial = map(
        Rational({"u": "u"}), listed(split_arguments(model.call, ["initial"])[1]["initial"])
    )
    put_in = (
        [list(stated.equations).index(x.equation) + 1, _IN_T(x.point)] for x in form.constraints
    )
    return [
        _opening(form.size, [equations.fraction(point, "t") for point in form.points], proof),
        f"my(E = {vector(write(syntax.residual(equation)) for equation in stated.equations)})",
        (
            f"my(values = by_regular_system(E, z, points, {vector(initial)}, {vector(put_in)}, G,"
            " start, c))"
        ),
        f"my(x = substvec({write(stated.series)}, z, values))",
    ]
