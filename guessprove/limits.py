"""Every stated limit, in one place. docs/formats.md explains them."""

import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from guessprove.errors import LimitError

FORMULA_LENGTH = 500_000
NESTING = 100
EXPONENT = 10_000
DEGREE = 10_000
POLYNOMIAL_BITS = 2**29
VARIABLES = 12
STEP = 100
DDE_ORDER = 12
TERMS = 5_000_000
FAR_INDEX = 10_000_000
MODULAR_INDEX = 10**18
PROOF_TERMS = 100_000
SINGULAR_INDEX = 20_000
COEFFICIENTS = 20_000_000
FILE_BYTES = 2**29
ELIMINATION_DEGREE = 2_000
CLOSURE_DIMENSION = 400
DIGITS = 100_000
ASYMPTOTIC_TERMS = 30
NUMBER_DEGREE = 400
AXIS_POINTS = 24
SYSTEM_SYMBOLS = 300_000
SYSTEM_DIMENSION = 200
PARAMETERS = 3
PARAMETRIC_TERMS = 500
PARAMETRIC_DEGREE = 40
MONOMIALS = 250_000
PARAMETER_VALUES = 2_000


def require(value: int, limit: int, what: str) -> None:
    if value > limit:
        shown = f"{value:,}" if value < 10**30 else f"about 10^{value.bit_length() * 3 // 10}"
        raise LimitError(f"{what} is {shown}, past the limit of {limit:,}")


def require_supported_system() -> None:
    """Time limits and workers rest on POSIX processes and signals."""
    if sys.platform == "win32":
        raise LimitError(
            "guessprove does not run on Windows itself; install it under WSL (`wsl --install`)"
        )


def require_memory(size: float, what: str) -> None:
    """Refuse a job before it starts: FLINT ends the process when an allocation fails."""
    if size > _available_memory()[0]:
        needed = f"about {_in_units(size)}" if size < 2**70 else "over 10^12 GB"
        raise LimitError(f"{what} would need {needed} of memory; {_memory_in_words()}")


def out_of_memory() -> LimitError:
    return LimitError(
        "the computation was ended by the system, most likely for lack of memory;"
        f" {_memory_in_words()}"
    )


def has_memory_ulimit() -> bool:
    return any(_left_by_ulimits())


def _in_units(size: float) -> str:
    return f"{size / 2**30:,.1f} GB" if size >= 2**30 else f"{size / 2**20:,.0f} MB"


def _memory_in_words() -> str:
    size, source = _available_memory()
    return f"{source} {_in_units(size)}"


def _available_memory() -> tuple[int, str]:
    """The tightest bound in bytes, and what sets it."""
    require_supported_system()
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    groups = [(size, "the container or cgroup allows") for size in _cgroup_limits(Path("/"))]
    return min([(machine, "this machine has"), *groups, *_left_by_ulimits()])


def _left_by_ulimits() -> Iterator[tuple[int, str]]:
    import resource

    # With the column of /proc/self/statm that counts the pages in use.
    for flag, kind, column in (("-v", resource.RLIMIT_AS, 0), ("-d", resource.RLIMIT_DATA, 5)):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            pages = _system_file(Path("/proc/self/statm")).split()
            used = int(pages[column]) * resource.getpagesize() if pages else 0
            yield max(limit - used, 0), f"`ulimit {flag}` leaves"


@cache
def _cgroup_limits(root: Path) -> list[int]:
    """Those of our control group and of all above it, in version 1 or 2."""
    texts = []
    for line in _system_file(root / "proc/self/cgroup").splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        group = Path(name.lstrip("/"))
        file = "memory.limit_in_bytes" if controllers else "memory.max"
        mount = root / "sys/fs/cgroup" / controllers
        texts += [_system_file(mount / folder / file) for folder in (group, *group.parents)]
    return [int(text) for text in texts if text.isdecimal()]


def _system_file(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
