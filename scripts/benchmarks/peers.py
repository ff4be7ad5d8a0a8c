"""Other systems on the same data. Each reports its own time for the call, without start-up.

A function here gives seconds, None for a time-out, or a word for why there is no figure.
"""

import json
import os
import re
import shlex
import shutil
import sys

from measuring import run

_START_UP = 20
_ORE = """
import json, sys, time
sys.set_int_max_str_digits(0)
from sage.all__sagemath_symbolics import QQ, ZZ, PolynomialRing, sage_eval
from ore_algebra import OreAlgebra, guess
from ore_algebra.ore_algebra import OreAlgebra_generic
kind, data = json.load(sys.stdin)
if kind in ("telescoper", "sum"):
    # Singular may refuse these base rings. The plain ring is the library's own fallback.
    plain = lambda self: PolynomialRing(self.base_ring(), self.variable_names())
    OreAlgebra_generic.associated_commutative_algebra = plain
if kind == "sum":
    R = PolynomialRing(ZZ, "n,k"); A = OreAlgebra(R, "Sn", "Sk")
    ratios = [R.fraction_field()(sage_eval(x, dict(zip("nk", R.gens())))) for x in data]
    generators = [r.denominator() * S - r.numerator() for S, r in zip(A.gens(), ratios)]
    call = lambda: A.ideal(generators).ct(A.gen(1) - 1)
elif kind == "telescoper":
    function, names = data[0], ["t", *data[1]]
    R = PolynomialRing(ZZ, names)
    A = OreAlgebra(R, *("D" + x for x in names))
    f = sage_eval(function, dict(zip(names, R.gens())))
    slopes = [(D, f.derivative(v) / f) for D, v in zip(A.gens(), R.gens())]
    def call():
        found = [s.denominator() * D - s.numerator() for D, s in slopes]
        for _ in names[1:]:
            B = found[0].parent()
            found = B.ideal(found).ct(B.gens()[-1], certificates=False)
        assert found
elif kind == "transition":
    from sage.all__sagemath_symbolics import AA
    R = PolynomialRing(QQ, "t"); t = R.gen(); D = OreAlgebra(R, "Dt").gen()
    L = t**2*(t**2 - 34*t + 1)*D**3 + 3*t*(2*t**2 - 51*t + 1)*D**2 + (7*t**2 - 112*t + 1)*D + t - 5
    call = lambda: L.numerical_transition_matrix([0, 17 - 12*AA(2).sqrt()], QQ(10)**-data)
else:
    name = {"ode": "Dt", "recurrence": "St", "algebraic": "Ct"}[kind]
    A, terms = OreAlgebra(PolynomialRing(ZZ, "t"), name), [ZZ(a) for a in data]
    call = lambda: guess(terms, A)
for _ in range(2):
    start = time.perf_counter(); call(); print(time.perf_counter() - start, flush=True)
    if time.perf_counter() - start > 3: break
"""


def _outcome(done, pattern):
    found = re.findall(pattern, done.output)
    return min(map(float, found)) if found else None if done.seconds is None else "no answer"


def _ore_python():
    return shlex.split(os.environ.get("ORE_ALGEBRA_PYTHON", sys.executable))


def has_ore_algebra():
    return (
        run([*_ore_python(), "-c", "import sage.all__sagemath_symbolics, ore_algebra"], 120).code
        == 0
    )


def ore_algebra(kind, data, limit):
    return _outcome(
        run([*_ore_python(), "-c", _ORE], limit + _START_UP // 4, json.dumps([kind, data])),
        r"(?m)^([0-9.e-]+)$",
    )


def fricas(kind, terms, limit):
    """Its clock ticks in hundredths of a second, so a quick call is repeated."""
    if not shutil.which("fricas"):
        return "not installed"
    call = {
        "algebraic": "guessAlg(l)",
        "ode": "guessHolo(l, homogeneous==true)",
        "recurrence": "guessPRec(l, homogeneous==true)",
    }[kind]
    repeats = 20 if len(terms) < 100 else 1
    listed = ",_\n".join(terms)
    warm = call.replace("(l", "([1,2,6,20,70,252,924,3432,12870,48620]")
    script = (
        f"l : List Integer := [{listed}];\n{warm};\n)set message time on\n[#{call} for i in"
        f" 1..{repeats}].1\n)quit\n"
    )
    done = run(["fricas", "-nosman"], limit + _START_UP // 4, script)
    seconds = _outcome(
        done, r"\)\s+[1-9]\s+Type: PositiveInteger\s+Time: (?:[^\n]*= )?([0-9.]+) sec"
    )
    return seconds / repeats if isinstance(seconds, float) else seconds


def maxima(term, limit):
    if not shutil.which("maxima"):
        return "not installed"
    script = (
        "load(zeilberger)$ MAX_ORD: 12$ w: elapsed_real_time()$"
        f" r: Zeilberger({term}, k, n)$"
        ' if r # [] then print("seconds", elapsed_real_time() - w)$'
    )
    return _outcome(run(["maxima", "--very-quiet"], limit + 2, script), r"seconds ([0-9.]+)")


def pari(kind, terms, shape, limit):
    """It has to be given the shape, and has no guesser for recurrences."""
    if not shutil.which("gp"):
        return "not installed"
    if kind == "recurrence":
        return "none"
    call = f"{'seralgdep' if kind == 'algebraic' else 'serdiffdep'}(s, {shape[0]}, {shape[1]})"
    script = (
        f"s = Ser([{','.join(terms)}], 't);\n"
        f"w = getwalltime(); k = 0; until(getwalltime() - w > 200, r = {call}; k++);"
        ' if(r, printf("seconds %.6f\\n", (getwalltime() - w) / 1000. / k))\n'
    )
    return _outcome(
        run(["gp", "-q", "-s", "8G", "-D", "colors=no"], limit + 1, script), r"seconds ([0-9.]+)"
    )
