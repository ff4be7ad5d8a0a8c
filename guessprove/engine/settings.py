"""How work is run. No setting changes a result."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    jobs: int | None = None
    cache: Path | None = None
    scheduler: str | None = None
    talkative: bool = False

    @property
    def workers(self) -> int:
        if self.jobs is not None:
            return self.jobs
        if _in_a_pool():
            return 1
        if sys.platform == "linux":
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


def _in_a_pool() -> bool:
    """A caller who runs us in a pool of processes has shared out the cores already."""
    multiprocessing = sys.modules.get("multiprocessing")
    return multiprocessing is not None and multiprocessing.current_process().daemon


_DEFAULT = Settings()
_current = ContextVar("settings", default=_DEFAULT)


def current() -> Settings:
    return _current.get()


@contextmanager
def using(settings: Settings) -> Iterator[None]:
    token = _current.set(settings)
    try:
        yield
    finally:
        _current.reset(token)


def announce(message: str) -> None:
    """Tell the user of the command line about long work that lies ahead."""
    if current().talkative:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)
