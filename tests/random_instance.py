"""A random model, with its terms by a plain definition."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Instance:
    """`methods` are other routes that must give the same equations. `reach` terms are cheap."""

    text: str
    terms: Callable[[int], list[int]]
    methods: tuple[str, ...] = ()
    reach: int = 400
    # The equations to ask for, where the others would take long.
    find: str | None = None
    # Of its parameters, if it has any. The terms are those there.
    values: tuple = ()
