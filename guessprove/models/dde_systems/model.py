"""dde(equations, unknowns=[...], series=..., initial=[...]): the solution that starts so."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.polynomials.fractions import Fraction, in_context
from guessprove.algebra.series import QQ, Field, Series, fractional
from guessprove.errors import InputError, UnluckyPrime
from guessprove.evaluation.rational import Fractions
from guessprove.language import trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, FormulaError
from guessprove.models.arguments import listed, split_arguments
from guessprove.models.dde.values import unknown_names
from guessprove.models.dde_systems.form import Definition, normal_form
from guessprove.models.dde_systems.newton import Solution
from guessprove.models.dde_systems.origin import Irregular, Origin
from guessprove.models.theory import Catalytic
from guessprove.notation.plain import shortened

IN_U = Fractions.in_variables(["u"])
_PLANE = fmpz_mpoly_ctx.get(("t", "u"))
# A wrong value that was put in nearly always shows within so many terms.
_TRIAL_TERMS = 16


class CatalyticSystem(Catalytic):
    affordable_terms = 4_000

    def __init__(self, call: Call):
        super().__init__(call)
        equations, named = split_arguments(call, ["unknowns", "series", "initial", "at"])
        unknowns, initial = unknown_names(named.get("unknowns")), listed(named["initial"])
        if not 0 < len(unknowns) == len(equations) == len(initial) or "series" not in named:
            raise call.error("expected series=..., and an equation and an initial for each unknown")
        self.form = normal_form(Definition(unknowns, equations, named["series"], named.get("at")))
        try:
            self.solution = Solution(Origin(self.form, list(map(IN_U, initial))))
        except Irregular as reason:
            raise named["initial"].error(
                f"this is no regular solution at t = 0: {reason}"
            ) from None
        try_terms(self.solution)

    def expand(self, count: int, field: Field) -> Series:
        try:
            return wanted_series(self.solution, count, field)
        except FormulaError as fault:
            raise InputError(str(fault)) from None

    def memory(self, count: int) -> float:
        return 16.0 * count * (len(self.solution.start) ** 2 + 100)

    def whole_terms(self, count: int) -> list[Fraction]:
        """The coefficients of the first unknown, as fractions in (t, u) that are free of t."""
        form, origin = self.form, self.solution.origin
        if not origin.is_exact:
            raise InputError(
                "the coefficients of F(t,u) are not rational in u; ask for its derivatives at the"
                " point instead, as in series=Fu(t,0)"
            )
        size = sum(map(len, form.equations)) * form.order
        limits.require_memory(min(count, 10**9) ** 3 * size / 8, f"{count:,} terms of F(t,u)")
        t, u = map(Fraction.of, _PLANE.gens())
        tails = [[tail] for tail in origin.exact_tails(u)]
        values = self.solution.coordinates(count, QQ)
        products = fractional.Products(
            _PLANE, lambda i, n: tails[i][n] if i < form.size else t * 0 + values[i - form.size][n]
        )
        fractional.extend(products, form.equations, tails, count)
        top, bottom = map(products.terms, (form.whole[0].numerator, form.whole[0].denominator))
        total = sum((products.coefficient(top, n) * t**n for n in range(count)), t * 0)
        expansion = fractional.Expansion(total / sum((c * t**k for _, k, c in bottom), t * 0))
        return [expansion[n] for n in range(count)]

    def in_whole_series(self) -> list[fmpz_mpoly]:
        form = self.form
        variables = list(map(Fraction.of, form.series.context.gens()))
        tails = [
            y + (y - f) / f.derivative(i)
            for i, (y, f) in enumerate(zip(variables, form.whole, strict=False))
        ]
        images = [*tails, *variables[form.size :]]
        return [Fraction.of(p).substitute(images).numerator for p in form.equations]

    def along_line(self, slope: int, count: int) -> tuple[fmpq_poly, Series]:
        origin, definition = self.solution.origin, self.form.definition
        line = fmpq_poly([self.form.centres[0], slope])
        value = parse_formula(f"{definition.unknowns[0]}(t, {line[0]} + {slope}*t)")
        wider = normal_form(replace(definition, series=trees.placed(value, self.call.at)))
        jets = origin.initial if origin.is_exact else map(as_fraction, origin.jets(3 * wider.order))
        return line, wanted_series(Solution(Origin(wider, list(jets))), count, QQ)


def as_fraction(polynomial: fmpq_poly) -> Fraction:
    return Fraction.of(in_context(polynomial.numer(), IN_U.context)) / polynomial.denom()


def try_terms(solution: Solution) -> None:
    constraints = [constraint.polynomial for constraint in solution.form.constraints]
    wanted_series(solution, _TRIAL_TERMS if constraints else 1, QQ)
    if (late := max((int(p.degrees()[-2]) for p in constraints), default=0)) > _TRIAL_TERMS // 2:
        with suppress(UnluckyPrime):
            wanted_series(solution, late + _TRIAL_TERMS, Field(next(word_primes())))


def wanted_series(solution: Solution, count: int, field: Field) -> Series:
    """Raises FormulaError if these terms show that the equations have no solution."""
    form = solution.form
    pole = int(min(exponents[-2] for exponents in form.series.denominator.monoms()))
    top, bottom = (
        solution.value(p, count + pole, field)
        for p in (form.series.numerator, form.series.denominator)
    )
    for constraint in form.constraints:
        if not solution.value(constraint.polynomial, count + pole, field).is_zero():
            raise constraint.equation.error(
                f"there is no solution without a pole at u = {shortened(constraint.point)}: a"
                " numerator does not vanish there with its denominator. If a value was put in, it"
                " is not that of the solution"
            )
    if not top.truncate(pole).is_zero():
        raise form.definition.series.error("this series has a pole at t = 0")
    return series.divide(top.right_shift(pole), bottom.right_shift(pole), count)
