"""Child processes that never outlive their parent.

They are not those of `multiprocessing`, which a worker of a `Pool` may not start, and which
without fork run the caller's script again.
"""

import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from guessprove import limits
from guessprove.errors import LimitError

# The system libraries of macOS are not safe to fork.
FORKS = sys.platform == "linux"

_FRESH_START = """
import sys
descriptor, parent, *sys.path[:] = sys.argv[1:]
from guessprove.engine.processes import Connection, _live
_live(lambda pipe: pipe.recv()(pipe), Connection(int(descriptor)), int(parent))
"""

Work = Callable[[Connection], None]


class Child:
    """A process that runs `work` with the other end of `pipe`. Without fork, `work` is pickled."""

    def __init__(self, work: Work):
        self.pipe, far = Pipe()
        self._reaped = False
        self._status: int | None = None
        parent = os.getpid()
        with far:
            try:
                self.pid = os.fork() if FORKS else _start_interpreter(far)
            except OSError as error:
                raise LimitError(f"cannot start a process: {error.strerror}") from None
            if self.pid == 0:
                self.pipe.close()
                _live(work, far, parent)
        if not FORKS:
            # If the child is dead already, the first read will tell.
            with contextlib.suppress(ConnectionError):
                self.pipe.send(work)

    def is_alive(self) -> bool:
        self._reap(os.WNOHANG)
        return not self._reaped

    def kill(self) -> None:
        if not self._reaped:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._reap()
        self.pipe.close()

    def cause_of_death(self) -> Exception:
        """For a child that has closed its pipe without an answer."""
        self._reap()
        # The kernel kills a process that takes too much, and FLINT aborts one that is refused it.
        if self._status in (None, -signal.SIGKILL, -signal.SIGABRT):
            return limits.out_of_memory()
        assert self._status is not None
        how = signal.strsignal(-self._status) if self._status < 0 else f"status {self._status}"
        message = f"the process of the computation ended early ({how})"
        stopped = self._status in (-signal.SIGTERM, -signal.SIGXCPU)
        return LimitError(message) if stopped else RuntimeError(message)

    def _reap(self, flags: int = 0) -> None:
        if self._reaped:
            return
        try:
            pid, status = os.waitpid(self.pid, flags)
        except ChildProcessError:  # the caller ignores SIGCHLD, so no status is kept
            self._reaped = True
            return
        if pid:
            self._reaped, self._status = True, os.waitstatus_to_exitcode(status)


def _start_interpreter(pipe: Connection) -> int:
    os.set_inheritable(pipe.fileno(), True)
    arguments = map(str, [pipe.fileno(), os.getpid(), *sys.path])
    return os.posix_spawn(
        sys.executable, [sys.executable, "-c", _FRESH_START, *arguments], os.environ
    )


def _live(work: Work, pipe: Connection, parent: int) -> NoReturn:
    """Leave Ctrl-C to the parent, end as soon as it is gone, and never return into its code."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()
        work(pipe)
        os._exit(0)
    finally:
        os._exit(1)


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    if os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
