"""Reading a saved result. This checks its shape only; `proofs` checks what it says."""

import json
import re
from typing import Any, TypeVar, cast

from flint import fmpq

from guessprove import limits
from guessprove.algebra.polynomials.rows import Table
from guessprove.errors import InputError
from guessprove.results.asymptotics import Estimate, Term
from guessprove.results.numbers import all_to_python, from_text, to_python
from guessprove.results.types import (
    FORMAT,
    KINDS,
    Asymptotics,
    ClosedForm,
    Decision,
    Equation,
    Kind,
    Proof,
    Result,
    Verdict,
    WholeSeries,
)

Value = TypeVar("Value")

PARAMETER = re.compile(r"(?![nt]$|F$)[^\W\d_][A-Za-z0-9_]{0,15}")

_MAX_PREMISES = 24
_MAX_ITEMS = 256
_MAX_EXPONENT = 200_000
_NAMES = {
    int: "an integer",
    str: "a string",
    list: "a list",
    dict: "an object",
    bool: "true or false",
}
_FLOAT = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?(?:e[-+][0-9]{1,3})?")


class Fields:
    """A JSON object whose accessors name the place of whatever is wrong."""

    def __init__(self, data: object, place: str):
        if not isinstance(data, dict):
            raise InputError(f"{place} must be a JSON object")
        self.data: dict[str, Any] = data
        self.place = place

    def fault(self, key: str, expected: str) -> InputError:
        return InputError(f"{self.place}.{key} must be {expected}")

    def optional(self, key: str, kind: type[Value]) -> Value | None:
        return None if self.data.get(key) is None else self.get(key, kind)

    def get(self, key: str, kind: type[Value]) -> Value:
        value = self.data.get(key)
        if type(value) is not kind or (isinstance(value, int) and abs(value) > 2**256):
            raise self.fault(key, _NAMES[kind])
        return value

    def choice(self, key: str, choices: tuple[str, ...]) -> str:
        if self.get(key, str) not in choices:
            raise self.fault(key, "one of " + ", ".join(choices))
        return self.get(key, str)

    def strings(self, key: str) -> tuple[str, ...]:
        items = self.optional(key, list) or []
        if not all(isinstance(item, str) for item in items):
            raise self.fault(key, "a list of strings")
        return tuple(items)

    def objects(self, key: str) -> list["Fields"]:
        items = self.optional(key, list) or []
        limits.require(len(items), _MAX_ITEMS, f"the length of {self.place}.{key}")
        return [Fields(item, f"{self.place}.{key}[{i}]") for i, item in enumerate(items)]

    def rationals(self, key: str) -> list[fmpq]:
        return self._numbers(key, self.get(key, list))

    def integer_rows(self, key: str, width: int, most: int) -> list[tuple[int, ...]]:
        """At most `most` lists of small numbers, such as exponents."""
        rows = self.get(key, list)
        limits.require(len(rows), most, f"the length of {self.place}.{key}")
        for row in rows:
            is_row = isinstance(row, list) and len(row) == width
            if not is_row or not all(type(e) is int and abs(e) <= _MAX_EXPONENT for e in row):
                raise self.fault(key, f"made of lists of {width} small integers")
        return list(map(tuple, rows))

    def table(self, key: str) -> Table:
        """With no trailing zeros, so that equal equations compare equal."""
        table = []
        for row in self.get(key, list):
            values = self._numbers(key, row)
            if any(value.q != 1 for value in values):
                raise self.fault(key, "made of integers")
            while values and values[-1] == 0:
                values.pop()
            table.append(tuple(int(value.p) for value in values) or (0,))
        while table and table[-1] == (0,):
            table.pop()
        limits.require(
            len(table) * max(map(len, table), default=0),
            limits.COEFFICIENTS,
            "the size of an equation",
        )
        return tuple(table)

    def functions(self, key: str, parameters: tuple[str, ...]) -> tuple[Any, ...]:
        return self._functions(key, self.get(key, list), parameters)

    def polynomials(self, key: str, parameters: tuple[str, ...]) -> tuple[tuple[Any, ...], ...]:
        """A table, as `table` gives it, of polynomials in the parameters."""
        table = [self._functions(key, row, parameters) for row in self.get(key, list)]
        if any("/" in c.text for row in table for c in row):
            raise self.fault(key, "made of polynomials with integer coefficients")
        if not table or not all(row and (row[-1].text != "0" or len(row) == 1) for row in table):
            raise self.fault(key, "made of rows with no trailing zeros")
        return tuple(table)

    def _functions(self, key: str, items: object, parameters: tuple[str, ...]) -> tuple[Any, ...]:
        from guessprove.notation.parametric import read_fraction
        from guessprove.results.parametric import functions

        texts = items if isinstance(items, list) else [None]
        values = [read_fraction(x, parameters) if isinstance(x, str) else None for x in texts]
        if any(value is None for value in values):
            raise self.fault(key, 'made of lists of formulas such as "1 + 2*q" and "q/(1 - q)"')
        return functions(list(filter(None, values)), parameters)

    def _numbers(self, key: str, items: object) -> list[fmpq]:
        values = list(map(from_text, items)) if isinstance(items, list) else [None]
        if any(value is None for value in values):
            raise self.fault(key, 'made of lists of decimal strings such as "12"')
        return cast(list[fmpq], values)


