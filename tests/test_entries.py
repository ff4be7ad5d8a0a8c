"""Whole entries. They are written for these tests, in the manner of the OEIS."""

import csv
import io
import json
import math

import pytest

import guessprove
from guessprove.errors import InputError
from guessprove.jobs.entries.examination import examine
from guessprove.reading.entries.sheets import read_sheet
from guessprove.reading.library import no_library

CENTRAL = [math.comb(2 * n, n) for n in range(24)]
SERIES = "G.f.: 1/sqrt(1-4*x)."
TRUE = "Conjecture: n*a(n) + 2*(1-2*n)*a(n-1) = 0. - _Name_, Jan 01 2020"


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


def test_each_line_gets_its_verdict():
    lines = [SERIES, TRUE, "a(n) = 2^n.", "a(n) ~ 4^n/sqrt(Pi*n).", "Row sums of A900002."]
    assert verdicts(*lines) == ["definition", "proved", "refuted", "proved", "unread"]


def test_a_proved_conjecture_gives_a_line_to_submit():
    line = examined(SERIES, TRUE).lines[1]
    assert line.submission.startswith(
        "n*a(n) + 2*(1 - 2*n)*a(n - 1) = 0 for n >= 1. Proved from the"
    )
    assert guessprove.prove(SERIES, line.submission.partition(" Proved")[0]).verdict == "proved"


@pytest.mark.parametrize(
    "lines",
    [
        ["Conjecture: G.f.: 1/sqrt(1-4*x)."],
        ["Empirical g.f.: 1/sqrt(1-4*x)."],
        ["Conjectures from _Name_, Jan 01 2020: (Start)", SERIES, "a(n) = C(2n,n). (End)"],
        ["G.f.: 1/sqrt(1-4*x) + x^23."],
        ["Conjectures:", "n*a(n) = (4*n-2)*a(n-1).", SERIES],
        ["The following formulas are conjectures.", SERIES],
        [SERIES, "The above g.f. is only conjectured."],
        ["G.f.: 1/sqrt(1-4*x) (this is conjectured)."],
        ["If the conjecture is true, then a(n) = C(2n,n)."],
        ["It is believed that a(n) = C(2n,n)."],
        ["Upper bound: a(n) = C(2n,n)."],
        [TRUE, "Equivalently, a(n) = C(2n,n)."],
    ],
)
def test_neither_a_conjecture_nor_a_misfit_is_a_definition(lines):
    found = examined(*lines, TRUE)
    assert found.definition is None and "proved" not in [line.verdict for line in found.lines]
    assert found.guess.equation("recurrence").status == "conjectured"


def test_the_terms_refute_without_a_definition():
    assert verdicts("Conjecture: a(n) = 4*a(n-1).", TRUE) == ["refuted", "undecided"]


def test_a_line_that_fails_past_the_listed_terms():
    assert verdicts(SERIES, "Conjecture: a(n) = C(2n,n) + C(n,30).") == ["definition", "refuted"]


def test_a_series_that_is_off_by_an_index_is_reported():
    shifted = "Conjecture: (n-1)*a(n) = (4*n-6)*a(n-1) for n >= 2."
    found = examined(SERIES, shifted, "Conjecture: a(n) = C(2n,n).", offset=1)
    assert [line.verdict for line in found.lines] == ["refuted", "proved", "refuted"]
    assert "off by an index" in found.lines[0].reason


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        (["a(0) = 1; a(n) = 2*binomial(2n-1,n-1)."], "proved"),
        (["Let f(x) = sqrt(1-4*x).", "G.f.: 1/f(x) = f(x)/(1-4*x)."], "proved"),
        (["Conjecture: n*a(n) = (400*n-2", "00)*a(n-1)/100."], "proved"),
        (["Conjecture: n*a(n) + 2*(1-2*n)*a(n-1) = 0. It might have a bijective proof."], "proved"),
        (["Conjecture: n*a(n) - a(n-1) = 0. This is for the other half."], "unread"),
        (["a(n) = Sum_{k=0..n} C((n+k)/2, k)."], "unread"),
        (["n*a(n) = (4*n-2)*a(n-1) with a(0) = 1."], "proved"),
        (["For even n:", "a(n) = 2^n."], "unread"),
        (["For n >= 3:", "a(n) = C(2n,n).", "a(n) = 2*C(2n-1,n-1)."], "unread"),
        (["The following hold for n > 3.", "a(n) = 2*C(2n-1,n-1)."], "unread"),
        (["a(n) = 2*C(2n-1,n-1)", "if n > 2."], "proved"),
    ],
)
def test_a_line_is_read_with_those_around_it(lines, verdict):
    assert verdicts(SERIES, *lines)[-1] == verdict


