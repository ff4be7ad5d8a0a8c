"""What a reader may ask of the catalog: the definition behind an OEIS number."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from guessprove.results import Result


@dataclass(frozen=True)
class Reference:
    """The entry `name` is the sequence `number`, index for index."""

    number: str
    name: str
    result: "Result"


Library = Callable[[str], Reference | None]


def no_library(number: str) -> Reference | None:
    return None


@dataclass(frozen=True)
class Source:
    """Text as it was typed, and where its OEIS numbers are looked up."""

    text: str
    library: Library = no_library
