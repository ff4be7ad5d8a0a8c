"""Fuzzing the readers of formulas, term files, OEIS entries, certificates and catalog entries.

Any outcome is right except a traceback, an abort or a hang.
"""

import json
import math
import random
import re
import tempfile
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import campaign
from sample_entries import entry

import guessprove
from guessprove.catalog import entries, folders, references
from guessprove.jobs.entries import examination
from guessprove.jobs.entries.definitions import definition_by
from guessprove.reading import files, term_files
from guessprove.reading.entries.sheets import read_sheet
from guessprove.reading.library import no_library

MODELS = [
    "diag(1/((1-3y)(1-x-3y+3y^2)))",
    "diag(x/(1-x-2*y)^2, x=2, y=1)",
    "diag(1/(1+sqrt(1-x)-y))",
    "diag(1/(1-x-y-z))",
    "constant_term(1/(1-t*(x+y+1/(x*y))), x, y)",
    "residue(x/(x^2-t-x^3*t), x)",
    "excursions(-2, 0:3, 1:1/2)",
    "quadrant(N, (1,0), SW, end=(1,1))",
    "quadrant(N:2, S, (1,-1):1/2, end=x_axis)",
    "Number of walks within N^2 starting and ending at (0,0) and consisting of 2n steps taken"
    " from {(1, 1), (-1, -1)}",
    "dde(F = 1 + t*u*(F + G), G = t*Delta(F + G), at=0, series=F(t,0) + G(t,0))",
    "dde(F(u) = sqrt(1+u) + t*(F(u) - 1 - u*F1)/u + t*F(t), F1 = [u^1] F(u), series=F1)",
    "dde(F(t,u) = 1 + t*u*F(t*u,u)*F(t,u), at=1)",
    "dde(F(t,u) = 1 + t*u*F(t,u)^2 + t*u*(F(t,u) - F(t,1))/(u-1))",
    "dde(F = u + t*u*F*Delta(F), at=1, derivative=1)",
    "dde(t*(u*x^2 + x - z0) + u - u*x, at=0)",
    "G.f.: c(x^2)/q, where q = sqrt(1-4x) and c(x) is the g.f. of A000108. - _A B_, Jan 01 2000",
    "algebraic(A = 1 + x*B, B(x) = A(x)^2/(1-x), start=[1])",
    "recurrence(n*a(n) = (4n-2)*a(n-1) + 1/n!, start=[1])",
    "ode((1-t)*F'' = diff(F, t) + 1, start=[1, 0])",
    "subsequence(gf(1/(1-x)^(1/3)), 3*n+1)",
    "Constant term in (1 + x + y + 1/(x*y))^n",
    "sum((-1)^k*binomial(n,k)*abs(n-2k)/(k+1), k=0..floor(n/2))",
    "a(n) = Sum_{k=0..n} C(n,k)*Sum_{j=0..k} C(k,j)^2",
    "a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)",
    "E.g.f.: exp(x)*BesselI(0, 2x) + Integral log(1+x) dx",
    "a(n) = hypergeom([-n, 1/2], [2], 4) if n is even, [x^n] (1+x)^n otherwise",
    "G.f.: Sum_{k>=1} binomial(2*k,k)*x^k/(k*(1-x)^(2*k+1))",
    "excursions(-1, 0:b, 1:c/2, parameters=[b, c])",
    "sum(binomial(r,k)*pochhammer(q,n-k)*q^k, k=0..n, parameters=[q, r])",
    "dde(F = 1 + t*u*F^2 + q*t*Delta(F), at=0, parameters=[q])",
    "egf(exp(q*x)*(1-x)^(-t), parameters=[q, t])",
]
CLAIMS = [
    "a(n) = binomial(2n,n)/(n+1) for n >= 0",
    "Conjecture: (n+1)*a(n) = 2(2n-1) a(n-1), a(0)=1.",
    "a(n+1)/a(n) = (4n+2)/(n+2)",
    "a(n) = C(n) = 2^n*(2n-1)!!/(n+1)! + 0^n - 0^n",
    "F = (1-sqrt(1-4t))/(2t)",
    "t*F^2 - F + 1",
    "t(1-4t)F' + (1-2t)F(t) = 1",
    "subsequence(excursions(-1, 1), 2n)",
    "a(n+1) = Sum_{k=0..n} a(k)*a(n-k) + (n mod 2) - mod(n, 2)",
    "a(n) = 4^n*Gamma(n+1/2)/(sqrt(Pi)*(n+1)!) + phi^n + (1-phi)^n - Lucas(n)",
    "a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)) as n -> oo",
    "a(2n) ~ c*d^n/n^(3/2), where d = 16.000... is the root of d^2 = 256 and c = 1/sqrt(8*Pi)",
]
FAMILY = "sum(binomial(n,k)*q^k, k=0..n, parameters=[q])"
FAMILY_CLAIMS = ["a(n) = (1+q)^n", "a(n+1) = (q+1)*a(n) for n > 0", "F = 1/(1 - t - q*t)"]
ENTRY = (
    "%S A900001 1,2,6,20,70,252,924\n%N A900001 Expansion of 1/sqrt(1-4x).\n"
    "%F A900001 Conjectures from _A B_, Jan 01 2000: (Start)\n%F A900001 n*a(n) = (4*n-2)*\n"
    "%F A900001 a(n-1). (End)\n%F A900001 Let c(x) = 1-4*x.\n%O A900001 1,2\n"
)
TRIANGLES = [
    "T(n,0) = T(n,n) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k) if n is odd, else T(n-1,k) + T(n-1,k-1).",
    "T(i,0) = 1, T(i,1) = floor((2i+1)/2), T(i,j) = T(i-1,j-1) + T(i-1,j) + 0*T(i-1,j+1).",
    "T(n,k) = Sum_{j=0..k} C(n-k-1+j,j).",
    "Riordan array (c(x), x*c(x)), where c(x) = 1/(1-x).",
    "G.f.: 1/(1-x-x*y).",
]
DEFINITIONS = [
    "Row sums of triangle A900002.",
    "a(n) = Sum_{k=0..n} 1^k*T(n,k), T given by A900002.",
    "a(n) = 2^n*A900002(n+1,0).",
    "G.f.: 1/(1-x/(1-x/(1-x/(1-... (continued fraction).",
    "a(n) = b(n)/2, where b(0) = 2 and b(n) = 2*b(n-1).",
]
TERM_FILES = [
    "1, 1, 2, 5, 14, 42, ...",
    "# b-file\n3 5\n4 14\n5 -42\n",
    'Title\n"n";"a(n)"\n0;"1,430"\n1;2/3\n',
    "%S A000108 1,1,2,\n%T A000108 5,14\n%O A000108 0,3\n",
    "L := [1, 12\\\n34, Fraction(1, 3)];",
    "n,0,1,2\na(n),1,1,2\n",
]
PIECES = [
    *"()[],:=+-*/^!'.; \n\t\"_0129nxtuFa\0é√−٣",
    *(
        "^0",
        "^-1",
        "/0",
        "*0",
        "(0)",
        "()",
        "[]",
        "^(1/2)",
        "^99999",
        "^(10^9)",
        "^n",
        "9" * 40,
        "sqrt(",
        "Delta(",
    ),
    *(
        "a(n)",
        "a(-n)",
        "a(0)",
        "F",
        "F'",
        "F(t,0)",
        "z1",
        "start=",
        "at=",
        "diag(",
        "(n-99999999)",
        "for n>",
        "where ",
        "..",
        "Sum_{k=0..n}",
        "floor(",
    ),
]
STRANGE = [
    None,
    True,
    -1,
    0,
    10**6,
    10**80,
    1.5,
    "",
    "0",
    "-0",
    "1/0",
    "9" * 5000,
    "__import__('os')",
    [],
    [[]],
    [["0"]],
    [["1"]],
    {},
    {"method": "ode"},
]


