"""Terms as people have them: lists, OEIS entries and b-files, tables, series. Doubt is an error."""

import csv
import itertools
import re
from dataclasses import dataclass

from flint import fmpq, fmpz

from guessprove.errors import InputError
from guessprove.reading import pasted_series
from guessprove.reading.error_cells import refuse_error_cells
from guessprove.reading.files import FULL_WIDTH, without_comments

_PLAIN = str.maketrans("−–‐‑\u00a0\u2009\u202f“”", '----   ""', "\u200b")
_NUMBER = re.compile(r"([-+]?) ?([0-9]+)(?:L|\.0{0,2}|\.0{4,}|\s*/\s*([0-9]+))?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([, _'])[0-9]{3}(?:\1[0-9]{3})*")
_ELLIPSIS = re.compile(r"(?:\.\.\.+|…|\\[lc]?dots)(?=[\s\])}.;]*$)")
# As in Mathematica's -(1/2). An integer in brackets may be an accountant's negative one.
_BRACKETED_FRACTION = re.compile(r"(?<![\w)])\((-?[0-9]+\s*/\s*[0-9]+)\)(?![\w(])")
_STARTS_WITH_NUMBER = re.compile(r"""[\s"',;|=]*[-+]? ?[0-9]""")
_LIST = re.compile(
    r"(?:\s*(?:Out\[[0-9]+\]|[^\n=\[{(]*)\s*:?=|\s*Out\[[0-9]+\]:)?\s*(?:[\w.]+\()?[\[{(](.*?)[\]})][\s)~;:.]*",
    re.DOTALL,
)

_INDEX_NAMES = ("n", "index", "Index")
_REMARK = re.compile(r'^([0-9]+([,;\t])-?[0-9/]+)\2"?[A-Za-z]{2}.*', re.MULTILINE)

Line = tuple[int, str]


@dataclass(frozen=True)
class Terms:
    values: list[fmpq]
    first_index: int | None = None


def read_terms(text: str) -> Terms:
    text = text.translate(_PLAIN | FULL_WIDTH)
    if re.search(r"^%[ST] ", text, re.MULTILINE):
        return _oeis_entry(text)
    refuse_error_cells(text)
    text = without_comments(text)
    if pasted_series.is_series(text):
        return Terms(*pasted_series.read_series(text))
    text = _BRACKETED_FRACTION.sub(r"\1", _ELLIPSIS.sub("", text))
    text = re.sub(r"(?:Fraction|Rational|fmpq|mpq)\((-?[0-9]+), ?([0-9]+)\)", r"\1/\2", text)
    text = re.sub(r"^\s*a\((-?[0-9]+)\)\s*=(?=[^,=\n]*,?$)", r"\1 ", text, flags=re.MULTILINE)
    if re.search(r"^[A-Za-z][^,;\t\n]*(?:[,;\t][A-Za-z][^,;\t\n]*){2}", text, re.MULTILINE):
        text = _REMARK.sub(r"\1", text)
    listed = _LIST.fullmatch(text)
    if listed:
        text = "\n" * text.count("\n", 0, listed.start(1)) + listed[1]
    lines = _joined_lines(text)
    terms = Terms(_flat(lines)) if listed else _list_or_table(lines)
    if not terms.values:
        raise InputError("there are no terms")
    return terms


def _joined_lines(text: str) -> list[Line]:
    """Maple and Mathematica break a long number with a backslash."""
    lines: list[Line] = []
    pieces: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        pieces.append(line.strip().removesuffix("\\"))
        if not line.endswith("\\"):
            if (whole := "".join(pieces)).strip('",;|\t '):
                lines.append((number - len(pieces) + 1, whole))
            pieces = []
    return lines


def _oeis_entry(text: str) -> Terms:
    """Older entries give the signed terms again on the lines %V %W %X."""
    tagged = [
        (n, m)
        for n, line in enumerate(text.split("\n"), 1)
        if (m := re.match(r"%(\w) (?:A[0-9]{6} ?)?(.*)", line.rstrip()))
    ]
    tags = "VWX" if any(m[1] == "V" for _, m in tagged) else "STU"
    if len([1 for _, m in tagged if m[1] == tags[0]]) > 1:
        raise InputError(
            f"line {[n for n, m in tagged if m[1] == tags[0]][1]}: a second sequence starts here"
        )
    offsets = [_index(m[2].split(",")[0], n) for n, m in tagged if m[1] == "O"]
    return Terms(
        _flat([(n, m[2]) for n, m in tagged if m[1] in tags]), offsets[0] if offsets else None
    )