def parse_json(text: str, place: str) -> Fields:
    try:
        return Fields(json.loads(text), place)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON: {error.msg}, at line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(
            "the JSON has a number that is too long; large numbers go in strings"
        ) from None


def require_format(fields: Fields, key: str, known: int) -> None:
    version = fields.get(key, int)
    if version > known:
        raise InputError(
            f"{key} {version} comes from a newer guessprove; this one reads up to {known}"
        )
    if version < 1:
        raise fields.fault(key, "at least 1")


def read_result(fields: Fields) -> Result:
    require_format(fields, "format", FORMAT)
    modulus = from_text(fields.optional("modulus", str) or "0")
    if modulus is None or modulus.q != 1 or modulus < 0 or modulus == 1:
        raise fields.fault("modulus", "a prime, as a decimal string")
    decided = any(key in fields.data for key in ("claim", "verdict", "holds_from", "first_failure"))
    names = fields.strings("parameters")
    limits.require(len(names), limits.PARAMETERS, "the number of parameters")
    if len(set(names)) < len(names) or not all(map(PARAMETER.fullmatch, names)):
        raise fields.fault("parameters", "distinct names")
    return Result(
        model=fields.optional("model", str),
        terms=fields.functions("terms", names)
        if names
        else all_to_python(fields.rationals("terms")),
        equations=tuple(_equation(one, names) for one in fields.objects("equations")),
        parameters=names,
        excluded=fields.strings("excluded"),
        decision=_decision(fields, names) if decided else None,
        closed_forms=tuple(
            ClosedForm(form.get("claim", str)) for form in fields.objects("closed_forms")
        ),
        notes=fields.strings("notes"),
        first_index=fields.optional("first_index", int) or 0,
        modulus=int(modulus.p) or None,
        whole_series=_whole_series(fields),
        complete=fields.data.get("complete") is not False,
        strict_model=fields.optional("strict_model", str),
        reading_notes=fields.strings("reading_notes"),
        asymptotics=_asymptotics(fields),
    )


def _asymptotics(result: Fields) -> Asymptotics | None:
    if result.optional("asymptotics", dict) is None:
        return None
    fields = Fields(result.data["asymptotics"], f"{result.place}.asymptotics")
    points = fields.get("singularities", list)
    for point in points:
        is_pair = isinstance(point, list) and len(point) == 2
        if not is_pair or not all(isinstance(x, str) and _FLOAT.fullmatch(x) for x in point):
            raise fields.fault("singularities", "made of pairs of decimal strings")
    return Asymptotics(
        tuple(map(_estimate, fields.objects("estimates"))),
        fields.get("terms", int),
        fields.get("digits", int),
        tuple((real, imaginary) for real, imaginary in points),
        fields.get("transcendental", bool),
        fields.get("by_polynomial", bool),
        tuple(map(_equation, fields.objects("premises"))),
    )


