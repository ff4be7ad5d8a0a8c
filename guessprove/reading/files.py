"""Text files as people have them: byte-order marks, UTF-16, legacy code pages, any line ending."""

import codecs
import re
import sys
from pathlib import Path

from guessprove import limits
from guessprove.errors import InputError

FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {
    b"PK\x03\x04": "a spreadsheet or zip archive",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
}


def decode(data: bytes, name: str) -> str:
    for magic, what in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"{name} is {what}; save it as plain text or CSV")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:400].count(0) * 3 > len(data[:400]):
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{name} is not valid {encoding}, at byte {error.start}") from None
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    return (
        text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )


def read_text(path: str | Path) -> str:
    """The path `-` is standard input."""
    name = "standard input" if str(path) == "-" else str(path)
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            limits.require(
                Path(path).stat().st_size, limits.FILE_BYTES, f"the size of {name} in bytes"
            )
            with Path(path).open("rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name[:200]}: {error.strerror}") from None
    limits.require(len(data), limits.FILE_BYTES, f"the size of {name} in bytes")
    return decode(data, name)


def without_comments(text: str) -> str:
    """Lines keep their numbers. A Markdown fence counts as a comment."""
    text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    return "\n".join(line.partition("#")[0].rstrip() for line in text.split("\n")).rstrip()
