"""Standard streams that may be closed or full. Neither may pass for a verdict."""

import io
import os
import sys
from typing import Any, TextIO


class OutputLost(Exception):
    """It is no OSError, since click turns a broken pipe into exit status 1."""

    def __init__(self, cause: OSError):
        super().__init__(f"cannot write the output: {cause.strerror}")
        self.reader_left = isinstance(cause, BrokenPipeError)


class _Messages(io.FileIO):
    """The work goes on when nobody reads its messages."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as cause:
            # Python flushes once more as it exits, and a failure then would change the status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            self.failed(cause)
            return len(data)

    def failed(self, cause: OSError) -> None:
        pass


class _Results(_Messages):
    def failed(self, cause: OSError) -> None:
        raise OutputLost(cause)


def guard() -> None:
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # Otherwise the next file to be opened would get this number, and our output with it.
            os.set_inheritable(os.open(os.devnull, os.O_RDONLY), True)
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BytesIO())
    sys.stdout = _as_text(_Results(1, "w", closefd=False), sys.stdout, by_line=os.isatty(1))
    sys.stderr = _as_text(_Messages(2, "w", closefd=False), sys.stderr, by_line=True)


def _as_text(file: io.FileIO, former: TextIO | None, *, by_line: bool) -> TextIO:
    encoding = former.encoding if former else "utf-8"
    return io.TextIOWrapper(
        io.BufferedWriter(file), encoding, "backslashreplace", line_buffering=by_line
    )
