"""terms: the first terms, exactly or modulo a prime, or one far term."""

from dataclasses import replace

from flint import fmpq, fmpz

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.modular.primes import WORD_BITS
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.series import Field, Series
from guessprove.errors import InputError, NoProof, UnluckyPrime
from guessprove.finders import fast_terms
from guessprove.jobs.solve import stated
from guessprove.models.base import Model
from guessprove.models.formulas.model import Formula
from guessprove.models.theory import (
    ByOdes,
    Catalytic,
    Periodic,
    has_telescoper,
    known_as,
)
from guessprove.models.walks.model import NonnegativeWalk
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import recurrence_of, root_of, rows_of
from guessprove.reading.declarations import has_parameters
from guessprove.reading.library import Source
from guessprove.reading.models import read_model
from guessprove.results import Equation, Kind, Result
from guessprove.results.numbers import all_to_python
from guessprove.routes.budget import GLANCE, NEEDED, USUAL, Budget
from guessprove.routes.constant import constant_recurrence
from guessprove.routes.solver import Solver
from guessprove.routes.table import MANY_RESIDUES, RECURRENCE_FIRST

# So many terms are computed with no forecast.
_FEW = 8
# From here on, finding a recurrence first is quicker than expanding.
_MANY_EXACT = 2_000
_MANY_MODULAR = 5_000
# With more poles than this, a telescoper takes longer than it saves.
_MAX_POLES = 24
_MAX_MODULUS_BITS = 4_096


def first_terms(source: Source, count: int, modulus: int | None) -> Result:
    _require_prime(modulus)
    if count < 0:
        raise InputError("the number of terms must not be negative")
    limits.require(count, limits.TERMS, "the number of terms")
    if has_parameters(source.text):
        from guessprove.jobs import parametric

        return parametric.terms(source, 0, count, modulus)
    reading = read_model(source)
    model = reading.model
    recurrence = _instead_of_dear_terms(model, count)
    if modulus is None or not count:
        return replace(stated(reading, all_to_python(_exact(model, count))), modulus=modulus)
    limits.require_memory(0 if recurrence else model.memory(count), f"{count:,} terms")
    try:
        if modulus.bit_length() <= WORD_BITS:
            values = series.coefficients(_modular(model, count, Field(modulus), recurrence), count)
            return replace(stated(reading, tuple(map(int, values))), modulus=modulus)
    except UnluckyPrime:
        pass
    return replace(stated(reading, _reduced(_exact(model, count), modulus, 0)), modulus=modulus)


def far_term(source: Source, index: int, modulus: int | None) -> Result:
    _require_prime(modulus)
    if index < 0:
        raise InputError("the index must not be negative")
    limits.require(index, limits.MODULAR_INDEX if modulus else limits.FAR_INDEX, "the index")
    if has_parameters(source.text):
        from guessprove.jobs import parametric

        return parametric.terms(source, index, index + 1, modulus)
    reading = read_model(source)
    model = reading.model
    if (
        modulus
        and index > _MANY_EXACT
        and (residue := _by_powers(model, index, modulus)) is not None
    ):
        return replace(stated(reading, (residue,)), first_index=index, modulus=modulus)
    limits.require(
        index, limits.FAR_INDEX, "with no recurrence whose coefficients are constant, the index"
    )
    recurrence = _instead_of_dear_terms(model, index + 1)
    if recurrence is None and index > _MANY_EXACT // 10:
        recurrence = _recurrence(model, USUAL)
    if recurrence is None:
        value = model.terms(index + 1)[index]
    else:
        size = recurrence.order**2 * index * (recurrence.rows[-1](index).bit_length() + 8)
        limits.require_memory(size, f"the term a({index})")
        value = recurrence.far_term(model.terms(recurrence.seeds), index)
    terms = all_to_python([value]) if modulus is None else _reduced([value], modulus, index)
    return replace(stated(reading, terms), first_index=index, modulus=modulus)


