"""Entries that take their sequence from a triangle."""

import functools
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_entries import CENTRAL, entry, examined

import guessprove
from guessprove.jobs.entries.definitions import definition_by
from guessprove.jobs.entries.folders import with_cited
from guessprove.jobs.entries.triangles.tables import table_of
from guessprove.reading.entries.sheets import read_sheet
from guessprove.reading.library import no_library

PASCAL = [math.comb(n, k) for n in range(12) for k in range(n + 1)]
RULE = "T(n,0) = T(n,n) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) for 0 < k < n."
DOUBLING = "Conjecture: a(n) = 2*a(n-1)."
USES = {
    "a(n) = A900002(2n,n).": CENTRAL,
    "a(n) = T(n+3,2)*2, where T is the array in A900002.": [(n + 3) * (n + 2) for n in range(20)],
    "Central terms of triangle A900002.": CENTRAL,
    "Row sums for triangle A900002.": [2**n for n in range(20)],
    "a(n) = Sum_{k>=0} 3^k*A900002(n+1,k).": [4 ** (n + 1) for n in range(20)],
    "Diagonal sums of number triangle A900002.": [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144],
}


def triangle(*lines, terms=PASCAL):
    return entry(*lines, terms=terms, name="A triangle.", number="A900002")


def defined(folder, name, terms, cited):
    (folder / "A900002.seq").write_text(cited)
    sheet = with_cited(read_sheet(entry(name=name, terms=terms)), folder)
    return definition_by(sheet.name, sheet, no_library)


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize(
    "line",
    [
        RULE,
        "T(n,m) = Sum_{k=0..m} C(n-m-1+k,k).",
        "Riordan array (1/(1-x), x/(1-x)).",
        "G.f.: G(t,z) = 1/(1 - z - t*z).",
    ],
)
def test_each_use_of_each_kind_of_triangle(tmp_path, use, line):
    found = defined(tmp_path, use, USES[use], triangle(line))
    assert found.notes[0].endswith(line)
    assert guessprove.solve(found.model, "recurrence").equations[0].status == "proved"


def test_a_triangle_in_the_line_itself():
    line = "a(n) = T(2n,n), where T(i,j) = i!/(j!*(i-j)!)."
    found = examined(line, "Conjecture: n*a(n) = (4*n-2)*a(n-1).")
    assert [x.verdict for x in found.lines] == ["definition", "proved"]


def test_the_command_finds_the_triangle_in_its_folder(run, tmp_path):
    (tmp_path / "A900002.seq").write_text(triangle(RULE))
    text = entry(DOUBLING, name="Row sums of A900002.", terms=[2**n for n in range(20)])
    assert run("entry", "-", stdin=text).returncode == 3
    done = run("entry", "-", "--data", ".", stdin=text)
    assert done.returncode == 0 and "read from A900002" in done.stdout


@pytest.mark.parametrize(
    "line",
    [
        f"Conjecture: {RULE}",
        "T(n,0) = T(n,n) = 1; T(n,k) = 2*T(n-1,k).",
        "T(n,0) = T(n,n) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) if n < 99, else 2*T(n-1,k).",
        "T(n,0) = T(n,n) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) + floor(n/99).",
        "T(n,0) = 1 + floor(n/99); T(n,k) = T(n-1,k-1) + T(n-1,k).",
        "T(n,0) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) if k < 50; T(n,50) = 0.",
        "T(n,0) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) for k < 50.",
        "T(n,k) = C(n,k) if k < 50, and 0 otherwise.",
        "T(n,k) = C(n,k) for n <= 40.",
        "T(n,k) = 0 if k > 20, otherwise C(n,k).",
        "T(0,0) = 1; T(n,k) = 0 if k < 0 or n > k + 30; T(n,k) = T(n-1,k-1) + T(n-1,k).",
        "T(n,0) = floor(); T(n,k) = T(n-1,k).",
    ],
)
def test_what_may_be_another_triangle_is_no_definition(tmp_path, line):
    powers = [2**n for n in range(20)]
    assert defined(tmp_path, "Row sums of A900002.", powers, triangle(line)) is None


@pytest.mark.parametrize("line", [RULE, "Riordan array (1/(1-x), x/(1-x))."])
@pytest.mark.parametrize("limit", ["min(n,6)", "6", "floor(n/2)+3"])
def test_the_limit_of_a_sum_is_kept(tmp_path, line, limit):
    found = defined(
        tmp_path,
        f"a(n) = Sum_{{k=0..{limit}}} A900002(n,k).",
        [2**n for n in range(7)],
        triangle(line),
    )
    assert found is None or guessprove.terms(found.model, 8).terms[7] == 2**7 - 1


