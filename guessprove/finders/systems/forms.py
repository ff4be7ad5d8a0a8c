"""Which residues to take first. Each leaves one variable less, but may spoil a symmetry."""

from dataclasses import dataclass

from guessprove.algebra.integrals.integrand import Integrand, has_rational_residue, rational_residue
from guessprove.algebra.integrals.relations import Relations
from guessprove.algebra.integrals.symmetry_search import find_symmetries
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.finders.systems.levels import Levels

# Levels are built up to this many symbols, and their growth is extrapolated from there.
_COUNTED = 400


@dataclass(frozen=True)
class Form:
    """The integrand after the residues at these positions, with about so many symbols to come."""

    residues: tuple[int, ...]
    function: Fraction
    relations: Relations
    symbols: float

    @staticmethod
    def of(function: Fraction, residues: tuple[int, ...] = ()) -> "Form":
        integrand = Integrand.of(function)
        relations = Relations(integrand, find_symmetries(integrand))
        levels, top = Levels(relations), integrand.variables + 1
        while len(levels.levels) < top and levels.count < _COUNTED:
            levels.extend()
        growth = ((top + 1) / (len(levels.levels) + 1)) ** (relations.size - 1)
        return Form(residues, function, relations, levels.count * growth)


def smallest_form(function: Fraction) -> Form:
    """The best on one path, which takes the most promising residue at each step."""
    forms = [Form.of(function)]
    while (last := forms[-1]).relations.integrand.variables > 1 and last.symbols > _COUNTED // 4:
        following = [
            Form.of(rational_residue(last.function, position), (*last.residues, position))
            for position in range(last.relations.integrand.variables)
            if has_rational_residue(last.function, position)
        ]
        if not following:
            break
        forms.append(min(following, key=lambda form: form.symbols))
    return min(forms, key=lambda form: form.symbols)