def _list_or_table(lines: list[Line]) -> Terms:
    titles = next((i for i, (_, line) in enumerate(lines) if _is_data(line)), len(lines))
    if titles == len(lines) or len(lines) - titles <= 2:
        labelled = [
            (n, re.sub(r"^\W?[^\W\d][^,;:=\t]*(?:[,;\t]|:?=|:)", "", line)) for n, line in lines
        ]
        rows = [(line, old) for line, old in zip(labelled, lines, strict=True) if _is_data(line[1])]
        if len(rows) in (1, 2) and rows[0][0] != rows[0][1]:
            return _labelled_rows([line for line, _ in rows])
    if titles == len(lines) and lines:
        _flat(lines)
    for number, line in lines[:titles]:
        if len(re.findall(r"[,; ]-?[0-9]+(?=[,; ]|$)", line)) >= 4:
            raise InputError(
                f"line {number}: this may be a title or terms; put terms on lines of their own"
            )
    header, lines = lines[:titles][-1:], lines[titles:]
    rows_of_cells = [(number, _cells(line)) for number, line in lines]
    if header:
        rows_of_cells = _under_header(header[0], rows_of_cells)
    widths = {len(cells) for _, cells in rows_of_cells}
    wrapped = any(len(cells) > 2 for _, cells in rows_of_cells) and all(
        line.endswith(",") for _, line in lines[:-1]
    )
    if len(lines) <= 1 or (wrapped and not _is_numbered(rows_of_cells)):
        return Terms(_flat(lines))
    if widths == {1}:
        return Terms([_number(cells[0], number) for number, cells in rows_of_cells])
    if len(rows_of_cells[0][1]) == 2 and len(rows_of_cells[1][1]) == 2:
        return _indexed(rows_of_cells)
    if len(rows_of_cells[0][1]) <= 2 or _is_numbered(rows_of_cells) or _is_index_row(rows_of_cells):
        number = next(
            (n for n, cells in rows_of_cells if len(cells) != len(rows_of_cells[0][1])), lines[0][0]
        )
        raise InputError(
            f"line {number}: it is not clear which numbers are the terms; give one term a line, an"
            " index and a term a line, or one list, with no thousands separators"
        )
    return Terms(_flat(lines))


