"""What a spreadsheet writes in place of a value starts with `#`, as a comment does."""

import itertools
import re

from guessprove.errors import InputError

# #N/A and #REF! with their translations, such as #NV and #¡DIV/0!; #### is a column too narrow.
_ERROR = r"[NIН]/[A-ZД]|NV|[¡¿]?[A-ZÀ-ÝА-Я][A-ZÀ-ÝА-Я_/0]*[!?]|#{2,}"
_CELL = re.compile(rf"""[^#]*(#(?:{_ERROR}))["']? *(?:[,;|\t\]}})]|$)""")


def refuse_error_cells(text: str) -> None:
    """Read as a comment, such a cell would move every later term up by one."""
    if "#" not in text:
        return
    lines = enumerate(text.split("\n"), 1)
    for is_comment, run in itertools.groupby(lines, lambda item: item[1].lstrip().startswith("#")):
        block = [(number, line, _CELL.match(line)) for number, line in run]
        # Beside the words of a comment, a row of # only frames them.
        is_banner = is_comment and any(not cell and line.strip("# ") for _, line, cell in block)
        for number, _, cell in block:
            if cell and cell[1].strip("#"):
                raise InputError(
                    f"line {number}: '{cell[1][:30]}' is a spreadsheet's error, not a term"
                )
            if cell and not is_banner:
                raise InputError(
                    f"line {number}: '{cell[1][:30]}' may be a number too wide for its spreadsheet"
                    " column; widen the column, or remove this if it is a comment"
                )
