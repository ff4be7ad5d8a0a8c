"""The growth of the terms, as a result states it: each number is a strict formula."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

_DECIMAL = r"[0-9]+\.[0-9]+(?:\*10\^(?:[0-9]+|\(-[0-9]+\)))?"
DECIMALS = re.compile(rf"-?{_DECIMAL}(?: [-+] {_DECIMAL}\*I)?")


class Term(NamedTuple):
    """constant * rate^n * n^power * log(n)^log. A decimal is right to its last place."""

    constant: str
    rate: str
    power: str
    log: int


@dataclass(frozen=True)
class Estimate:
    """a(modulus n + residue) is n!^factorial * exp(exponent) * (the terms + o(the last one)).

    With no terms it is 0 for all large n. `likely_constant` is a conjecture for the first constant.
    """

    status: Literal["proved", "conjectured"]
    modulus: int
    residue: int
    terms: tuple[Term, ...]
    factorial: str = "0"
    exponent: str = "0"
    likely_constant: str | None = None
    reason: str | None = None

    @property
    def oscillates(self) -> bool:
        return len({term.rate for term in self.terms}) > 1

    @property
    def index(self) -> str:
        step = "n" if self.modulus == 1 else f"{self.modulus}*n"
        return f"{step} + {self.residue}" if self.residue else step

    @property
    def formula(self) -> str:
        common = _power("n!", self.factorial) + [f"exp({self.exponent})"] * (self.exponent != "0")
        if len(self.terms) < 2:
            return _product(self.terms[0], common) if self.terms else "0"
        parts = [_product(t if self.oscillates else t._replace(rate="1"), []) for t in self.terms]
        total = " + ".join(parts).replace("+ -", "- ")
        common += [] if self.oscillates else _power(self.terms[0].rate, "n")
        return "*".join([*common, f"({total})"]) if common else total

    @property
    def remainder(self) -> str:
        """The size of the last term."""
        last = self.terms[-1]
        return Estimate(
            "proved", 1, 0, (last._replace(constant="1", rate=f"abs({last.rate})"),), self.factorial
        ).formula

    def __str__(self) -> str:
        if not self.terms:
            return f"a({self.index}) = 0 for large n"
        if self.oscillates:
            return f"a({self.index}) = {self.formula} + o({self.remainder})"
        return f"a({self.index}) ~ {self.formula}"

    def _data(self) -> dict[str, Any]:
        fields = vars(self) | {"terms": [term._asdict() for term in self.terms], "text": str(self)}
        return {key: value for key, value in fields.items() if value is not None}


def _outside(text: str) -> str:
    """With all that is in brackets blanked out."""
    while (plain := re.sub(r"\([^()]*\)", lambda found: "#" * len(found[0]), text)) != text:
        text = plain
    return text


def _power(base: str, exponent: str) -> list[str]:
    if exponent == "0" or base == "1":
        return []
    below, above = (f"({x})" if re.search("[-+*/^]", _outside(x)) else x for x in (base, exponent))
    return [
        f"sqrt({base})" if exponent == "1/2" else below if exponent == "1" else f"{below}^{above}"
    ]


def _parts(constant: str) -> tuple[str, list[str]]:
    """Its numerator, and its denominator as a factor."""
    if re.search("[-+]", _outside(constant)[1:]):
        return f"({constant})", []
    found = re.fullmatch("([^/]*)/[^*/]*", _outside(constant))
    if found is None:
        return constant, []
    top, bottom = constant[: found.end(1)], constant[found.end(1) + 1 :]
    is_product = set(_outside(bottom)) == {"#"} and re.fullmatch(
        "[^-+/()]*", _outside(bottom[1:-1])
    )
    return top, [bottom[1:-1] if is_product else bottom]


def _product(term: Term, common: list[str]) -> str:
    inverse = re.fullmatch("-([0-9/]+)", term.power)
    first, below = _parts(term.constant)
    factors = [
        first,
        *common,
        *_power(term.rate, "n"),
        *_power("n", "0" if inverse else term.power),
    ]
    top = re.sub(r"^(-?)1\*", r"\1", "*".join(factors + _power("log(n)", str(term.log))))
    bottom = "*".join(below + _power("n", inverse[1] if inverse else "0"))
    return top + (bottom and "/") + (f"({bottom})" if "*" in _outside(bottom) else bottom)
