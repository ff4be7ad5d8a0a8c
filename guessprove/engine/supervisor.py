"""Run a job that gives better and better answers, and keep the last one if it is cut short.

A FLINT call can be neither interrupted nor recovered from, so the job runs in a child process.
The child leads a process group, and one signal ends it with all of its workers.
"""

import contextlib
import math
import os
import signal
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Generic, Literal, TypeVar

from guessprove import limits
from guessprove.engine import settings
from guessprove.engine.processes import Child
from guessprove.errors import InputError, NoProof, Rejected

Answer = TypeVar("Answer")
Ending = Literal["finished", "timed out", "interrupted"]


@dataclass(frozen=True)
class Outcome(Generic[Answer]):
    answer: Answer | None
    ending: Ending


def supervise(
    job: Callable[[Callable[[Answer], None]], Answer],
    timeout: float | None,
    patience: float = math.inf,
) -> Outcome[Answer]:
    """The job is given a function to which it reports its best answer so far.

    It is also cut short if it reports nothing for `patience` seconds.
    """
    child = Child(partial(_work, job, settings.current()))
    end = time.monotonic() + (math.inf if timeout is None else timeout)
    deadline = min(end, time.monotonic() + patience)
    answer = None
    try:
        while (left := deadline - time.monotonic()) > 0:
            if not child.pipe.poll(min(left, 0.5)):
                # Workers hold the pipe open, so a dead child does not always close it.
                if not child.is_alive() and not child.pipe.poll():
                    raise EOFError
                continue
            tag, value = child.pipe.recv()
            if tag == "finished":
                return Outcome(value, "finished")
            if tag == "raised":
                raise value
            answer, deadline = value, min(end, time.monotonic() + patience)
        return Outcome(answer, "timed out")
    except KeyboardInterrupt:
        return Outcome(answer, "interrupted")
    except (EOFError, OSError):
        raise child.cause_of_death() from None
    except MemoryError:
        raise limits.out_of_memory() from None
    finally:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        child.close()


Step = Callable[[Sequence[Any]], Any]


def in_steps(steps: Sequence[Step], timeout: float, patience: float) -> tuple[list[Any], bool]:
    """The answer of each step, which is given those before it; and whether all were finished.

    One that takes over `patience` seconds gives None, and a new child goes on with the next.
    """
    done: list[Any] = []
    end, complete = time.monotonic() + timeout, True
    while len(done) < len(steps) and (left := end - time.monotonic()) > 0:
        outcome = supervise(partial(_take_steps, steps, done), left, patience)
        if outcome.ending == "interrupted":
            raise KeyboardInterrupt
        done = outcome.answer or done
        if len(done) < len(steps):
            done, complete = [*done, None], False
    return done + [None] * (len(steps) - len(done)), complete and len(done) == len(steps)


def _take_steps(
    steps: Sequence[Step], earlier: Sequence[Any], report: Callable[[list[Any]], None]
) -> list[Any]:
    done = list(earlier)
    for step in steps[len(done) :]:
        try:
            done.append(step(done))
        except InputError:  # a limit, which is no reason to give up the other steps
            done.append(None)
        report(done)
    return done


def _work(
    job: Callable[[Callable[[object], None]], object], chosen: settings.Settings, pipe: Connection
) -> None:
    os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    try:
        with settings.using(chosen):
            pipe.send(("finished", job(lambda answer: pipe.send(("answer", answer)))))
    except (InputError, NoProof, Rejected) as error:
        pipe.send(("raised", error))
    except MemoryError:
        pipe.send(("raised", limits.out_of_memory()))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(place.filename)}, line {place.lineno}"
        pipe.send(("raised", RuntimeError(f"{error!r} in {where}")))
