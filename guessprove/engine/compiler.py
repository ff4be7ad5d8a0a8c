"""The decorator of every compiled kernel. It loads Numba, so only modules of kernels import it."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: object) -> Callable[[Function], Function]:
    """`numba.njit(cache=True, **options)`, but a cache that cannot be used only costs time."""

    def decorate(function: Function) -> Function:
        compiled = numba.njit(**options)(function)
        # Numba raises if it finds no folder that it can write to.
        with suppress(RuntimeError, OSError):
            compiled._cache = _ForgivingCache(function)
        return cast(Function, compiled)

    return decorate


class _SealedCode(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would be run as it is, so it is kept with its hash."""

    def reduce(self, compiled: object) -> tuple[bytes, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(data).digest(), data

    def rebuild(self, context: object, sealed: tuple[bytes, bytes]) -> object:
        digest, data = sealed
        if digest != hashlib.sha256(data).digest():
            raise pickle.UnpicklingError("the cached kernel is damaged")
        return super().rebuild(context, pickle.loads(data))


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _SealedCode

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        # Saving reads the index first, which may be damaged and beyond repair.
        with suppress(Exception):
            super().save_overload(signature, compiled)
