"""Guess and prove equations for generating functions.

The names in `__all__`, and the module `guessprove.blocks`, are the whole public interface.
"""

import importlib
from typing import TYPE_CHECKING

from guessprove import limits
from guessprove.errors import InputError, LimitError, NoProof, Rejected

if TYPE_CHECKING:
    from guessprove.api import (
        as_diagonal,
        check,
        guess,
        load,
        prove,
        solve,
        telescope,
        term,
        terms,
        verifier,
    )
    from guessprove.results import (
        Asymptotics,
        ClosedForm,
        Decision,
        Equation,
        Proof,
        Result,
        Telescoper,
        WholeSeries,
    )
    from guessprove.results.parametric import RationalFunction

__all__ = [
    "Asymptotics",
    "ClosedForm",
    "Decision",
    "Equation",
    "InputError",
    "LimitError",
    "NoProof",
    "Proof",
    "RationalFunction",
    "Rejected",
    "Result",
    "Telescoper",
    "WholeSeries",
    "as_diagonal",
    "check",
    "guess",
    "load",
    "prove",
    "solve",
    "telescope",
    "term",
    "terms",
    "verifier",
]

if not TYPE_CHECKING:
    # On demand, so that a worker or `--help` loads only what it uses.

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'guessprove' has no attribute '{name}'")
        limits.require_supported_system()
        module = "guessprove.results" if name[0].isupper() else "guessprove.api"
        module += ".parametric" * (name == "RationalFunction")
        return getattr(importlib.import_module(module), name)

    def __dir__():
        return __all__