def _by_powers(model: Model, index: int, modulus: int) -> int | None:
    try:
        recurrence = recurrence_of(constant_recurrence(Solver(model, Checker(), budget=USUAL)))
    except NoProof:
        return None
    if index < recurrence.seeds or recurrence.seeds > limits.SINGULAR_INDEX:
        return None
    return recurrence.far_residue(model.terms(recurrence.seeds), index, modulus)


def _require_prime(modulus: int | None) -> None:
    if modulus is not None:
        limits.require(modulus.bit_length(), _MAX_MODULUS_BITS, "the number of bits of the modulus")
        if modulus < 2 or not fmpz(modulus).is_probable_prime():
            raise InputError(f"the modulus must be a prime, and {modulus} is not")


def _reduced(values: list[fmpq], modulus: int, first: int) -> tuple[int, ...]:
    for n, value in enumerate(values, first):
        if value.q % modulus == 0:
            raise InputError(f"the denominator of a({n}) is divisible by {modulus}")
    return tuple(
        int(v.p % modulus) * pow(int(v.q % modulus), -1, modulus) % modulus for v in values
    )


def _proved(model: Model, kind: Kind, budget: Budget) -> Equation | None:
    try:
        return Solver(model, Checker(), budget=budget).proved(kind)
    except NoProof:
        return None


def _recurrence(model: Model, budget: Budget) -> Recurrence | None:
    equation = _proved(model, "recurrence", budget)
    recurrence = None if equation is None else recurrence_of(equation)
    return recurrence if recurrence and recurrence.seeds <= limits.SINGULAR_INDEX else None


def _instead_of_dear_terms(model: Model, count: int) -> Recurrence | None:
    """Once an equation is proved, the model's own terms come from it too."""
    if count <= _FEW or not (MANY_RESIDUES.holds(model) or isinstance(model, Formula | ByOdes)):
        return None
    if count <= max(model.cheap_terms, model.affordable_terms // 3):
        return None
    kind: Kind = "recurrence" if RECURRENCE_FIRST.holds(model) else "ode"
    found = _proved(model, kind, NEEDED if count > 2 * model.affordable_terms else USUAL)
    if found is None:
        return None
    return conversions.ode_to_recurrence(rows_of(found)) if kind == "ode" else recurrence_of(found)


def _exact(model: Model, count: int) -> list[fmpq]:
    model.require_room(count)
    recurrence = _recurrence(model, GLANCE) if count > _MANY_EXACT and _is_quick(model) else None
    if recurrence is None:
        return model.terms(count)
    return recurrence.unroll(model.terms(recurrence.seeds), count)


def _is_quick(model: Model) -> bool:
    return not model.is_dear and _poles(model) <= _MAX_POLES


def _poles(model: Model) -> int:
    if isinstance(model, NonnegativeWalk):
        return model.down + model.up
    period = known_as(Periodic, model).periods().rational if has_telescoper(model) else None
    return 0 if period is None else int(period.function.denominator.degrees()[0])


def _modular(model: Model, count: int, field: Field, recurrence: Recurrence | None) -> Series:
    """A small prime may divide a leading coefficient; the model's own expansion never divides."""
    if recurrence:
        seeds = list(map(field.scalar, model.terms(recurrence.seeds)))
        return field.collect(recurrence.unroll(seeds, count, field))
    if _MANY_MODULAR < count < field.prime and _is_quick(model):
        try:
            if isinstance(model, NonnegativeWalk):
                return fast_terms.walk_terms(model, count, field)
            if has_telescoper(model):
                return fast_terms.period_terms(known_as(Periodic, model).periods(), count, field)
            # Newton's iteration is ten times quicker on the polynomial than on the whole system.
            if isinstance(model, Catalytic) and (found := _proved(model, "algebraic", GLANCE)):
                return root_of(model, found).expand(count, field)
        except (UnluckyPrime, NoProof):
            pass
    return model.expand(count, field)
