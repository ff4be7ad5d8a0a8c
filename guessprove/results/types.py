"""What the commands return."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from guessprove.algebra.polynomials.rows import Table, from_table, to_plane
from guessprove.errors import InputError
from guessprove.notation import equations, exchange
from guessprove.notation.styles import STYLES, Style
from guessprove.results.asymptotics import Estimate
from guessprove.results.numbers import Rational, fields_repr, table_to_text, to_text

FORMAT = 1

Kind = Literal["algebraic", "ode", "recurrence"]
Verdict = Literal["proved", "refuted", "undecided"]
KINDS: tuple[Kind, ...] = ("algebraic", "ode", "recurrence")
NAMES = {
    "algebraic": "algebraic equation",
    "ode": "differential equation",
    "recurrence": "recurrence",
}

# An equation with more digits than this is summarised where it is displayed.
READABLE_DIGITS = 900


@dataclass(frozen=True)
class Proof:
    """`details` is JSON data for the method's checker. `premise` is an equation it builds on.

    `parts` are the equations of the models that this one is made of.
    """

    method: str
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    premise: Equation | None = field(default=None, repr=False)
    parts: tuple[Equation, ...] = field(default=(), repr=False)

    def _data(self) -> dict[str, Any]:
        premise = {} if self.premise is None else {"premise": self.premise._data()}
        parts = {"parts": [part._data() for part in self.parts]} if self.parts else {}
        return {"method": self.method, **self.details, **premise, **parts}


@dataclass(frozen=True)
class Equation:
    """`coefficients[i][j]` multiplies F^i t^j, t^j times the i-th derivative, or n^j a(n+i).

    A recurrence holds for every n >= `start`. A conjecture says why it is not proved in `reason`,
    and how many terms confirmed it beyond those that determined it in `spare_terms`. An equation
    for another sequence of a claim has the name of that `sequence`.
    """

    kind: Kind
    status: Literal["proved", "conjectured"]
    coefficients: Table = field(repr=False)
    start: int | None = None
    proof: Proof | None = None
    spare_terms: int | None = None
    reason: str | None = None
    sequence: str | None = None

    @property
    def order(self) -> int:
        """The order, or the degree in F."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        """The degree in t, or in n."""
        return max(map(len, self.coefficients)) - 1

    def format(self, style: str = "text") -> str:
        """In text, latex, mathml, sympy, sage, maple, mathematica, pari or oeis notation."""
        if style not in STYLES:
            raise InputError(f"unknown format '{style}'; choose from {', '.join(STYLES)}")
        if style == "pari" and self.kind == "ode":
            # In gp the derivatives of an unknown F would silently be 0.
            written = self._written(STYLES[style])
            return f"""if(F === 'F, error("set F to a series in t first"), {written})"""
        if style != "oeis":
            return self._written(STYLES[style])
        prefix = "" if self.status == "proved" else "Conjecture: "
        if self.start is None:
            return f"{prefix}G.f. A(x) satisfies: {self._written(STYLES[style])}."
        written = self._written(STYLES[style], -self.order)
        return f"{prefix}D-finite with recurrence: {written} for n >= {self.start + self.order}."

    def to_sympy(self) -> Any:
        """A `sympy.Eq` in F(t) and t, or in a(n) and n."""
        return exchange.to_sympy(self.kind, self.coefficients)

    def __str__(self) -> str:
        return self.format() + ("" if self.start is None else f" for n >= {self.start}")

    def _summands(self, style: Style, shift: int = 0) -> list[equations.Signed]:
        return equations.summands(self.kind, from_table(self.coefficients), style, shift)

    def _written(self, style: Style, shift: int = 0) -> str:
        return style.equation.format(equations.joined(self._summands(style, shift), style))

    def _digits(self) -> tuple[int, int]:
        return equations.digits(from_table(self.coefficients))

    def _summary(self) -> str | None:
        """What stands for the equation where it is too large to read."""
        largest, total = self._digits()
        return f"coefficients of up to {largest:,} digits" if total > READABLE_DIGITS else None

    def _shape(self) -> str:
        return equations.shape(self.kind, self.order, self.degree)

    def _math(self) -> str:
        """One <math> for each summand, so that a browser can break the line between them."""
        style = STYLES["mathml"]
        first, *rest = self._summands(style)
        parts = [
            first[1],
            *(f'<mo form="infix">{"−" if minus else "+"}</mo>{text}' for minus, text in rest),
        ]
        parts[-1] = style.equation.format(parts[-1])
        since = "" if self.start is None else f" &nbsp; for <i>n</i> ≥ {self.start}"
        return "<wbr>".join(f"<math>{part}</math>" for part in parts) + since

    def _repr_html_(self) -> str:
        return (
            f"<p><b>{self.kind}</b>, {self.status}, of"
            f" {self._shape()}:<br>{self._summary() or self._math()}</p>"
        )

    def _data(self) -> dict[str, Any]:
        optional = {
            "from": self.start,
            "proof": self.proof and self.proof._data(),
            "spare_terms": self.spare_terms,
            "reason": self.reason,
            "sequence": self.sequence,
        }
        data = {
            "kind": self.kind,
            "status": self.status,
            "coefficients": table_to_text(self.coefficients),
        }
        return data | {key: value for key, value in optional.items() if value is not None}


@dataclass(frozen=True)
class ClosedForm:
    """A proved formula for F or a(n), written as a claim."""

    claim: str


@dataclass(frozen=True)
class WholeSeries:
    """The proved minimal polynomial of F(t,u): `coefficients[i][j][k]` multiplies F^i t^j u^k."""

    coefficients: tuple[Table, ...] = field(repr=False)
    premise: Equation = field(repr=False)

    def __str__(self) -> str:
        parts = [
            (
                False,
                f"({equations.multivariate(to_plane(from_table(table)), 'tu')})"
                + ("" if i == 0 else "*F" if i == 1 else f"*F^{i}"),
            )
            for i, table in enumerate(self.coefficients)
            if table
        ]
        return equations.joined(reversed(parts), STYLES["text"]) + " = 0"

    def _data(self) -> dict[str, Any]:
        rows = [{"coefficients": table_to_text(table)} for table in self.coefficients]
        return {"powers": rows, "premise": self.premise._data()}


@dataclass(frozen=True)
class Asymptotics:
    """An estimate for each residue class, with so many `terms`, and `digits` of a constant.

    `singularities` are the dominant ones, by their real and imaginary parts. The proved estimates
    rest on the result's equations, and on the `premises`; `by_polynomial` says on which kind.
    """

    estimates: tuple[Estimate, ...]
    terms: int
    digits: int
    singularities: tuple[tuple[str, str], ...] = ()
    transcendental: bool = False
    by_polynomial: bool = False
    premises: tuple[Equation, ...] = field(default=(), repr=False)

    @property
    def is_proved(self) -> bool:
        """On every class."""
        return sum(Fraction(1, e.modulus) for e in self.estimates if e.status == "proved") == 1

    def __str__(self) -> str:
        return "; ".join(map(str, self.estimates))

    def _data(self) -> dict[str, Any]:
        return vars(self) | {
            "estimates": [estimate._data() for estimate in self.estimates],
            "premises": [premise._data() for premise in self.premises],
        }


@dataclass(frozen=True)
class Decision:
    """The outcome of `prove`. `values` are the two sides at `first_failure`.

    `claim` is as it was typed. The verdict is about `reading`, which is in the strict language.
    For a(n) ~ f(n), the constants were compared to so many `digits`; where only their equality is
    open, `certified_digits` of them provably agree. With parameters, `values` are those `at`
    a value of each.
    """

    claim: str
    offset: int
    reading: str
    verdict: Verdict
    holds_from: int | None = None
    first_failure: int | None = None
    values: tuple[Rational, Rational] | None = None
    checked_terms: int = 0
    reason: str | None = None
    other_equations: tuple[Equation, ...] = ()
    digits: int | None = None
    certified_digits: int | None = None
    at: tuple[Rational, ...] = ()

    def __repr__(self) -> str:
        return fields_repr(self)

    def _data(self) -> dict[str, Any]:
        own = {k: v for k, v in vars(self).items() if self.digits or "digits" not in k}
        if own.pop("at"):
            own["at"] = list(map(to_text, self.at))
        return own | {
            "values": self.values and list(map(to_text, self.values)),
            "other_equations": [equation._data() for equation in self.other_equations],
        }


@dataclass(frozen=True)
class Result:
    """`terms[k]` is a(first_index + k), modulo `modulus` if there is one. A guess has no model.

    It is not `complete` if a time limit or Ctrl-C cut the work short. `model` is as it was typed;
    all that is proved is about `strict_model`. `reading_notes` say how the input was read.

    With `parameters`, each term and coefficient is a `RationalFunction`. All then holds identically
    in them, and at every value at which none of the `excluded` formulas is zero.
    """

    model: str | None
    terms: tuple[Rational, ...] = field(repr=False)
    equations: tuple[Equation, ...] = ()
    decision: Decision | None = None
    closed_forms: tuple[ClosedForm, ...] = ()
    notes: tuple[str, ...] = ()
    first_index: int = 0
    modulus: int | None = None
    complete: bool = True
    whole_series: WholeSeries | None = None
    strict_model: str | None = None
    reading_notes: tuple[str, ...] = ()
    asymptotics: Asymptotics | None = None
    parameters: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()

    @property
    def verdict(self) -> Verdict | None:
        return self.decision.verdict if self.decision else None

    def equation(self, kind: Kind) -> Equation | None:
        return next((equation for equation in self.equations if equation.kind == kind), None)

    def to_sympy(self) -> dict[str, Any]:
        """The equations, by kind."""
        return {equation.kind: equation.to_sympy() for equation in self.equations}

    def to_json(self) -> str:
        return json.dumps(self._data())

    def _data(self) -> dict[str, Any]:
        optional = {
            "strict_model": self.strict_model,
            "parameters": list(self.parameters),
            "excluded": list(self.excluded),
            "reading_notes": list(self.reading_notes),
            "closed_forms": [vars(form) for form in self.closed_forms],
            "whole_series": self.whole_series and self.whole_series._data(),
            "asymptotics": self.asymptotics and self.asymptotics._data(),
            "notes": list(self.notes),
            "first_index": self.first_index,
            "modulus": self.modulus and to_text(self.modulus),
        }
        return (
            {"format": FORMAT, "model": self.model, "terms": list(map(to_text, self.terms))}
            | {"equations": [equation._data() for equation in self.equations]}
            | (self.decision._data() if self.decision else {})
            | {key: value for key, value in optional.items() if value}
            | ({} if self.complete else {"complete": False})
        )

    def _repr_html_(self) -> str:
        terms = ", ".join(
            text[:40] + "…" * (len(text) > 40) for text in map(to_text, self.terms[:10])
        )
        lines = [
            self.strict_model or self.model or "",
            terms + ", …",
            *(form.claim for form in self.closed_forms),
            *(f"{e.status}: {e}" for e in (self.asymptotics.estimates if self.asymptotics else ())),
        ]
        if self.decision:
            lines.append(f"{self.decision.verdict}: {self.decision.reading}")
        plain = [f"<p><code>{html.escape(line)}</code></p>" for line in lines if line]
        notes = [f"<p>{html.escape(note)}</p>" for note in (*self.reading_notes, *self.notes)]
        return "".join([*plain, *(equation._repr_html_() for equation in self.equations), *notes])


@dataclass(frozen=True)
class Telescoper:
    """An operator L in `parameter` such that L(function) is the derivative of g in `variable`.

    With L = sum of c_k D^k, g is the sum over j <= k of c_k D^(k-j) `parts[j]`. It is written
    as one fraction in `certificate` only on request, since that is far larger. In several
    variables, L(function) is a sum of derivatives, and the certificate is `system`.
    """

    function: str
    variable: str
    parameter: str
    coefficients: Table = field(repr=False)
    parts: tuple[str, ...] = field(repr=False)
    certificate: str | None = field(default=None, repr=False)
    system: Mapping[str, Any] | None = field(default=None, repr=False, hash=False)

    def to_json(self) -> str:
        fields = {"format": FORMAT, **vars(self), "coefficients": table_to_text(self.coefficients)}
        return json.dumps({k: v for k, v in fields.items() if k != "system" or v is not None})
