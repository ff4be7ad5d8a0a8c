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
]
INDEXED = [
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
        ("1, 1/0", "divides by zero"),
        ("# nothing\n", "no terms"),
    ],
)
def test_doubt_names_the_line(text, message):
    with pytest.raises(InputError, match=message):
        read_terms(text)


def test_a_million_digits():
    assert read_terms(f"0 1\n1 {'9' * 10**6}\n").values[1] == fmpz(10) ** 10**6 - 1


def test_a_spreadsheet_is_named():
    with pytest.raises(InputError, match="spreadsheet"):
        decode(b"PK\x03\x04...", "terms.xlsx")
