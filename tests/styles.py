"""Random statements, the many ways in which people write them, and their plain values."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

import definitions

LABELS = ["", "", "Conjecture: ", "%F A000001 ", "Empirical: ", "Conjectured to be "]
TERM_LABELS = ["", "D-finite with recurrence ", "Recurrence (of order 2): ", "Recurrence: "]
SERIES_LABELS = ["", "G.f. satisfies: ", "G.f. {F}({x}) satisfies ", "O.g.f. {F}({x}) satisfies: "]
ENDINGS = [
    "",
    ".",
    ". - _Name_, Jan 01 2020",
    " - _First Name_ and _Second Name_, Feb 29 2004",
    ". - First Name (name(AT)example.org), Mar 03 2003",
    " [corrected by _Name_, Jan 01 2020]",
    ". See Comtet.",
    " (see Comtet, p. 34).",
    ". [DLMF] - _Name_, Feb 16 2014",
    "; see the paper by Comtet. (End)",
    ". - _Name_, Nov 24 2012. Proved by _Name_, Nov 25 2012",
]
# Each has a mark that no statement or phrase above has.
INSERTIONS = [
    " - Catalan(7919)",
    " + 7919",
    " - 7919*n",
    "*7919",
    " (7919)",
    " [7919]",
    ", 7919",
    ". 7919",
    "/7919",
    " 7919x",
    " - Binomial(7919, 2), ",
    " for n > 7919 ",
    " where k = 7919 ",
]


@dataclass(frozen=True)
class Statement:
    """Two sides, each a list of (coefficient, factors). A factor is (kind, number)."""

    about_terms: bool
    sides: tuple
    first: int | None


def statement(chance):
    about_terms = chance.random() < 0.6
    kinds = ["linear", "power", "binomial", "factorial", "catalan"] if about_terms else ["linear"]
    kinds += ["variable"] if about_terms else ["variable", "square", "derivative"]

    def summand(with_unknown):
        factors = [
            (chance.choice(kinds), chance.randint(1, 3)) for _ in range(chance.randint(0, 2))
        ]
        unknown = [("unknown", chance.randint(-2, 2) if about_terms else chance.randint(1, 3))]
        return chance.choice([-3, -1, 1, 1, 2, 12]), factors + unknown * with_unknown

    sides = tuple(
        [summand(k == 0 or chance.random() < 0.5) for k in range(chance.randint(1, 3))]
        for _ in range(2)
    )
    return Statement(about_terms, sides, chance.choice([None, 3, 5]) if about_terms else None)


def written(said, chance):
    a, n = chance.choice("aaaubyfT"), chance.choice("nnnkm")
    series, x = chance.choice("AFGy"), chance.choice("txz")
    times, power = chance.choice(["*", "*", " ", "", " * ", "·"]), chance.choice(["^", "**"])
    minus, space = chance.choice("--−"), chance.choice(["", " "])
    left, right = chance.choice(["()", "()", "[]"])
    index = chance.choice(["({})", "({})", "[{}]", "_{{{}}}"])
    argument = chance.choice(["", f"({x})"])
    v = n if said.about_terms else x

    def factor(kind, k):
        if kind == "unknown" and said.about_terms:
            return a + index.format(f"{n}{k:+d}" if k else n)
        powers = [f"{series}{argument}{power}{k}", f"{series}{power}{k}{argument}"]
        return {
            "unknown": chance.choice(powers) if k > 1 else series + argument,
            "variable": v,
            "square": f"{v}{power}2",
            "linear": f"{left}{k}{space}+{space}2{times}{v}{right}",
            "power": f"({k + 1}{power}{v})",
            "binomial": f"{chance.choice(['binomial', 'C', 'Binomial'])}(2{times}{v},{space}{k})",
            "factorial": chance.choice([f"({v}+{k})!", f"factorial({v}+{k})"]),
            "catalan": f"{chance.choice(['Catalan', 'C', 'CatalanNumber'])}({v}+{k})",
            "derivative": chance.choice([f"{series}'{argument}", f"diff({series}{argument},{x})"]),
        }[kind]

    def side(summands):
        text = ""
        for coefficient, factors in summands:
            parts = [str(abs(coefficient))] * (abs(coefficient) != 1 or not factors)
            sign = minus if coefficient < 0 else "+" * bool(text or chance.random() < 0.2)
            text += space + sign + space + times.join(parts + [factor(*f) for f in factors])
        return text.strip()

    text = f"{side(said.sides[0])}{space}={space}{side(said.sides[1])}".replace("!=", "! =")
    if said.first is not None:
        since = chance.choice([f"{n} >= {said.first}", f"{n}>{said.first - 1}"])
        template = chance.choice(["{} for {}", "{}, {}", "{} ({})", "For {1}, {0}", "{}, if {}"])
        text = template.format(text, since)
    label = chance.choice(TERM_LABELS if said.about_terms else SERIES_LABELS)
    return chance.choice(LABELS) + label.format(F=series, x=x) + text + chance.choice(ENDINGS)


def _term(index):
    return Fraction(index**3 + 11, 7)


_POINT, _SERIES, _SLOPE = 6, Fraction(5, 13), Fraction(17, 19)


def meaning(said):
    """Both sides, at one point and for one unknown."""

    def factor(kind, k):
        return {
            "unknown": _term(_POINT + k) if said.about_terms else _SERIES**k,
            "variable": _POINT,
            "square": _POINT**2,
            "linear": k + 2 * _POINT,
            "power": (k + 1) ** _POINT,
            "binomial": math.comb(2 * _POINT, abs(k)),
            "factorial": math.factorial(_POINT + k),
            "catalan": definitions.catalan(_POINT + k),
            "derivative": _SLOPE,
        }[kind]

    return [sum(c * math.prod(factor(*f) for f in fs) for c, fs in side) for side in said.sides]


def strict_meaning(text):
    """The same for a strict identity, by Python's own parser."""
    text = re.sub(r"(\(n \+ \d\))!", r"factorial\1", text).replace("^", "**").replace("F'", "slope")
    names = {
        **dict.fromkeys("nt", _POINT),
        "a": _term,
        "F": _SERIES,
        "slope": _SLOPE,
        "Catalan": definitions.catalan,
        "binomial": math.comb,
        "factorial": math.factorial,
    }
    return [eval(side, names) for side in text.split(" = ")]
