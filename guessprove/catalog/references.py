"""The entry that an OEIS number stands for."""

from dataclasses import dataclass
from pathlib import Path

from guessprove.catalog.folders import Catalog
from guessprove.reading.library import Reference


@dataclass(frozen=True)
class Lookup:
    """Shipped entries come first, since their indices are known to be those of the OEIS."""

    folder: Path | None

    def __call__(self, number: str) -> Reference | None:
        from guessprove.catalog.entries import read_entry

        for catalog in (Catalog(None), Catalog(self.folder)):
            if found := [header for header in catalog.headers() if number in header.oeis]:
                # A recurrence is the quickest definition to work with.
                best = min(found, key=lambda header: not header.model.startswith("recurrence"))
                return Reference(number, best.name, read_entry(catalog.path(best.name)).result)
        return None
