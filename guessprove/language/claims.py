"""A claim in the strict language."""

from dataclasses import dataclass

from guessprove.language import syntax
from guessprove.language.syntax import Call, Node


@dataclass(frozen=True)
class Identity:
    """left = right for every n >= `first`. With no range it is about F, or about single terms."""

    left: Node
    right: Node
    first: int | None = None
    # Then it says that left / right tends to 1.
    is_estimate: bool = False

    @property
    def difference(self) -> Node:
        return syntax.difference(self.left, self.right)

    def __str__(self) -> str:
        since = "" if self.first is None else f" for n >= {self.first}"
        return f"{self.left} {'=~'[self.is_estimate]} {self.right}{since}"


@dataclass(frozen=True)
class Claim:
    """All the identities hold. Each binding names the sequence of another model."""

    identities: tuple[Identity, ...]
    bindings: tuple[tuple[str, Call], ...] = ()

    def __str__(self) -> str:
        bound = ", ".join(f"{name} = {model}" for name, model in self.bindings)
        return "; ".join(map(str, self.identities)) + (bound and f" where {bound}")