@pytest.mark.parametrize(
    "definition",
    [
        "G.f.: 1/(1 - 2zg), where g=g(z) satisfies g = 1 + z + zg(g - 1) + z(g - 1).",
        "G.f.: Sum_{n>=0} (2*n)!/n!^2 * x^n.",
        "a(n) = (4*n-2)*a(n-1)/n.",
        "a(n) = Sum_{k=0..n} C(n,k)^2; see the link for a picture.",
    ],
)
def test_definitions_as_entries_write_them(definition):
    found = examined(definition, TRUE)
    assert found.definition.line.text == definition and found.lines[-1].verdict == "proved"


def test_terms_before_a_negative_offset_give_no_verdict():
    lines = ["a(n) = n + 2.", "a(n) = a(n-1) + 1 for n >= 0.", "a(n) = (2n+4)/2.", "a(n) = n."]
    found = verdicts(*lines, terms=range(1, 20), offset=-1)
    assert found == ["definition", "unread", "undecided", "refuted"]


def test_an_accent_may_be_a_character_of_its_own():
    assert verdicts(SERIES, "a(n) = C(2n,n). - Rene\u0301 Name, Jan 01 2020")[-1] == "proved"


def test_a_page_reads_as_the_internal_format_does():
    page = (
        f"A900001\t\tSome paths.\t\t12\n{', '.join(map(str, CENTRAL))}\n(list; graph; refs)\n"
        f"OFFSET\n0,2\nCOMMENTS\na(n) = 5.\nFORMULA\n{SERIES}\n{TRUE}\nEXAMPLE\na(2) = 7.\n"
    )
    assert read_sheet(page) == read_sheet(entry(SERIES, TRUE))
    assert read_sheet(page.replace("\n", "\r\n")).terms == read_sheet(page).terms


@pytest.mark.parametrize("text", ["", "1, 2, 3", "%N A900001 No terms.", "%S A900001 1,x,3"])
def test_what_is_no_entry_is_refused(text):
    with pytest.raises(InputError):
        read_sheet(text)


def test_the_command_and_its_exit_status(run):
    done = run("entry", "-", stdin=entry(SERIES, TRUE))
    assert done.returncode == 0 and "rest on this line" in done.stdout and "~~~~" in done.stdout
    data = json.loads(run("entry", "-", "--json", stdin=entry(SERIES, TRUE)).stdout)
    assert (data["oeis"], data["definition"]) == ("A900001", "gf(1/sqrt(1 - 4*t))")
    assert run("entry", "-", stdin=entry(SERIES, "a(n) = 2^n.")).returncode == 1
    assert run("entry", "-", stdin=entry(TRUE)).returncode == 3
    assert run("entry", "-", stdin="nothing").returncode == 2


def test_a_folder_resolves_its_numbers_and_resumes(run, tmp_path):
    folder = tmp_path / "seq" / "A900"
    folder.mkdir(parents=True)
    doubled = entry("a(n) = 2*A900001(n).", TRUE, terms=[2 * x for x in CENTRAL], number="A900002")
    for number, text in enumerate([entry(SERIES, TRUE), doubled, "=damaged"], 1):
        (folder / f"A90000{number}.seq").write_text(text)

    def table():
        done = run("entry", "seq", "--format", "csv", "--resume", "journal")
        return [
            (r["entry"], r["status"], r["proved"]) for r in csv.DictReader(io.StringIO(done.stdout))
        ]

    expected = [("A900001", "defined", "1"), ("A900002", "defined", "1"), ("A900003", "error", "0")]
    assert table() == expected
    (folder / "A900002.seq").write_text("It is in the journal, and so is not read again.")
    with (tmp_path / "journal").open("a") as journal:
        journal.write('\n{"options": "ent')
    assert table() == expected
