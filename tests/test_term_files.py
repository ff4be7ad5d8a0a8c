import re

import pytest
from flint import fmpq, fmpz

from guessprove import InputError
from guessprove.reading.files import decode
from guessprove.reading.term_files import read_terms

TERMS = [1, -2, 5, 14, 1430, fmpq(1, 3)]
PLAIN = [
    "1, -2, 5, 14, 1430, 1/3",
    "1 −2 5 14 1430 1/3\n",
    "1,-2,5,\n14,1430,1/3, ...\n",
    "1 -2 5\n14 1430 1/3",
    "# a comment\n1\n-2\n\n5\n14\n1430\n1 / 3\n",
    "1; -2; 5; 14; 1430; 1/3.",
    "L := [1, -2, 5, 14, 14\\\n30, 1/3];",
    "Out[3]= {1, -2, 5,\n 14, 1430, 1/3}",
    "%1 = [1, -2, 5, 14, 1430, 1/3]~",
    "terms = [\n  1,\n  -2,\n  5,\n  14,\n  1_430,\n  Fraction(1, 3),\n]",
    "(1, -2, 5, 14, 1430, 1/3, …)",
    "3-Tamari intervals\n\nvalue\n1.0\n-2\n+5\n14\n1430\n1/3\n",
    "A000001: 1, -2, 5, 14, 1430, 1/3",
    '"1","-2","5","14","1430","1/3"',
    "{1, -(2/1), 5, 14, 1430, (1/3)}",
    "(1/1), (-4/2), 5, 14, 1430, (1/3)",
    "1\n-(4/2)\n5\n14\n1430\n1/3\n",
    "1,-2,5, \n14,1430,1/3 \t\n",
    "%S A000001 1,-2,5, \n%T A000001 14,1430,1/3 \n",
    "####\n# A banner, not #N/A\n####\n1\n-2 ### checked\n5\n14\n1430\n1/3\n",
    "Growth n + O(1), as in x^2\n1\n-2\n5\n14\n1430\n1/3\n",
]
INDEXED = [
    "8 1/3\n7 1430\n6 14\n5 5\n4 -2\n3 1\n",
    "n,8,7,6,5,4,3\na(n),1/3,1430,14,5,-2,1\n",
    "n,a(n) \n3,1 \n4,-2 \n5,5 \n6,14 \n7,1430 \n8,1/3 \n",
    "# b-file\n3 1\n4 -2\n5 5\n6 14\n7 1430\n8 1/3\n",
    'Counts 2024\nn,a(n)\n3,1\n4,-2\n,\n5,5\n6,14\n7,"1,430"\n8,1/3\n',
    "n;a(n)\n3;1\n4;-2\n5;5\n6;14\n7;1,430\n8;1/3\n",
    "n\ta(n)\n3\t1\n4\t-2\n5\t5\n6\t14\n7\t1430\n8\t1/3\n",
    "```csv\na(n),n\n1,３\n-2,4\n5,5\n14,6\n1430,7\n1/3,8\n```\n",
    "n,a,Remarks\n3,1,checked\n4,-2,\n5,5,by Lee\n6,14,ok\n7,1430,ok\n8,1/3,ok\n",
    "n,3,4,5,6,7,8\na(n),1,-2,5,14,1430,1/3\n",
    "a(3) = 1\na(4) = -2\na(5) = 5\na(6) = 14\na(7) = 1430\na(8) = 1/3\n",
    "%I A000001\n%S A000001 1,-2,5,\n%T A000001 14,1430,\n%U A000001 1/3\n%N A000001 2, 3.\n%O"
    " A000001 3,2\n",
]


