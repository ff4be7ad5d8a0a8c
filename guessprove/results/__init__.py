"""Results, and their JSON form, which is also the certificate."""

from guessprove.results.types import (
    KINDS,
    NAMES,
    Asymptotics,
    ClosedForm,
    Decision,
    Equation,
    Kind,
    Proof,
    Result,
    Telescoper,
    Verdict,
    WholeSeries,
)

__all__ = [
    "KINDS",
    "NAMES",
    "Asymptotics",
    "ClosedForm",
    "Decision",
    "Equation",
    "Kind",
    "Proof",
    "Result",
    "Telescoper",
    "Verdict",
    "WholeSeries",
]
