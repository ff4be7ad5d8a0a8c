"""A whole entry: making one, writing and reading its file, and verifying it."""

import hashlib
import json
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from guessprove.catalog import headers
from guessprove.catalog.headers import Header
from guessprove.engine.parallel import Mapper
from guessprove.errors import InputError, Rejected
from guessprove.jobs import prove as proving
from guessprove.jobs import solve as solving
from guessprove.jobs.check import check
from guessprove.reading.files import read_text
from guessprove.reading.library import Library, Source
from guessprove.results import KINDS, Equation, Kind, Result, decoding
from guessprove.results.decoding import Fields
from guessprove.results.numbers import table_to_text, to_text

# An equation whose certificate is longer than this is kept by its size and hash.
_MAX_STORED_BYTES = 120_000


@dataclass(frozen=True)
class Digest:
    """A proved equation that is too large to keep, with the command that gives it again."""

    kind: Kind
    order: int
    degree: int
    sha256: str
    command: str

    @staticmethod
    def of(model: str, equation: Equation) -> "Digest":
        text = json.dumps([equation.start, table_to_text(equation.coefficients)])
        command = f"guessprove solve {shlex.quote(model)} --find {equation.kind} --json"
        return Digest(
            equation.kind,
            equation.order,
            equation.degree,
            hashlib.sha256(text.encode()).hexdigest(),
            command,
        )


@dataclass(frozen=True)
class Entry:
    header: Header
    result: Result
    identities: tuple[Result, ...] = ()
    digests: tuple[Digest, ...] = ()

    def to_text(self) -> str:
        solved = self.result._data()
        data = {
            "catalog_format": headers.FORMAT,
            **vars(self.header),
            "equations": solved["equations"],
        }
        data["strict_model"] = self.result.strict_model
        data["closed_forms"] = solved.get("closed_forms", [])
        data |= {
            key: solved[key] for key in ("asymptotics", "parameters", "excluded") if key in solved
        }
        data["large_equations"] = [vars(digest) for digest in self.digests]
        own = ("format", "model", "strict_model", "terms", "parameters")
        data["identities"] = [
            {k: v for k, v in i._data().items() if k not in own} for i in self.identities
        ]
        return _laid_out(data, 0) + "\n"

    def checked(self, library: Library) -> "Entry":
        """With the strict statements that its certificates establish. Raises Rejected."""
        identities = tuple(check(identity, library) for identity in self.identities)
        return replace(self, result=check(self.result, library), identities=identities)

    def verify(self, library: Library) -> None:
        """Raises Rejected unless all that the entry states is established."""
        source = Source(self.checked(library).result.strict_model or "")
        for digest in self.digests:
            equation = solving.solve(source, [digest.kind], "auto", _ignore).equation(digest.kind)
            if (
                equation is None
                or equation.status != "proved"
                or Digest.of(self.header.model, equation) != digest
            ):
                raise Rejected(
                    f"computed again, the {digest.kind} equation has another size or hash"
                )


def _ignore(_: Result) -> None:
    return None


def _laid_out(value: Any, depth: int) -> str:
    """JSON with one field, or one row of coefficients, a line."""
    indent = "\n" + " " * (depth + 1)
    if isinstance(value, dict) and value:
        items, brackets = (
            [f"{json.dumps(key)}: {_laid_out(item, depth + 1)}" for key, item in value.items()],
            "{}",
        )
    elif isinstance(value, list) and any(isinstance(item, list | dict) for item in value):
        items, brackets = [_laid_out(item, depth + 1) for item in value], "[]"
    else:
        return json.dumps(value)
    return brackets[0] + indent + f",{indent}".join(items) + indent[:-1] + brackets[1]


def make_entry(
    labels: Header, result: Result, library: Library, claims: Sequence[str] = ()
) -> Entry:
    """From a checked result of `solve` or `prove`. The model and terms of `labels` are ignored."""
    if result.model is None:
        raise InputError("an entry needs a model, and this result has none")
    model, result = result.model, check(result, library)
    identities = [
        proving.prove(Source(model, library), claim, 0, "auto", _ignore) for claim in claims
    ]
    if result.decision is not None:
        identities.insert(0, result)
    for identity in identities:
        if identity.decision is not None and identity.verdict != "proved":
            raise Rejected(
                f"the claim {identity.decision.reading[:200]} is {identity.verdict}, so it"
                " is not added"
            )
    large = [
        e
        for e in result.equations
        if e.status == "proved" and len(json.dumps(e._data())) > _MAX_STORED_BYTES
    ]
    kept = tuple(equation for equation in result.equations if equation not in large)
    forms = result.closed_forms if not large else ()
    growth = None if large else result.asymptotics
    growth = growth if growth and growth.is_proved else None
    header = replace(labels, model=model, terms=list(map(to_text, result.terms)))
    return Entry(
        header,
        Result(
            model,
            result.terms,
            kept,
            closed_forms=forms,
            strict_model=result.strict_model,
            asymptotics=growth,
            parameters=result.parameters,
            excluded=result.excluded,
        ),
        tuple(replace(identity, terms=result.terms) for identity in identities),
        tuple(Digest.of(model, equation) for equation in large),
    )


def read_entry(path: Path) -> Entry:
    try:
        if not path.is_file():
            raise InputError("it is not a file")
        fields = decoding.parse_json(read_text(path), "entry")
        header = Header.of(fields.data)
        if header.name != path.stem or not headers.NAME.fullmatch(header.name):
            raise InputError(
                f"its name is '{header.name[:80]}', which is not a valid one or not"
                " that of its file"
            )
        shared: dict[str, Any] = {"format": 1, "model": header.model, "terms": header.terms}
        shared["strict_model"] = fields.optional("strict_model", str)
        solved: dict[str, Any] = {
            key: fields.get(key, list) for key in ("equations", "closed_forms")
        }
        shared["parameters"] = fields.data.get("parameters")
        solved |= {key: fields.data.get(key) for key in ("asymptotics", "excluded")}
        return Entry(
            header,
            decoding.read_result(Fields(solved | shared, "entry")),
            tuple(
                decoding.read_result(Fields(i.data | shared, i.place))
                for i in fields.objects("identities")
            ),
            tuple(map(_digest, fields.objects("large_equations"))),
        )
    except InputError as fault:
        raise InputError(f"the entry {path} cannot be used: {fault}") from None


def _digest(fields: Fields) -> Digest:
    kind = next(kind for kind in KINDS if kind == fields.choice("kind", KINDS))
    return Digest(
        kind,
        fields.get("order", int),
        fields.get("degree", int),
        fields.get("sha256", str),
        fields.get("command", str),
    )


def faults_in(paths: Sequence[str], library: Library) -> list[str]:
    """What is wrong with each entry, or nothing."""
    with Mapper(partial(_fault_in, library), "entries", len(paths)) as mapper:
        return [fault or "" for fault in mapper.map(paths)]


def _fault_in(library: Library, path: str) -> str:
    try:
        read_entry(Path(path)).verify(library)
    except (InputError, Rejected) as fault:
        return str(fault)
    return ""