def _under_header(header: Line, rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """A header of two columns may put the index second. A damaged first row is no header."""
    number, line = header
    names = _cells(line)
    has_index = any(name in _INDEX_NAMES for name in names)
    one_column = all(len(cells) == 1 for _, cells in rows)
    if has_index and names[0] in _INDEX_NAMES and one_column and _is_numbered(rows):
        raise InputError(f"line {rows[0][0]}: the index has no term beside it")
    if len(names) != 2 or not re.search(r"[,;\t|]", line):
        return rows
    if _NUMBER.fullmatch(names[1]):
        raise InputError(f"line {number}: '{names[0][:30]}' is not an index")
    if has_index and {len(cells) for _, cells in rows} == {1, 2}:
        short = next(number for number, cells in rows if len(cells) == 1)
        raise InputError(f"line {short}: expected an index and a term, but a cell is empty")
    if names[1] in _INDEX_NAMES and names[0] not in _INDEX_NAMES:
        return [(number, cells[::-1]) for number, cells in rows]
    return rows


def _is_data(line: str) -> bool:
    """A title may start with a number too, as in `3-Tamari intervals`."""
    return bool(_STARTS_WITH_NUMBER.match(line)) and not re.search(r"[A-Za-z]{3}", line[:200])


def _labelled_rows(rows: list[Line]) -> Terms:
    values = _flat(rows[-1:])
    if len(rows) == 1:
        return Terms(values)
    indices = _flat(rows[:1])
    if len(indices) != len(values):
        raise InputError(
            f"line {rows[-1][0]}: there are {len(values)} terms for {len(indices)} indices"
        )
    return _indexed(
        [(rows[0][0], [str(n), str(value)]) for n, value in zip(indices, values, strict=True)]
    )


def _cells(line: str) -> list[str]:
    line = re.sub(r"\s*/\s*", "/", line) if "/" in line else line
    delimiter = next((d for d in "\t;|," if d in re.sub(r'"[^"]*"', "", line)), " ")
    if '"' in line:
        csv.field_size_limit(max(csv.field_size_limit(), len(line)))
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    if delimiter == "," and len(cells) == 2 and not cells[1] and '"' not in line:
        cells = cells[0].split()
    return [cell.strip() for cell in cells if cell.strip()]


def _is_numbered(rows: list[tuple[int, list[str]]]) -> bool:
    return _consecutive([cells[0] for _, cells in rows])


def _is_index_row(rows: list[tuple[int, list[str]]]) -> bool:
    return len(rows) == 2 and len(rows[0][1]) == len(rows[1][1]) and _consecutive(rows[0][1])


def _consecutive(cells: list[str]) -> bool:
    if not all(re.fullmatch(r"-?[0-9]{1,9}", cell) for cell in cells):
        return False
    steps = {int(right) - int(left) for left, right in itertools.pairwise(cells)}
    return len(cells) > 2 and steps in ({1}, {-1})


def _indexed(rows: list[tuple[int, list[str]]]) -> Terms:
    """The indices may count up or down."""
    first, *second = (_index(cells[0], number) for number, cells in rows[:2])
    step = -1 if second and second[0] < first else 1
    for expected, (number, cells) in zip(itertools.count(first, step), rows):
        if len(cells) != 2:
            raise InputError(
                f"line {number}: expected an index and a term, but found {len(cells)} values"
            )
        if (index := _index(cells[0], number)) != expected:
            fault = (
                f"a gap: a({expected}) is missing"
                if (index - expected) * step > 0
                else "a repeated index, or one out of order"
            )
            raise InputError(
                f"line {number}: the index {index} follows {expected - step}, so there is {fault}"
            )
    values = [_number(cells[1], number) for number, cells in rows]
    return Terms(values[::step], min(first, expected))


def _flat(lines: list[Line]) -> list[fmpq]:
    values = []
    for number, line in lines:
        line = re.sub(r"\s*/\s*", "/", line) if "/" in line else line
        if ", " in line and re.search(r"[0-9],[0-9]{3}(?![0-9])", line):
            raise InputError(
                f"line {number}: a comma here may be a thousands separator; remove those"
            )
        if re.search(r"[0-9],\s*,[\s,]*[-+0-9]", line):
            raise InputError(f"line {number}: a term is missing between two commas")
        line = line.rstrip(".") if number == lines[-1][0] else line
        separator = r"[,;]" if re.search(r"[,;] ?\S", line) else r"[,;\s]"
        values += [
            _number(item.strip(), number) for item in re.split(separator, line) if item.strip()
        ]
    return values


def _index(cell: str, line: int) -> int:
    value = _number(cell.strip(), line)
    if value.q != 1 or abs(value) > 10**18:
        raise InputError(f"line {line}: '{cell[:30]}' is not an index")
    return int(value.p)


def _number(cell: str, line: int) -> fmpq:
    cell = cell.lstrip("=").strip("\"'")
    if grouped := _GROUPED.fullmatch(cell):
        if grouped[1] == " ":
            raise InputError(
                f"line {line}: '{cell[:30]}' may be one number or several; remove the spaces"
            )
        cell = cell.replace(grouped[1], "")
    found = _NUMBER.fullmatch(cell)
    shown = "".join(c if c.isprintable() else "?" for c in cell[:30]) + "..." * (len(cell) > 30)
    if found is None or ("." in cell and len(found[2]) > 15):
        rounded = re.fullmatch(r"[-+]?[0-9]*([.,][0-9]*)?([eE][-+]?[0-9]+|\*\^[0-9]+)?", cell)
        cause = (
            "may be rounded; terms must be exact integers or fractions"
            if rounded
            else "is not a number"
        )
        raise InputError(f"line {line}: '{shown}' {cause}")
    if len(found[2]) == 3 and found[2][0] == "0":
        raise InputError(
            f"line {line}: '{shown}' looks like part of a number with thousands separators"
        )
    if found[3] and not found[3].strip("0"):
        raise InputError(f"line {line}: '{shown}' divides by zero")
    return fmpq(fmpz(found[2]), fmpz(found[3] or 1)) * (-1 if found[1] == "-" else 1)
