"""joblib workers on this machine."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

import joblib
from joblib.parallel import AutoBatchingMixin, ParallelBackendBase

from guessprove.engine import processes
from guessprove.engine.processes import Child

_tasks: dict[int, Callable[[Any], object]] = {}


class _ForkBackend(AutoBatchingMixin, ParallelBackendBase):  # type: ignore[misc]
    """Forked workers start in milliseconds, with FLINT and the compiled kernels already loaded.

    Each has a pipe of its own. The standard pools share one, and wait for ever when a worker is
    killed while it writes, which early termination does all the time.
    """

    supports_retrieve_callback = True

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def configure(self, n_jobs: int = 1, parallel: object = None, **_: object) -> int:
        self.parallel = parallel
        self._idle: SimpleQueue[Child] = SimpleQueue()
        self._workers = [Child(_serve) for _worker in range(n_jobs)]
        for worker in self._workers:
            self._idle.put(worker)
        self._couriers = ThreadPoolExecutor(n_jobs)
        return n_jobs

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Future[Any]:
        future = self._couriers.submit(self._deliver, func)
        future.add_done_callback(callback)
        return future

    def _deliver(self, batch: Callable[[], Any]) -> Any:
        worker = self._idle.get()
        try:
            worker.pipe.send(batch)
            succeeded, value = worker.pipe.recv()
        except (EOFError, OSError):
            raise worker.cause_of_death() from None
        finally:
            self._idle.put(worker)
        if not succeeded:
            raise value
        return value

    def retrieve_result_callback(self, out: Future[Any]) -> Any:
        return out.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        for worker in self._workers:
            worker.kill()

    def terminate(self) -> None:
        self.abort_everything()
        self._couriers.shutdown()
        for worker in self._workers:
            worker.close()


def _serve(pipe: Connection) -> None:
    while True:
        try:
            batch = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            outcome = True, batch()
        except Exception as error:
            outcome = False, error
        pipe.send(outcome)


@dataclass(frozen=True)
class _Inherited:
    """A forked worker has the task already, however large it is."""

    key: int

    def __call__(self, item: object) -> object:
        return _tasks[self.key](item)


class Pool:
    def __init__(self, task: Callable[[Any], object], size: int):
        self._stack = ExitStack()
        self._running: Any = None
        self._task = task
        self.size = size
        backend: object = "loky"
        if processes.FORKS:
            _tasks[id(self)] = task
            self._stack.callback(_tasks.pop, id(self))
            backend, self._task = _ForkBackend(), _Inherited(id(self))
        parallel = joblib.Parallel(size, backend=backend, return_as="generator")
        self._parallel = self._stack.enter_context(parallel)

    def map(self, items: Sequence[object]) -> Iterator[Any]:
        self._running = self._parallel(joblib.delayed(self._task)(item) for item in items)
        for value in self._running:  # noqa: UP028  (`close` alone may end the generator)
            yield value

    def close(self) -> None:
        with warnings.catch_warnings():
            # Stopping early is the point of early termination, and joblib warns of it.
            warnings.simplefilter("ignore", UserWarning)
            if self._running is not None:
                self._running.close()
            self._stack.close()