def _estimate(fields: Fields) -> Estimate:
    terms = (
        Term(
            term.get("constant", str),
            term.get("rate", str),
            term.get("power", str),
            term.get("log", int),
        )
        for term in fields.objects("terms")
    )
    estimate = Estimate(
        "proved"
        if fields.choice("status", ("proved", "conjectured")) == "proved"
        else "conjectured",
        fields.get("modulus", int),
        fields.get("residue", int),
        tuple(terms),
        fields.get("factorial", str),
        fields.get("exponent", str),
        fields.optional("likely_constant", str),
        fields.optional("reason", str),
    )
    if not 0 <= estimate.residue < estimate.modulus:
        raise fields.fault("residue", "from 0 to below the modulus")
    if fields.get("text", str) != str(estimate):
        raise fields.fault("text", "that of its terms")
    return estimate


def _whole_series(result: Fields) -> WholeSeries | None:
    if result.optional("whole_series", dict) is None:
        return None
    fields = Fields(result.data["whole_series"], f"{result.place}.whole_series")
    premise = _equation(Fields(fields.get("premise", dict), f"{fields.place}.premise"))
    return WholeSeries(
        tuple(power.table("coefficients") for power in fields.objects("powers")), premise
    )


def _equation(fields: Fields, parameters: tuple[str, ...] = (), depth: int = 0) -> Equation:
    limits.require(depth, _MAX_PREMISES, "the length of a chain of premises")
    kind = cast(Kind, fields.choice("kind", KINDS))
    proof = None
    if fields.optional("proof", dict) is not None:
        inner = Fields(fields.data["proof"], f"{fields.place}.proof")
        premise = inner.optional("premise", dict)
        proof = Proof(
            inner.get("method", str),
            {
                key: value
                for key, value in inner.data.items()
                if key not in ("method", "premise", "parts")
            },
            None
            if premise is None
            else _equation(Fields(premise, f"{inner.place}.premise"), parameters, depth + 1),
            tuple(_equation(part, parameters, depth + 1) for part in inner.objects("parts")),
        )
    family = Equation
    if parameters:
        from guessprove.results.parametric import ParametricEquation

        family = ParametricEquation
    return family(
        kind=kind,
        status="proved"
        if fields.choice("status", ("proved", "conjectured")) == "proved"
        else "conjectured",
        coefficients=fields.polynomials("coefficients", parameters)
        if parameters
        else fields.table("coefficients"),
        start=fields.get("from", int) if kind == "recurrence" else None,
        proof=proof,
        spare_terms=fields.optional("spare_terms", int),
        reason=fields.optional("reason", str),
        sequence=fields.optional("sequence", str),
    )


def _decision(fields: Fields, parameters: tuple[str, ...]) -> Decision:
    values = None if fields.data.get("values") is None else fields.rationals("values")
    if values is not None and len(values) != 2:
        raise fields.fault("values", "two numbers")
    return Decision(
        claim=fields.get("claim", str),
        offset=fields.optional("offset", int) or 0,
        reading=fields.optional("reading", str) or "",
        verdict=cast(Verdict, fields.choice("verdict", ("proved", "refuted", "undecided"))),
        holds_from=fields.optional("holds_from", int),
        first_failure=fields.optional("first_failure", int),
        values=None if values is None else (to_python(values[0]), to_python(values[1])),
        checked_terms=fields.optional("checked_terms", int) or 0,
        reason=fields.optional("reason", str),
        other_equations=tuple(_equation(x, parameters) for x in fields.objects("other_equations")),
        at=all_to_python(fields.rationals("at")) if "at" in fields.data else (),
        digits=fields.optional("digits", int),
        certified_digits=fields.optional("certified_digits", int),
    )
