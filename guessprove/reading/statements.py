"""What a reader gives: the strict statement, and the way back to what was typed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from guessprove.errors import InputError
from guessprove.language import parser, syntax
from guessprove.language.claims import Claim
from guessprove.language.syntax import Call, FormulaError, Node


@dataclass(frozen=True)
class Reading:
    """The places in `tree` are those of the typed text."""

    typed: str
    tree: Call | Claim
    notes: tuple[str, ...]

    @property
    def strict(self) -> str:
        return str(self.tree)

    @contextmanager
    def as_typed(self) -> Iterator[None]:
        """A fault in the strict statement is shown at its place in what was typed."""
        try:
            yield
        except InputError as error:
            fault = error.__cause__
            if not isinstance(fault, FormulaError) or fault.text != self.strict:
                raise
            with syntax.located(self.typed):
                raise type(fault)(str(fault), self._origin(fault.at)) from None

    def _origin(self, at: int) -> int:
        parse = parser.parse_model if isinstance(self.tree, Call) else parser.parse_claim
        try:
            pairs = zip(_nodes(parse(self.strict)), _nodes(self.tree), strict=False)
        except FormulaError:
            return 0
        return next((typed.at for strict, typed in pairs if strict.at == at), 0)


def _nodes(tree: Call | Claim) -> Iterator[Node]:
    roots: Sequence[Node]
    if isinstance(tree, Claim):
        roots = [side for identity in tree.identities for side in (identity.left, identity.right)]
        roots = [*roots, *(call for _, call in tree.bindings)]
    else:
        roots = [tree]
    return (node for root in roots for node in root.walk())
