"""What is timed. Equations are taken from the shipped catalog where it has them."""

from samples import (
    APERY,
    CATALAN,
    FRANEL,
    GESSEL,
    PLANAR_MAPS,
    constellations,
    dense_diagonal,
    face_centred,
    random_steps,
    rooks,
    simple_cubic,
    sparse_diagonal,
    tamari,
)

PRIME = 2**62 - 57
DENSE_3 = (
    "diag(1/(1 - 2y - 3y^2 + y^3 + x(-3 + y + y^2 + 2y^3) + x^2(-3 + 3y + y^2 - y^3)"
    " + x^3(3 - 2y + 2y^2 - 3y^3)))"
)


def family(d):
    """The diagonals of Bostan, Chen, Chyzak and Li, Section 5."""
    return f"diag(1/(1-x-y-x*y*(1-x^{d})))"


# (name, model, kind, number of terms)
GUESSES = [
    ("Catalan", CATALAN, "algebraic", 30),
    ("Catalan", CATALAN, "ode", 30),
    ("Apéry", APERY, "recurrence", 30),
    ("3-Tamari", tamari(3), "algebraic", 160),
    ("BCCL d = 4", family(4), "ode", 300),
    ("BCCL d = 4", family(4), "recurrence", 300),
    ("BCCL d = 8", family(8), "ode", 1_500),
    ("BCCL d = 10", family(10), "ode", 2_400),
    ("BCCL d = 10", family(10), "recurrence", 2_400),
    ("dense 3×3", DENSE_3, "ode", 2_400),
    ("dense 3×3", DENSE_3, "algebraic", 2_400),
]

# (name, model, the larger number of terms)
GENERATORS = [
    ("3-Tamari", tamari(3), 100_000),
    ("excursions(-5, 1, 5)", "excursions(-5, 1, 5)", 100_000),
    ("meanders(-5, 1, 5)", "meanders(-5, 1, 5)", 100_000),
    ("diagonal, BCCL d = 4", family(4), 100_000),
    ("algebraic, degree 3", "algebraic(A = 1 + x*A^3)", 100_000),
    ("Gessel's walks, any end (cubic)", "quadrant(E, W, NE, SW, end=anywhere)", 1_000),
]

TELESCOPERS = [(f"BCCL d = {d}", f"1/(y*(1-y-t/y-t*(1-y^{d})))") for d in (4, 8, 10)]

DOMB = "constant_term(((1+x+y+z)*(1+1/x+1/y+1/z))^n)"
_QUEENS = (
    "1 - x/(1-x) - y/(1-y) - z/(1-z) - x*y/(1-x*y) - x*z/(1-x*z) - y*z/(1-y*z) - x*y*z/(1-x*y*z)"
)
_FCC = ("(x+1/x)*(y+1/y) + (x+1/x+y+1/y)*(z+1/z)", "(x+1/x+y+1/y+z+1/z)*(w+1/w)")

# (name, integrand, its variables)
INTEGRALS = [
    ("Franel", "1/(x*y - t*(1+x)*(1+y)*(x+y))", "xy"),
    ("3D rooks", "1/(x*y*(1 - x/(1-x) - y/(1-y) - t/(x*y-t)))", "xy"),
    ("3D queens", "1/(x*y*({}))".format(_QUEENS.replace("z", "(t/(x*y))")), "xy"),
    ("Apéry", "1/(x*y*z - t*(y+z)*(x+1)*(x+y+1)*(x+y+z))", "xyz"),
    ("Domb", "1/(x*y*z*(1 - t*(1+x+y+z)*(1+1/x+1/y+1/z)))", "xyz"),
    ("3D face-centred", f"1/(x*y*z*(1 - t*({_FCC[0]})))", "xyz"),
    ("4D face-centred", f"1/(x*y*z*w*(1 - t*({' + '.join(_FCC)})))", "xyzw"),
]

# (name, model, kind)
PERIODS = [
    ("Franel", FRANEL, "ode"),
    ("3D rooks", rooks(3), "ode"),
    ("Apéry", APERY, "ode"),
    ("Domb", DOMB, "ode"),
    ("3D queens", f"diag(1/({_QUEENS}))", "ode"),
    ("4D rooks", rooks(4), "ode"),
    ("6D simple cubic", simple_cubic(6), "ode"),
    *((f"{d}D face-centred", face_centred(d), "ode") for d in range(4, 9)),
    ("15 random steps in 3D", random_steps(3, 15), "ode"),
]

# (name, term, upper limit), from k = 0
SUMS = [
    ("Dixon", "(-1)^k*binomial(2*n,k)^3", "2*n"),
    ("Apéry", "binomial(n,k)^2*binomial(n+k,k)^2", "n"),
    *((f"binomial(n,k)^{e}", f"binomial(n,k)^{e}", "n") for e in (6, 8, 10)),
    ("Apéry's term, squared", "binomial(n,k)^4*binomial(n+k,k)^4", "n"),
]


def _polynomial(model):
    return ["solve", model, "--find", "algebraic", "--json"]


COMMANDS = [
    ("Gessel's 9^n", ["prove", GESSEL, "a(n) = 9^n"]),
    ("planar maps, formula", ["prove", PLANAR_MAPS, "a(n) = 2*3^n*(2n)!/(n!(n+2)!)"]),
    ("Example 16, d = 2, by the bound", [*_polynomial(sparse_diagonal(2)), "--method", "bound"]),
    ("BCCL d = 10, ODE", ["solve", family(10), "--find", "ode", "--json"]),
    ("5-constellations", _polynomial(constellations(5))),
    ("6-constellations", _polynomial(constellations(6))),
    ("7-constellations", _polynomial(constellations(7))),
    ("3-Tamari", _polynomial(tamari(3))),
    ("4-Tamari", _polynomial(tamari(4))),
    ("5-Tamari", _polynomial(tamari(5))),
    ("near-triangulations a", _polynomial("near-triangulations-a")),
    ("near-triangulations b", _polynomial("near-triangulations-b")),
    ("near-triangulations a, all three", ["solve", "near-triangulations-a", "--json"]),
    ("near-triangulations b, all three", ["solve", "near-triangulations-b", "--json"]),
    ("dense 3×3, (108, 20)", _polynomial(DENSE_3)),
    ("dense 4×4, (640, 70)", _polynomial(dense_diagonal(4))),
    ("Example 16, d = 4, (700, 126)", _polynomial(sparse_diagonal(4))),
    (
        "polyominoes, (61, 6)",
        _polynomial("diag(1/((1-x)^2*(1-y)^2*(1-z)^2*(1-x-y)*(1-y-z)*(1-x-z)))"),
    ),
    ("catalog verify", ["catalog", "verify"]),
]

DDES = [
    ("planar maps", PLANAR_MAPS),
    *((f"{m}-constellations", constellations(m)) for m in (3, 4, 5)),
    *((f"{m}-Tamari", tamari(m)) for m in (2, 3)),
    *(
        (name, name)
        for name in (
            "2-greedy-tamari",
            "3-greedy-tamari",
            "near-triangulations-a",
            "near-triangulations-b",
        )
    ),
]
DDE_METHODS = ["certificate", "bound", "duplication", "elimination", "geometry", "practical"]
