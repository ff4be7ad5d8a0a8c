"""Proof of the differential equation of a constant term, from a first-order system.

Let Y_1, ..., Y_b be symbols: constant terms of monomials over powers of the factors of the
denominator (`algebra/integrals/`). A relation is a sum of symbols that is zero, by integration by
parts. Take as left sides the series itself, and t d/dt of each Y_j.

Theorem. Suppose that for each left side, as an identity of formal sums of symbols over Z[t],

    denominator * left side = the sum of row_j Y_j + the sum of multiplier_r relation_r.

Then the series is a combination of the Y_j, which satisfy a first-order system. An operator that
makes this combination vanish formally annihilates the series, and a right factor of it does too
if it fits the first terms (`differential.py`).
"""

from collections import defaultdict
from functools import partial

from flint import fmpz_poly

from guessprove import limits
from guessprove.algebra.integrals.integrand import Integrand, rational_residue
from guessprove.algebra.integrals.systems import System
from guessprove.algebra.operators import conversions
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows, from_table
from guessprove.engine.parallel import Mapper
from guessprove.models.base import Model
from guessprove.models.theory import Integral, known_as
from guessprove.proofs.common import details, require, rows_of
from guessprove.proofs.differential import check_right_factor
from guessprove.results import Equation
from guessprove.results.decoding import Fields

# The polynomial in t that multiplies each symbol.
Combination = dict[tuple[int, ...], fmpz_poly]

_MAX_SYMMETRIES = 2_500


def check(model: Model, equation: Equation) -> None:
    integrands, chosen = (
        known_as(Integral, model).integrands(),
        details(equation).optional("integrand", int) or 0,
    )
    require(0 <= chosen < len(integrands), "the model has no such integrand")
    function, stride = integrands[chosen]()
    telescoper = verified_operator(function, details(equation))
    check_right_factor(model, conversions.deflate_ode(telescoper, stride), rows_of(equation))


def verified_operator(function: Fraction, proof: Fields) -> Rows:
    """The proof's `telescoper`, once it is shown to annihilate the residue of the function."""
    from guessprove.algebra.integrals.relations import Relations
    from guessprove.algebra.integrals.symmetries import Symmetries

    # 1. Some residues may be taken first, if they are rational.
    for (position,) in proof.integer_rows("residues", 1, limits.VARIABLES):
        function = rational_residue(function, position)
    integrand = Integrand.of(function)
    n = integrand.variables

    # 2. Each symmetry keeps the denominator and its expansion.
    entries = proof.integer_rows("symmetries", (n + 1) ** 2, _MAX_SYMMETRIES)
    matrices = [[g[i : i + n + 1] for i in range(0, len(g), n + 1)] for g in entries]
    relations = Relations(integrand, Symmetries(integrand, matrices))

    # 3. The relations are of the kinds that hold.
    basis = proof.integer_rows("basis", relations.size, limits.SYSTEM_DIMENSION)
    used = proof.integer_rows("relations", relations.size + 1, limits.SYSTEM_SYMBOLS)
    kinds = {row[-1] for row in used}
    require(kinds <= set(range(relations.size)) - {n}, "a relation is of an unknown kind")
    wanted = [(symbol, n) for symbol in basis] + [(row[:-1], row[-1]) for row in used]
    sums = [relations.of_integrand(), *relations.sums(wanted), *({symbol: 1} for symbol in basis)]
    combinations = _in_powers_of_t(sums, n)
    left_sides, right = combinations[: len(basis) + 1], combinations[len(basis) + 1 :]

    # 4. There is an identity for each left side, with a nonzero denominator, and it holds.
    identities = proof.objects("identities")
    require(len(identities) == len(left_sides), "each symbol of the basis needs one identity")
    rows = [_padded(identity, "row", len(basis)) for identity in identities]
    denominators = [_padded(identity, "denominator", 1)[0] for identity in identities]
    require(all(denominators), "a denominator is zero")
    holds = partial(_holds, identities, left_sides, right, denominators, rows)
    with Mapper(holds, "identities", len(identities)) as mapper:
        require(all(mapper.map(range(len(identities)))), "an identity of the system does not hold")

    # 5. By the system, the operator annihilates the series.
    series, *slopes = zip(rows, denominators, strict=True)
    system = System((series[0], series[1] * integrand.divisor), slopes)
    operator = from_table(proof.table("telescoper"))
    require(0 < len(operator) <= 2 * len(basis) + 1, "the telescoper is zero, or needlessly long")
    require(system.is_annihilated_by(operator), "the operator does not follow from the system")
    return operator


def _holds(
    identities: list[Fields],
    left_sides: list[Combination],
    right: list[Combination],
    denominators: Rows,
    rows: list[Rows],
    k: int,
) -> bool:
    multipliers = _padded(identities[k], "multipliers", len(right) - len(rows[k]))
    total = defaultdict(fmpz_poly, {s: c * denominators[k] for s, c in left_sides[k].items()})
    for multiplier, combination in zip(multipliers + rows[k], right, strict=True):
        for symbol, c in combination.items() if multiplier else ():
            total[symbol] -= multiplier * c
    return not any(total.values())


def _padded(identity: Fields, key: str, count: int) -> Rows:
    found = from_table(identity.table(key))
    require(len(found) <= count, f"an identity has too many entries in its {key}")
    return found + [fmpz_poly()] * (count - len(found))


def _in_powers_of_t(sums: list[dict[tuple[int, ...], int]], n: int) -> list[Combination]:
    """All times one power of t, so that none is negative."""
    powers = [symbol[n] for total in sums for symbol in total]
    lowest = min(powers, default=0)
    size = len(powers) * (max(powers, default=0) - lowest)
    limits.require(size, 10 * limits.COEFFICIENTS, "the size of the relations")
    combinations: list[Combination] = [defaultdict(fmpz_poly) for _ in sums]
    for combination, total in zip(combinations, sums, strict=True):
        for symbol, c in total.items():
            term = fmpz_poly([c]).left_shift(symbol[n] - lowest)
            combination[symbol[:n] + symbol[n + 1 :]] += term
    return combinations
