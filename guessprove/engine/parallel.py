"""The one place where work is mapped over primes."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, Self, TypeVar

from guessprove.engine import settings
from guessprove.errors import UnluckyPrime

Item = TypeVar("Item")
Value = TypeVar("Value")

# Importing joblib and starting two workers takes about 0.25 s, and saves half of the work.
_WORTH_WORKERS = 0.6
_FEW_MODULES, _LOADING_SECONDS = 50, 3.0
_WORTH_A_BAR = 1.0


class Mapper(Generic[Item, Value]):
    """Apply a picklable task to batches of items, in this process until workers would pay.

    Values come in the order of the items, so nothing depends on the number of jobs. An unlucky
    prime gives None. Leaving the `with` block ends the workers. With a forecast of `seconds_each`,
    they may start before the first item.
    """

    def __init__(
        self,
        task: Callable[[Item], Value],
        label: str,
        total: int | None = None,
        seconds_each: float = 0.0,
    ):
        self._task = task
        self._label = label
        self._total = total
        self._settings = settings.current()
        self._started = time.monotonic()
        self._done = 0
        self._seconds_each = seconds_each
        self._bar: Any = None
        self._pool: Any = None
        self._store = None
        if self._settings.cache is not None:
            from guessprove.engine.store import Store

            self._store = Store(self._settings.cache, task)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()
        if self._bar is not None:
            self._bar.close()

    @property
    def width(self) -> int:
        """How many items would keep all workers busy."""
        return 1 if self._pool is None else int(self._pool.size)

    def map(self, items: Sequence[Item]) -> Iterator[Value | None]:
        store = self._store
        kept = {} if store is None else store.load(items)
        computed = self._compute([item for item in items if item not in kept])
        for item in items:
            value = kept[item] if item in kept else next(computed)
            if store is not None and item not in kept:
                store.save(item, value)
            self._advance()
            yield value
        # joblib takes no new batch until the last one has been read to its end.
        next(computed, None)

    def _compute(self, items: Sequence[Item]) -> Iterator[Value | None]:
        for position, item in enumerate(items):
            if self._pool is None and self._workers_pay(len(items) - position):
                self._pool = self._start_workers()
            if self._pool is not None:
                yield from self._pool.map(items[position:])
                return
            start, modules = time.monotonic(), len(sys.modules)
            value = _attempt(self._task, item)
            seconds = time.monotonic() - start
            # Loading Numba is paid only once, so it says nothing of the other items.
            has_loaded = len(sys.modules) > modules + _FEW_MODULES and seconds < _LOADING_SECONDS
            self._seconds_each = 0.0 if has_loaded else seconds
            yield value

    def _start_workers(self) -> object:
        task = partial(_in_worker, self._task)
        if self._settings.scheduler is not None:
            from guessprove.engine.cluster import Cluster

            return Cluster(task, self._settings.scheduler, self._seconds_each)
        from guessprove.engine.workers import Pool

        return Pool(task, self._settings.workers)

    def _workers_pay(self, remaining: int) -> bool:
        if self._settings.workers == 1 and self._settings.scheduler is None:
            return False
        # With no total in sight, expect as much work again as has been done.
        ahead = remaining if self._total is not None else max(remaining, self._done, 2)
        return ahead > 1 and ahead * self._seconds_each > _WORTH_WORKERS

    def _advance(self) -> None:
        self._done += 1
        if self._bar is not None:
            self._bar.update()
        elif (
            self._settings.talkative
            and time.monotonic() - self._started > _WORTH_A_BAR
            and sys.stderr.isatty()
        ):
            from tqdm import tqdm

            self._bar = tqdm(desc=self._label, total=self._total, initial=self._done, leave=False)


def _attempt(task: Callable[[Item], Value], item: Item) -> Value | None:
    try:
        return task(item)
    except UnluckyPrime:
        return None


def _in_worker(task: Callable[[Item], Value], item: Item) -> Value | None:
    with settings.using(settings.Settings(jobs=1)):
        return _attempt(task, item)