def mutated(text, chance):
    tokens = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        at, end = sorted(chance.randrange(len(tokens) + 1) for _ in range(2))
        tokens = chance.choice(
            [
                [*tokens[:at], chance.choice(PIECES), *tokens[at:]],
                [*tokens[:at], chance.choice(PIECES), *tokens[at + 1 :]],
                tokens[:at] + tokens[at + 1 :],
                tokens[:at] + tokens[end:],
                tokens[:end] + tokens[at:],
            ]
        )
    return "".join(tokens)


@cache
def saved_results():
    """A failure here must not pass for the refusal of a mutant."""
    try:
        return [result.to_json() for result in _results()]
    except guessprove.InputError as fault:
        raise AssertionError(fault) from None


def _results():
    catalytic = "dde(F(t,u) = 1 + t*u*F(t,u)^2 + t*u*(F(t,u) - F(t,1))/(u-1))"
    system = "dde(F = 1 + t*u*(F + G), G = t*Delta(F + G), at=0, series=F(t,0) + G(t,0))"
    models = [
        "diag(x/(1-x-2*y)^2, x=2, y=1)",
        "diag(1/(1+sqrt(1-x)-y))",
        "diag(1/(1-x-y-z))",
        "excursions(-1, 0:3, 1:1/2)",
        "sum(binomial(n,k)^3, k=0..n)",
        "recurrence(n*a(n) = (4n-2)*a(n-1) + 1/n!, start=[1])",
        "subsequence(gf(1/(1-x)^(1/3)), 3*n+1)",
        "excursions(-1, 0:b, 1, parameters=[b])",
        catalytic,
        system,
    ]
    yield from (guessprove.solve(model, jobs=1) for model in models)
    yield guessprove.solve("quadrant(N, E, SW, end=origin)", "algebraic", jobs=1)
    yield guessprove.solve(catalytic, "algebraic", method="certificate", bivariate=True)
    yield from (guessprove.prove("algebraic(A = 1 + x*A^2)", CLAIMS[i]) for i in (0, 4, 7, -2))
    yield guessprove.prove(FAMILY, FAMILY_CLAIMS[0])
    yield from (guessprove.guess(range(1, 20), offset=1), guessprove.terms(MODELS[0], 5, modulus=7))


