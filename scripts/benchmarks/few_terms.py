"""How many terms a recurrence of the catalog needs, with lattice reduction and without."""

import json
import random
from unittest import mock

from flint import fmpq

import guessprove
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import from_table
from guessprove.catalog.folders import shipped_folder
from guessprove.finders.guesser import lattices

MOST_COEFFICIENTS = 60


def sequences():
    """Those whose recurrence has at most so many coefficients, with their first terms."""
    for path in sorted(shipped_folder().glob("*.json")):
        entry = json.loads(path.read_text())
        for equation in entry["equations"]:
            table = equation["coefficients"]
            size = len(table) * max(map(len, table))
            if (
                equation["kind"] == "recurrence"
                and size <= MOST_COEFFICIENTS
                and not entry.get("parameters")
            ):
                known = Recurrence(from_table([map(int, row) for row in table]), equation["from"])
                seeds = guessprove.terms(entry["model"], known.seeds).terms
                yield (
                    entry["name"],
                    size,
                    known.unroll([fmpq(x.numerator, x.denominator) for x in seeds], 400),
                )


def is_guessed(terms, count):
    found = guessprove.guess(", ".join(map(str, terms[:count])), "recurrence", jobs=1).equation(
        "recurrence"
    )
    if found is None:
        return False
    guessed = Recurrence(from_table(found.coefficients), found.start)
    return not guessed.failures(terms, len(terms) - guessed.order)


def needed(terms):
    """Without lattice reduction, and with it: the least count from which each count will do."""
    with mock.patch.object(lattices, "MOST_TERMS", 0):
        before = next(count for count in range(4, 300) if is_guessed(terms, count))
    after = before
    while after > 4 and is_guessed(terms, after - 1):
        after -= 1
    return before, after


def random_sequence(seed):
    """Small digits, or growth like that of a power or of a factorial; of 8 to 40 terms."""
    chance = random.Random(seed)
    base, count = chance.choice([2, 3, 4, 10, 50]), chance.randint(8, 40)
    bounds = [
        lambda n: 10 * base,
        lambda n: 3 * base**n,
        lambda n: 3 * (n + 1) ** n,
    ]
    bound, signed = bounds[seed % 3], seed % 5 == 0
    return [chance.randint(-bound(n) * signed, bound(n)) for n in range(count)]


def is_fooled(seed):
    return bool(guessprove.guess(random_sequence(seed), jobs=1).equations)
