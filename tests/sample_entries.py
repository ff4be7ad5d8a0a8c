"""Entries that are written for the tests, in the manner of the OEIS."""

import math

import guessprove
from guessprove.jobs.entries.examination import examine
from guessprove.reading.entries.sheets import read_sheet
from guessprove.reading.library import no_library

CENTRAL = [math.comb(2 * n, n) for n in range(24)]


def entry(*formulas, terms=CENTRAL, offset=0, name="Some paths.", number="A900001"):
    lines = [("I", ""), ("S", ",".join(map(str, terms))), ("N", name)]
    lines += [*(("F", x) for x in formulas), ("O", f"{offset},2")]
    return "".join(f"%{tag} {number} {text}\n" for tag, text in lines)


def examined(*formulas, **given):
    found = examine(read_sheet(entry(*formulas, **given)), no_library, 120)
    for line in found.lines:
        assert (line.result is not None) == (line.verdict in ("proved", "refuted"))
        assert line.result is None or guessprove.check(line.result).verdict == line.verdict
    return found


def verdicts(*formulas, **given):
    return [line.verdict for line in examined(*formulas, **given).lines]
