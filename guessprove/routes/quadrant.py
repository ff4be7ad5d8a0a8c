"""Routes for the quarter-plane walks that no other theory serves."""

import math

from guessprove.errors import NoProof, Rejected
from guessprove.models.quadrant import literature
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.theory import known_as
from guessprove.proofs import invariants
from guessprove.results import Equation, Kind
from guessprove.results.decoding import Fields
from guessprove.routes.polynomial import award
from guessprove.routes.task import AfterSearch, Task


def by_invariants(task: Task) -> Equation:
    from guessprove.finders.invariants import certificate

    model = known_as(Quadrant, task.model)
    details = certificate(model)
    try:
        rows = invariants.polynomial(model, Fields(details, "the certificate"))
    except Rejected as fault:
        raise NoProof(f"the guessed walks to the axes are wrong: {fault}") from None
    return award(task, rows, "invariants", details)


def without_group(kind: Kind, task: Task) -> Equation:
    """With an infinite group, a search is made only on request."""
    model = known_as(Quadrant, task.model)
    why = literature.obstacle(model)
    if not model.has_small_steps:
        raise NoProof(why)
    if (citation := literature.citation(model)) not in task.notes:
        task.notes.append(citation)
    if task.budget.seconds < math.inf:
        raise AfterSearch(kind, f"none is sought, since {why}; --find {kind} searches anyway")
    raise NoProof(why)
