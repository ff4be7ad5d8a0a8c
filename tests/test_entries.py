"""Whole entries. They are written for these tests, in the manner of the OEIS."""

import csv
import io
import json

import pytest
from sample_entries import CENTRAL, entry, examined, verdicts

import guessprove
from guessprove.errors import InputError
from guessprove.reading.entries.sheets import read_sheet

SERIES = "G.f.: 1/sqrt(1-4*x)."
TRUE = "Conjecture: n*a(n) + 2*(1-2*n)*a(n-1) = 0. - _Name_, Jan 01 2020"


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
        [SERIES, "The above g.f. is only a conjecture; it implies the recurrence below."],
        [SERIES, "The above g.f. is a conjecture, from which the recurrence follows."],
        ["Conjectures, of which the first is verified for n < 9: (Start)", SERIES, "(End)"],
        ["G.f.: 1/(2*G(0) - 1), where G(k) = 1 - x/G(k+1) and G(25) = 1."],
        ["G.f.: 1/(1-2x/(1-x/(1-x/(1-x/(1-...)))), a continued fraction with 25 levels."],
        ["a(n) = C(2n,n) = A900007(n) for n <= 40."],
        ["For the first 30 terms: a(n) = C(2n,n)."],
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
        (["For n > 0, a(n) = 2*C(2n-1,n).", "Equivalently, a(n) = 2*C(2n-1,n-1)."], "unread"),
        (["For n > 0, a(n) = 2*C(2n-1,n). Equivalently, a(n) = 2*C(2n-1,n-1)."], "unread"),
        (["Asymptotically, a(n+1)/a(n) = 4."], "unread"),
        (["a(n) ~ 4^n/sqrt(Pi*n) if n is even. Equivalently, a(n) ~ 4^n."], "unread"),
        (["a(n) = Sum_{k=n,...,0} C(n,k)^2."], "unread"),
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
        "G.f.: 1/(1-2x/(1-x/(1-x/(1-x/(1-... (continued fraction).",
        "G.f.: 1/(1-2x-2x^2/(1-2x-x^2/(1-2x-x^2/(1-2x-x^2/(1-...))))).",
        "G.f.: 1/(2*Q(0) - 1), where Q(k) = 1 - x/Q(k+1); (continued fraction).",
        "G.f.: a(0)/sqrt(1 - a(1)*k*z + l*z^2) (k=2, l=0).",
        "G.f.: x/sqrt(1-4*x^2) (odd powers only).",
        "G.f.: 1/sqrt(1-4*x) = 1/(1 - 2*x*F(x)), where F(x) is the g.f. of A900007.",
        "G.f.: 1/sqrt(1-4*x.",
        "Expansion of exp(2*x)*BesselI(0,2*x).",
        "a(n) = b(n)/n!, where b(0) = 1 and b(n) = (4*n-2)*b(n-1).",
        "a(n) = A900007(n) = P(2n,n)/n! = A900008(n).",
        "a(n) = 1 if n=0, 2*C(2n-1,n) otherwise.",
        "a(n) = Sum_{k=0..n} C(n,k)^2; see the link for a picture.",
    ],
)
def test_definitions_as_entries_write_them(definition):
    found = examined(definition, TRUE)
    assert found.definition.line.text == definition and found.lines[-1].verdict == "proved"


def test_a_definition_may_take_a_line_for_each_parity():
    found = verdicts("a(2n) = C(4n,2n).", "a(2n+1) = C(4n+2,2n+1).", TRUE)
    assert found == ["proved"] * 3


def test_a_continued_fraction_that_does_not_repeat_is_no_definition():
    levels = "".join(f"1 - x^{k // 2}/(" for k in range(2, 8))
    terms = guessprove.terms(f"gf(1/({levels}1{')' * 7})", 12).terms
    assert examined(f"G.f.: 1/({levels}1 - ...", terms=terms).definition is None


@pytest.mark.parametrize(
    ("line", "is_conjecture"),
    [
        ("a(n) = C(2n,n), which implies the conjectured recurrence.", False),
        ("a(n) = C(2n,n). This observation has a bijective proof.", False),
        ("Conjecture (verified for n < 100): a(n) = C(2n,n).", True),
        ("Conjecture: a(p) == 2 (mod p^3), which implies a congruence of Babbage.", True),
        ("a(n) = C(2n,n), but I could not verify the conjecture.", True),
    ],
)
def test_a_report_of_a_proof_is_no_conjecture(line, is_conjecture):
    assert read_sheet(entry(line)).formulas[0].is_conjecture == is_conjecture


def test_words_about_a_cited_series_may_be_left_out(run):
    line = "G.f.: 1/(1-2*x*A000108(x)), where A000108(x) is the g.f. of the Catalan Numbers."
    assert run("entry", "-", stdin=entry(line, TRUE)).returncode == 0


def test_terms_before_a_negative_offset_give_no_verdict():
    lines = ["a(n) = n + 2.", "a(n) = a(n-1) + 1 for n >= 0.", "a(n) = (2n+4)/2.", "a(n) = n."]
    found = verdicts(*lines, terms=range(1, 20), offset=-1)
    assert found == ["definition", "unread", "undecided", "refuted"]


def test_an_accent_may_be_a_character_of_its_own():
    assert verdicts(SERIES, "a(n) = C(2n,n). - Rene\u0301 Name, Jan 01 2020")[-1] == "proved"


def test_no_line_is_lost_to_its_spaces_or_colours():
    plain = entry(SERIES, TRUE)
    coloured = plain.replace("%F", "\x1b[01;31m\x1b[K%F\x1b[m")
    for text in (plain.replace(" ", "\xa0"), plain.replace("%F ", "%F\t"), coloured):
        assert read_sheet(text) == read_sheet(plain)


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
