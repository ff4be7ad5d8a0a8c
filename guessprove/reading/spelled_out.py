"""Within a sum, a known sequence or a series is written as binomials if only that gives a proof."""

from collections.abc import Collection, Mapping
from contextlib import suppress

from flint import fmpq

from guessprove.errors import InputError, NoProof
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Name, Node
from guessprove.models import registry
from guessprove.models.base import Model
from guessprove.reading.multinomials import as_binomial_sum

_SKIPPED = 3
# Each is 0 for m < 0, as the sequence is.
BINOMIALS = {
    "A000045": "sum(binomial(m - 1 - j, j), j=0..m - 1)",
    "A000108": "Catalan(m)",
    "A000984": "binomial(2*m, m)",
    "A001006": "sum(binomial(m, 2*j)*Catalan(j), j=0..m)",
    "A001850": "sum(binomial(m, j)*binomial(m + j, j), j=0..m)",
    "A002426": "sum(binomial(m, 2*j)*binomial(2*j, j), j=0..m)",
    "A006318": "sum(binomial(m + j, 2*j)*Catalan(j), j=0..m)",
}


def where_needed(formula: Node, sequences: Mapping[str, Call], own: Collection[str]) -> Node:
    """The names in `own` were given their models by the line itself."""

    def rule(node: Node) -> Node | None:
        if not (trees.is_binder(node) and syntax.names(node) == ["n"]):
            return None
        if (written := as_binomial_sum(spelled_out(node, BINOMIALS.keys() - set(own)))) == node:
            return node
        try:
            helps = _lacks_proof(node, sequences) and not _lacks_proof(written, sequences)
        except (InputError, NoProof):
            return node
        return written if helps else node

    return trees.rewritten(formula, rule)


def spelled_out(formula: Node, numbers: Collection[str]) -> Node:
    taken = {node.name for node in formula.walk() if isinstance(node, Name)}
    unused = (f"j{k}" for k in range(1, 10**6) if f"j{k}" not in taken)

    def rule(node: Node) -> Node | None:
        if not (isinstance(node, Call) and node.name in numbers and len(node.children) == 1):
            return None
        body = parse_formula(BINOMIALS[node.name].replace("j", next(unused)))
        return trees.substituted(trees.placed(body, node.at), {"m": node.children[0]})

    return trees.rewritten(formula, rule)


def _lacks_proof(formula: Node, sequences: Mapping[str, Call]) -> bool:
    bound = [trees.keyword(name, call) for name, call in sequences.items()]
    with suppress(InputError):
        return _is_blocked(registry.build(Call(formula.at, (formula, *bound), "formula")))
    # The first few terms may be undefined.
    start = trees.keyword("start", trees.listing([fmpq(0)] * _SKIPPED, formula.at))
    return _is_blocked(registry.build(Call(formula.at, (formula, start, *bound), "formula")))


def _is_blocked(model: Model) -> bool:
    parts = getattr(model, "parts", ())
    return bool(getattr(model, "obstacle", "")) or any(map(_is_blocked, parts))
