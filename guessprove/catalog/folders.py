"""The shipped catalog, and the user's own beside it."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from guessprove.catalog import headers
from guessprove.catalog.headers import Header
from guessprove.engine.files import write_atomically
from guessprove.errors import InputError
from guessprove.reading.files import read_text, without_comments

_SUFFIX = ".json"
_HEADER_BYTES = 8_192
# Fewer terms than this in common are no reason to mention an entry.
_MATCHED_TERMS = 10


def shipped_folder() -> Path:
    installed = Path(__file__).with_name("entries")
    return installed if installed.is_dir() else Path(__file__).parents[2] / "catalog"


def default_folder() -> Path | None:
    """None for a user with no home, as in a container."""
    if chosen := os.environ.get("GUESSPROVE_CATALOG"):
        return Path(chosen)
    usual = "Library/Application Support" if sys.platform == "darwin" else ".local/share"
    try:
        data = os.environ.get("XDG_DATA_HOME") or Path.home() / usual
    except RuntimeError:
        return None
    return Path(data, "guessprove", "catalog")


@dataclass(frozen=True)
class Catalog:
    """An entry of one's own hides a shipped one of the same name. `warn` hears of damaged ones."""

    own: Path | None
    warn: Callable[[str], None] = lambda _: None

    def folders(self) -> list[Path]:
        return [shipped_folder()] if self.own is None else [self.own, shipped_folder()]

    def paths(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for folder in reversed(self.folders()):
            try:
                names = os.listdir(folder)
            except FileNotFoundError:
                continue
            except OSError as error:
                raise InputError(f"cannot read the catalog {folder}: {error.strerror}") from None
            prefix = f"{folder}{os.sep}"
            found |= {
                n.removesuffix(_SUFFIX): prefix + n
                for n in names
                if n.endswith(_SUFFIX) and n[0] != "."
            }
        return dict(sorted(found.items()))

    def find(self, name: str) -> Path | None:
        paths = (folder / (name + _SUFFIX) for folder in self.folders())
        return next(filter(os.path.isfile, paths), None) if headers.NAME.fullmatch(name) else None

    def path(self, name: str) -> Path:
        headers.require_name(name)
        if (path := self.find(name)) is None:
            raise InputError(
                f"the catalog has no entry '{name}'; try: guessprove catalog search {name}"
            )
        return path

    def headers(self) -> Iterator[Header]:
        for name, path in self.paths().items():
            try:
                yield read_header(name, path)
            except InputError as fault:
                self.warn(str(fault))

    def search(self, query: str) -> list[Header]:
        """Several numbers are terms. Otherwise every word must occur, as in a name or a tag."""
        words = re.findall(r"[^\s,]+", query.replace("−", "-").lower().strip("[]{}.… "))
        numbers = (
            ",".join(words)
            if all(re.fullmatch(r"-?[0-9]+(/[0-9]+)?", word) for word in words)
            else None
        )
        if numbers and len(words) > 1:
            return [header for header in self.headers() if header.has_terms(numbers)]
        words = [
            f"a{word[1:]:0>6}" if re.fullmatch(r"a[0-9]{1,6}", word) else word for word in words
        ]
        return [
            h
            for h in self.headers()
            if all(word in h.words for word in words) or (numbers and h.has_terms(numbers))
        ]

    def with_same_terms(self, terms: list[str]) -> list[Header]:
        """All the terms that both have must agree, after a shift of at most two."""

        def agree(left: list[str], right: list[str]) -> bool:
            shared = min(len(left), len(right))
            return (
                shared >= min(_MATCHED_TERMS, len(terms))
                and left[:shared] == right[:shared]
                and len(set(left[:shared])) > 2
            )

        try:
            known = list(self.headers())
        except InputError as fault:
            # This is only a remark on a result, and must not fail the command that found it.
            self.warn(str(fault))
            known = [] if self.own is None else list(Catalog(None, self.warn).headers())
        return [
            h
            for h in known
            if any(agree(terms[k:], h.terms) or agree(terms, h.terms[k:]) for k in range(3))
        ]

    def require_free(self, name: str, replace: bool) -> None:
        headers.require_name(name)
        self._own_folder()
        if not replace and (path := self.find(name)):
            raise InputError(f"the entry '{name}' exists already, at {path}; --force replaces it")

    def write(self, name: str, text: str, replace: bool) -> Path:
        self.require_free(name, replace)
        path = self._own_folder() / (name + _SUFFIX)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text.encode(), replace=replace)
        except OSError as error:
            if isinstance(error, FileExistsError) and path.parent.is_dir():
                raise InputError(
                    f"the entry '{name}' exists already; --force replaces it"
                ) from None
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        return path

    def _own_folder(self) -> Path:
        if self.own is None:
            raise InputError(
                "there is no home folder for your catalog; give --catalog DIR, or set"
                " GUESSPROVE_CATALOG"
            )
        return self.own

    def remove(self, name: str) -> Path:
        path = self.path(name)
        if path.parent != self.own:
            raise InputError(
                f"'{name}' is shipped with guessprove; only your own entries can be removed"
            )
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"cannot remove {path}: {error.strerror}") from None
        return path


def read_header(name: str, path: str | Path) -> Header:
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        try:
            header = headers.quick_header(os.read(descriptor, _HEADER_BYTES))
        finally:
            os.close(descriptor)
    except OSError as error:
        raise InputError(f"cannot read the entry {path}: {error.strerror}") from None
    if header is None or header.name != name or not headers.NAME.fullmatch(name):
        from guessprove.catalog.entries import read_entry

        return read_entry(Path(path)).header
    return header


def model_text(argument: str, catalog: Catalog) -> str:
    """A model as typed, the file that holds one, or the name of an entry."""
    if argument == "-" or os.path.isfile(argument):
        return without_comments(read_text(argument))
    if path := catalog.find(argument):
        return read_header(argument, path).model
    is_formula = re.fullmatch(r"A[0-9]{6}|[0-9 /+-]*n[0-9n /+-]*", argument)
    if not is_formula and re.fullmatch(r"[\w./~\\ +-]+", argument) and len(argument) < 1_000:
        raise InputError(
            f"'{argument}' is not a model such as diag(1/(1-x-y)), nor a file, nor a catalog entry"
        )
    return argument
