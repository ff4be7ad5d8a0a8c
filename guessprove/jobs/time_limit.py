"""Running a command's work under its settings and its time limit."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, cast

from guessprove import limits
from guessprove.engine import settings
from guessprove.errors import InputError, NoProof
from guessprove.jobs.solve import Report
from guessprove.results import Result

Answer = TypeVar("Answer")


def run(
    job: Callable[[Report], Result],
    chosen: settings.Settings,
    timeout: float | None,
    *,
    guarded: bool = False,
) -> Result:
    """In a child process if there is a time limit, or if `guarded` against Ctrl-C and crashes."""
    if timeout is not None and not timeout > 0:
        raise InputError("the time limit must be positive")
    with settings.using(chosen):
        job = partial(_with_cluster, job)
        if timeout is None and not guarded:
            return run_plainly(partial(job, _ignore), chosen)
        from guessprove.engine.supervisor import supervise

        outcome = supervise(job, timeout)
    best = outcome.answer or Result(None, ())
    if outcome.ending == "finished":
        return best
    cause = "Interrupted" if outcome.ending == "interrupted" else f"Stopped after {timeout:g} s"
    return replace(
        best, notes=(*best.notes, f"{cause}; this is the best result so far."), complete=False
    )


def _with_cluster(job: Callable[[Any], Answer], report: object) -> Answer:
    """A wrong address is reported at once, and not only when the first long step comes."""
    if (address := settings.current().scheduler) is not None:
        from guessprove.engine.cluster import require_usable

        require_usable(address)
    return job(report)


def run_whole(
    job: Callable[[], Answer], chosen: settings.Settings, timeout: float | None
) -> Answer:
    """In a child process, for work that has no partial result. Raises NoProof if cut short."""
    from guessprove.engine.supervisor import supervise

    with settings.using(chosen):
        outcome = supervise(partial(_with_cluster, partial(_without_reports, job)), timeout)
    if outcome.ending != "finished":
        raise NoProof(
            "interrupted" if outcome.ending == "interrupted" else f"stopped after {timeout:g} s"
        )
    return cast(Answer, outcome.answer)


def run_plainly(job: Callable[[], Answer], chosen: settings.Settings) -> Answer:
    """In this process, except under a ulimit: FLINT would abort the caller on reaching it."""
    with settings.using(chosen):
        if not limits.has_memory_ulimit():
            return job()
        from guessprove.engine.supervisor import supervise

        outcome = supervise(partial(_without_reports, job), None)
    if outcome.ending == "interrupted":
        raise KeyboardInterrupt
    return cast(Answer, outcome.answer)


def require_cluster(chosen: settings.Settings) -> None:
    """In a child process, since one that has run Dask's threads is not safe to fork."""
    if chosen.scheduler is not None:
        run_whole(int, chosen, None)


def _ignore(_: Result) -> None:
    return None


def _without_reports(job: Callable[[], Answer], _: object) -> Answer:
    return job()