@pytest.mark.parametrize("use", ["Sum_{k=0..n} A900002(n,k)/0^k", "Sum_{k>=A900002(n,1)} k"])
@pytest.mark.parametrize("line", [RULE, "T(n,k) = C(n,k)."])
def test_a_senseless_use_is_no_definition(tmp_path, use, line):
    assert defined(tmp_path, f"a(n) = {use}.", CENTRAL, triangle(line)) is None


@pytest.mark.parametrize(
    ("pair", "terms"),
    [
        ("(1, x/(1-x))", [1, *(2**n for n in range(12))]),
        ("(1/(1-x), x)", list(range(1, 14))),
        ("(1, x*c(x)), where c(x) = 2/(1+sqrt(1-4x))", [1, 1, 2, 5, 14, 42, 132, 429, 1430]),
    ],
)
def test_row_sums_of_riordan_arrays(tmp_path, pair, terms):
    assert defined(tmp_path, "Row sums of A900002.", terms, triangle(f"Riordan array {pair}."))


def test_rules_must_give_the_listed_cells():
    listed = read_sheet(triangle()).terms
    assert table_of(RULE, listed) and not table_of(RULE, [*listed[:-2], 12, 1])


class RandomTriangle:
    """With its line, and its cells by their plain definition."""

    def __init__(self, chance):
        self.slope, kind = (
            chance.choice([1, 2]),
            chance.choice(["closed", "parity", "left", "right"]),
        )
        shifts = [*range(-(kind == "left"), self.slope + 1 + (kind == "right"))]
        steps = [(1, j) for j in shifts] + [(2, chance.randint(0, 2 * self.slope))]
        self.inner = [{x: chance.randint(1, 3) for x in steps}]
        self.inner += [{x: c + 1 for x, c in self.inner[0].items()}] * (kind == "parity")
        self.left = {(1, 0): chance.randint(1, 2), (1, -1): chance.randint(0, 1)}
        self.right = {(1, self.slope): 1, (1, self.slope + 1): chance.randint(0, 2)}
        self.source, self.kind = chance.randint(0, 2), kind
        self.cell = functools.cache(self._cell)

    def _cell(self, n, k):
        if not 0 <= k <= self.slope * n or n == 0:
            return int(n == k == 0)
        inner = self.inner[(n + k) % len(self.inner)]
        steps = self.left if k == 0 else self.right if k == self.slope * n else inner
        above = sum(c * self.cell(n - i, k - j) for (i, j), c in steps.items())
        return above + self.source * n * (k == 0)

    def line(self):
        def rule(steps, k):
            cells = (f"{c}*T(n-{i},{k}-({j}))" for (i, j), c in steps.items())
            return f"T(n,{k}) = {' + '.join(cells)}"

        words = [" if n+k is even", " if n+k is odd"] if self.inner[1:] else [""]
        inner = ", ".join(rule(x, "k") + y for x, y in zip(self.inner, words, strict=True))
        edges = f"{rule(self.left, 0)} + {self.source}*n; {rule(self.right, f'{self.slope}*n')}"
        return f"T(0,0) = 1; for n > 0, {edges}; {inner}."

    def use(self, chance):
        s, d = self.slope, chance.randint(0, 2)
        uses = {"Row sums of A900002.": lambda n: sum(self.cell(n, k) for k in range(s * n + 1))}
        if self.kind != "right":
            uses[f"a(n) = A900002(n+2,{d})."] = lambda n: self.cell(n + 2, d)
        if self.kind != "left":
            uses[f"a(n) = A900002(n+2,{s}*n+{d})."] = lambda n: self.cell(n + 2, s * n + d)
        return chance.choice(list(uses.items()))


@given(st.integers(0, 10**6).map(random.Random))
@settings(max_examples=20)
def test_random_rules_give_the_terms_past_the_listed_ones(tmp_path_factory, chance):
    table = RandomTriangle(chance)
    name, term = table.use(chance)
    listed = [table.cell(n, k) for n in range(11) for k in range(table.slope * n + 1)]
    terms, cited = list(map(term, range(60))), triangle(table.line(), terms=listed)
    found = defined(tmp_path_factory.mktemp("data"), name, terms[:12], cited)
    assert found, (name, table.line())
    assert list(guessprove.terms(found.model, 60).terms) == terms