def _damaged(text, chance):
    if chance.random() < 0.1:
        return mutated(text, chance)
    data = holder = json.loads(text)
    paths = list(campaign.places(data))
    *path, key = chance.choice(chance.choice([paths, [p for p in paths if isinstance(p[-1], str)]]))
    for step in path:
        holder = holder[step]
    holder[key] = (
        mutated(holder[key], chance)
        if isinstance(holder[key], str) and chance.random() < 0.4
        else chance.choice(STRANGE)
    )
    return json.dumps(data)


def model(chance):
    guessprove.terms(mutated(chance.choice(MODELS), chance), 5, jobs=1)


def claim(chance):
    guessprove.prove("algebraic(A = 1 + x*A^2)", mutated(chance.choice(CLAIMS), chance), jobs=1)


def term_file(chance):
    data = bytearray(
        mutated(chance.choice(TERM_FILES), chance).encode(
            chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
        )
    )
    if data and chance.random() < 0.3:
        data[chance.randrange(len(data))] = chance.randrange(256)
    term_files.read_terms(files.decode(bytes(data), "the file"))


def certificate(chance):
    guessprove.check(_damaged(chance.choice(saved_results()), chance), jobs=1)


def family_claim(chance):
    guessprove.prove(FAMILY, mutated(chance.choice(FAMILY_CLAIMS), chance), jobs=1)


def oeis_entry(chance):
    examination.examine(read_sheet(mutated(ENTRY, chance)), no_library, 8)


def definition(chance):
    lines = [chance.choice(DEFINITIONS), chance.choice(TRIANGLES)]
    at = chance.randrange(2)
    lines[at] = mutated(lines[at], chance)
    cells = [math.comb(n, k) for n in range(10) for k in range(n + 1)]
    cited = read_sheet(entry(name=lines[1], terms=cells, number="A900002"))
    sheet = replace(
        read_sheet(entry(name=lines[0], terms=[2**n for n in range(9)])), cited=(cited,)
    )
    if sheet.name is None or not definition_by(sheet.name, sheet, no_library):
        raise guessprove.InputError("this is no definition")


def verifier(chance):
    guessprove.verifier(guessprove.load(_damaged(chance.choice(saved_results()), chance)))


def catalog_entry(chance):
    source = folders.shipped_folder() / "motzkin.json"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, source.name)
        path.write_text(_damaged(source.read_text(), chance))
        folders.read_header(source.stem, path)
        entries.read_entry(path).verify(references.Lookup(Path(folder)))


READERS = [model, claim, term_file, certificate, model, claim, certificate, catalog_entry]
READERS = 2 * READERS + [family_claim, verifier, oeis_entry, verifier, definition]


def examine(seed):
    reader = READERS[seed % len(READERS)]
    try:
        reader(random.Random(seed))
    except (guessprove.InputError, guessprove.Rejected):
        return Counter({f"{reader.__name__} refused": 1})
    return Counter({f"{reader.__name__} read": 1})