@pytest.mark.parametrize("text", PLAIN + INDEXED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_every_variant_gives_the_same_terms(text, encoding, ending):
    found = read_terms(decode(text.replace("\n", ending).encode(encoding), "file"))
    assert found.values == TERMS
    assert found.first_index == (3 if text in INDEXED else None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 1\n3 5\n", r"line 3: .*gap: a\(2\) is missing"),
        ("0 1\n1 1\n1 5\n", "line 3: .*repeated"),
        ("0 1\n1 1\n2\n", "line 3: expected an index and a term"),
        ("1\n2\n1.2E+15\n", "line 3: .*rounded"),
        ("n,a\n0,1\n1,2.5\n", "line 3: .*rounded"),
        ("1\n1.000\n", "line 2: .*rounded"),
        ("1\n42\n1,430\n", "line 3: .*not clear"),
        ("1, 42, 1,430", "line 1: .*thousands"),
        ("1, 2,, 4", "line 1: .*missing"),
        ("1, 2, ..., 9", "line 1: .*not a number"),
        ("0,1,1\n1,2,4\n2,3,9\n", "line 1: .*not clear"),
        ("1\n2\nthree\n", "line 3: 'three' is not a number"),
        ("n,a\nNaN,1\n1,1\n2,2\n3,5\n", "line 2: 'NaN' is not an index"),
        ("n,a\n0,\n1,\n2,\n3,\n", "line 2: .*no term"),
        ("n\n0\n1\n2\n3\n", "line 2: .*no term"),
        ("n,a\n0,\n1,1\n2,2\n", "line 2: .*a cell is empty"),
        ("1, 1/0", "divides by zero"),
        ("3 5\n2 2\n0 1\n", r"line 3: .*gap: a\(1\) is missing"),
        ("3 5\n2 2\n3 1\n", "line 3: .*out of order"),
        ("2,3,9\n1,2,4\n0,1,1\n", "line 1: .*not clear"),
        ("1\n(2)\n4\n", "line 2: .*not a number"),
        ("1 + x + 2*x^2", r"line 1: .*O\(x\^10\)"),
        ("1 + x +\n 2*y^2 + O(x^3)", "line 2: 'y' is not the variable x"),
        ("1 + x + x + O(x^3)", "the power 1 comes twice"),
        ("1 + x^3 + O(x^3)", "not below"),
        ("1 + 1/2x + O(x^3)", "what is divided"),
        ("1 + 0.5*x + O(x^3)", "exact number"),
        ("1 + x^2/2! + O(x^3)", "cannot be read at '.*2!'"),
        ("1 + x^(1/2) + O(x^3)", "whole power"),
        ("1 + (x - 1) + O((x - 1)^2)", "cannot be read"),
        ("1 + 12\n34*x + O(x^3)", "line 2: .*cannot be read"),
        ("           2      3\n1 + x + 2 x  + O(x )", "line 1: .*cannot be read"),
        ("1 + x/0 + O(x^3)", "divides by zero"),
        ("1 + O(x^999999999)", "past the limit"),
        ("(" * 5000 + "1 + O(x)", "cannot be read"),
        ("# nothing\n", "no terms"),
    ],
)
def test_doubt_names_the_line(text, message):
    with pytest.raises(InputError, match=message):
        read_terms(text)


@pytest.mark.parametrize(
    "text",
    [
        "1 - 1/2*x^2 + 3/8*x^4 + 12*x^5 + O(x^8)",
        "s := series(1-(1/2)*t^2+(3/8)*t^4+1\\\n2*t^5+O(t^8),t,8);",
        "Out[1]= 1 - x^2/2 + (3 x^4)/8 +\n 12 x^5 + O[x]^8",
        "1 - 1/2 z^2 + 3/8 z^4 + 12z^5 + O[z]^8",
        "%2 = 1 - 1/2*q^2 + 3/8*q^4 + 12*q^5 + O(q^8)",
        "1 - x**2/2 + 3*x**4/8 + 12*x**5 + O(x**8)",
        "1 + (-1/2)*x^2 + 3/8*x^4 + 12*x^5 + Order(x^8)",
        "# from a paper\nF(t) = 1 − t²/2 + 3t⁴/8 + 12t^{5} + O(t⁸).\n",
        "G.f. = 1 - x^2/2 + 3*x^4/8 + 12*x^5 + 0*x^7 + ...",
    ],
)
def test_a_pasted_series(text):
    found = read_terms(text)
    assert found.values == [1, 0, fmpq(-1, 2), 0, fmpq(3, 8), 12, 0, 0]
    assert found.first_index is None


@pytest.mark.parametrize("text", ["x^-2 + 1/2*x^-1 + O(x)", "x**(-2) + 1/(2*x) + O(x)"])
def test_a_series_with_a_pole_starts_at_a_negative_index(text):
    found = read_terms(text)
    assert (found.values, found.first_index) == ([1, fmpq(1, 2), 0], -2)


@pytest.mark.parametrize(
    "cell", ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?", "#NV", "#¡DIV/0!", "####"]
)
@pytest.mark.parametrize(
    "layout", ["1\n{}\n4\n", "1\n{}", "0,1\n1,{}\n", '1\n"{}"\n4', "1, 2,\n4, {}, 16", "0 1\n1 {} "]
)
def test_an_error_cell_is_no_comment(cell, layout):
    with pytest.raises(InputError, match=f"line 2: '{re.escape(cell)}'"):
        read_terms(layout.format(cell))


def test_a_million_digits():
    assert read_terms(f"0 1\n1 {'9' * 10**6}\n").values[1] == fmpz(10) ** 10**6 - 1


def test_a_spreadsheet_is_named():
    with pytest.raises(InputError, match="spreadsheet"):
        decode(b"PK\x03\x04...", "terms.xlsx")
