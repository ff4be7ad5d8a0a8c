"""From a claim about a model with parameters to one in the strict language."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.parametric.ring import ONE
from guessprove.evaluation import atoms
from guessprove.evaluation.parametric.terms import Values
from guessprove.language import syntax, trees
from guessprove.language.claims import Claim, Identity
from guessprove.language.syntax import Call, FormulaError, Name, Node
from guessprove.reading import claims, estimates, models
from guessprove.reading.declarations import as_names, without_declarations
from guessprove.reading.library import Source
from guessprove.reading.lines import read_line
from guessprove.reading.parameters.models import FamilyReading, strict_call
from guessprove.reading.parameters.sums import as_sums, has_limits, on_binomials
from guessprove.reading.ranges import past_undefined
from guessprove.reading.references import References
from guessprove.reading.statements import Reading


def read_claim(source: Source, offset: int, subject: FamilyReading) -> Reading:
    limits.require(abs(offset), limits.PARAMETRIC_TERMS, "the size of the offset")
    references, names = References(source.library), list(subject.parameters.values())
    with syntax.located(source.text):
        if estimates.is_estimate(source.text):
            raise FormulaError("growth depends on the parameters; give them values", 0)
        text, declared = without_declarations(source.text)
        for name in (name for name in declared if name not in subject.parameters):
            raise FormulaError(f"{name} is no parameter of the model", source.text.rfind(name))
        line = read_line(text, models.SETTINGS, offset, subject.parameters)
        claim = claims.ClaimReader(
            line, references, offset, subject.other_names, strict_call
        ).claim()
        bindings = dict(claim.bindings)
        identities = [_with_range(i, offset, names, ["a", *bindings]) for i in claim.identities]
        identities = [_with_sums_bound(identity, bindings, names) for identity in identities]
    notes = (
        *line.notes,
        *references.notes.values(),
        *on_binomials(c.difference for c in claim.identities),
    )
    return Reading(source.text, Claim(tuple(identities), tuple(bindings.items())), notes)


def _with_range(
    identity: Identity, offset: int, parameters: list[str], sequences: list[str]
) -> Identity:
    """From where all indices are at least the offset, and past where it is undefined."""
    is_limited = has_limits(identity.difference)
    if is_limited and (identity.first or 0) < 0:
        raise identity.left.error("with sums or products in it, a claim starts at n = 0 or later")
    identity = replace(identity, left=as_sums(identity.left), right=as_sums(identity.right))
    if identity.first is not None or "n" not in syntax.names(identity.difference):
        return identity
    own, others = list[int](), list[int]()
    for node in identity.difference.walk():
        if isinstance(node, Call) and node.name in sequences and syntax.names(node) == ["n"]:
            with suppress(FormulaError):
                slope, shift = atoms.read_index(node)
                least = offset if node.name == "a" else 0
                (own if node.name == "a" else others).append(-((shift - least) // max(slope, 1)))
    first = max(*(own or [offset]), *others, 0 if is_limited else -limits.PARAMETRIC_TERMS)
    strict = as_names(identity.difference)
    value = Values(parameters, dict.fromkeys(sequences, lambda n: ONE * (n * n + n + 41))).function(
        strict
    )
    return replace(identity, first=past_undefined(value, first))


def _with_sums_bound(identity: Identity, bindings: dict[str, Call], taken: list[str]) -> Identity:
    """A sum becomes a sequence of its own, which then has its own certificate."""
    first = identity.first

    def rule(node: Node) -> Node | None:
        calls = {x.name for x in node.walk() if isinstance(x, Call)}
        if not trees.is_binder(node) or first is None or first < 0 or calls & {"a", *bindings}:
            return node if trees.is_binder(node) else None
        name = next(x for x in (f"s{k}" for k in range(1, 999)) if x not in (*bindings, *taken))
        start = [trees.keyword("start", trees.listing([fmpq(0)] * first, node.at))] * (first > 0)
        bindings[name] = Call(node.at, (node, *start), "formula")
        return Call(node.at, (Name(node.at, (), "n"),), name)

    left, right = (trees.rewritten(side, rule) for side in (identity.left, identity.right))
    return replace(identity, left=left, right=right)
