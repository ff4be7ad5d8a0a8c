"""Proof of the polynomial of a regular system of catalytic equations.

Theorem (`models/dde_systems/symmetric.py`). The symmetric system has exactly one solution in power
series that starts at the regular solution, and it holds the values of the unknowns at the points.

So power series that start there and solve the system are that solution. Where a value was put in,
the equations as written are the regular ones and their constraints, so those must vanish too.
"""

from guessprove.algebra.algebraic.localised import Localised
from guessprove.errors import Rejected
from guessprove.models.base import Model
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.dde_systems.symmetric import Symmetric
from guessprove.models.theory import known_as
from guessprove.proofs.common import details, require
from guessprove.proofs.coordinates import Coordinates
from guessprove.results import Equation


def check(model: Model, equation: Equation) -> None:
    # 1. The solution at t = 0 is regular, and the Jacobian invertible: reading has verified both.
    if not isinstance(model, CatalyticSystem):
        raise Rejected("this proof is for a regular system of catalytic equations")
    form, start = model.form, model.solution.start

    # 2. The coordinates are power series, and start at that solution.
    coordinates = Coordinates(details(equation))
    require(len(coordinates) == len(start), f"the certificate needs {len(start)} coordinates")
    first = [c[0] for c in coordinates.expanded(1)]
    require(first == start, "the coordinates are those of another solution at t = 0")

    # 3. They solve the system exactly, in the function field of G.
    coordinates.require_zeros(model, _identities, form.size + 1, sum(map(len, form.equations)))

    # 4. The constraints vanish at them.
    system, exact, ring = Symmetric(form, coordinates.embed), coordinates.exact, coordinates.ring
    for constraint in form.constraints:
        value = system.in_values(constraint.polynomial, exact, ring)
        require(value.is_zero(), "a value that was put in is not that of the solution")

    # 5. The polynomial vanishes at the series, and is irreducible.
    parts = form.series.numerator, form.series.denominator
    coordinates.require_root(equation, *(system.in_values(part, exact, ring) for part in parts))


def _identities(model: Model, coordinates: Coordinates, index: int) -> list[Localised]:
    system = Symmetric(known_as(CatalyticSystem, model).form, coordinates.embed)
    return system.identities(index, coordinates.exact, coordinates.ring)
