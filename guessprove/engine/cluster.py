"""The workers of a Dask cluster. Dask is imported only when one is used.

Dask waits for ever for a worker, so every wait here keeps an eye on the cluster.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from guessprove.engine.settings import announce
from guessprove.errors import InputError

# How long the scheduler may be silent, or have no worker.
_PATIENCE = 10.0
# A message to a worker takes some milliseconds, so quick items travel together.
_BATCH_SECONDS = 0.3


class ClusterError(InputError):
    """The cluster cannot be used, whatever the job is."""


class Cluster:
    """Workers for one task, of which an item takes `seconds_each`. There is at least one."""

    def __init__(self, task: Callable[[Any], object], address: str, seconds_each: float):
        self._task = task
        self._address = address
        self._batch = math.ceil(_BATCH_SECONDS / max(seconds_each, 1e-4))
        with ExitStack() as stack:
            # Dask logs a traceback for each fault that we report in a line.
            for logger in map(logging.getLogger, _loggers()):
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.CRITICAL + 1)
            self._client = _connect(address)
            stack.callback(self._disconnect)
            if not self._threads():
                announce(f"Waiting for a worker to join the Dask scheduler at {address}.")
                # An adaptive cluster starts its workers only when it has a task.
                self._result(self._client.submit(int, pure=False))
            self.size = max(self._threads(), 1)
            self._stack = stack.pop_all()

    def map(self, items: Sequence[object]) -> Iterator[Any]:
        step = min(self._batch, len(items) // self.size + 1)
        batches = [list(items[start : start + step]) for start in range(0, len(items), step)]
        self._threads()  # a client that has lost its scheduler takes no task
        for future in self._client.map(partial(_run_batch, self._task), batches, pure=False):
            yield from self._result(future)

    def close(self) -> None:
        self._stack.close()

    def _disconnect(self) -> None:
        with suppress(OSError, CancelledError):
            self._client.close(timeout=2)

    def _threads(self) -> int:
        try:
            return int(sum(self._client.nthreads(callback_timeout=_PATIENCE).values()))
        except Exception:  # which one depends on how far the client has got in closing
            raise self._lost() from None

    def _lost(self) -> ClusterError:
        return ClusterError(f"the connection to the Dask scheduler at {self._address} is lost")

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        staffed = time.monotonic()
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                if self._threads():
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > _PATIENCE:
                    raise ClusterError(
                        f"the Dask scheduler at {self._address} has no worker; start one with"
                        f" `dask worker {self._address}`"
                    ) from None
            except (CancelledError, OSError):
                raise self._lost() from None
            except KilledWorker:
                raise ClusterError(
                    f"the Dask workers of {self._address} keep dying on this job; they may lack"
                    " memory, or the same guessprove"
                ) from None
            except ImportError as error:
                raise ClusterError(
                    f"the Dask cluster at {self._address} lacks the same guessprove: {error}"
                ) from None


def require_usable(address: str) -> None:
    Cluster(int, address, 0).close()


def _loggers() -> list[str]:
    """Importing Dask sets their levels, so that comes first."""
    try:
        import distributed
    except ImportError:
        raise ClusterError('--scheduler needs Dask: pip install ".[cluster]" in a clone') from None
    return [distributed.__name__, distributed.client.__name__]


def _connect(address: str) -> Any:
    from distributed import Client

    if not address.rpartition(":")[2].rstrip("/").isdecimal() or ":" not in address:
        raise ClusterError(f"'{address}' is not the address of a scheduler, as tcp://HOST:8786 is")
    try:
        return Client(address, timeout=_PATIENCE, set_as_default=False)
    except Exception as error:  # each protocol has faults of its own
        raise ClusterError(f"no Dask scheduler answers at {address}: {error}") from None


def _run_batch(task: Callable[[Any], Any], items: list[object]) -> list[Any]:
    return list(map(task, items))
