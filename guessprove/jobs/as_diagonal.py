"""as-diagonal: a rational function whose diagonal is a given algebraic series."""

from guessprove.finders import converse
from guessprove.notation import equations
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import root_of
from guessprove.reading.library import Source
from guessprove.reading.models import read_model
from guessprove.routes.budget import ASKED
from guessprove.routes.solver import Solver


def as_diagonal(source: Source) -> str:
    """Raises NoProof if the series is not proved algebraic."""
    model = read_model(source).model
    root = root_of(model, Solver(model, Checker(), budget=ASKED).proved("algebraic"))
    function = converse.as_diagonal(root)
    # A variable that is not named is not one of the diagonal's.
    both = "" if function.involves(0) and function.involves(1) else ", x, y"
    return f"diag({equations.fraction(function, ('x', 'y'))}{both})"
