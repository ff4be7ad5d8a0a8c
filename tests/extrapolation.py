"""Proved expansions against thousands of terms, in SymPy's and mpmath's arithmetic."""

import re

import mpmath

import guessprove

_INDICES = (1_000, 2_000)


def value(text, n=None):
    """Of a formula that guessprove wrote."""

    def root(polynomial, near):
        return mpmath.findroot(polynomial, near, solver="newton", verify=False)

    code = (
        re.sub(r"[0-9.]+", r'mpf("\g<0>")', text).replace("^", "**").replace("n!", "factorial(n)")
    )
    names = {
        "Pi": mpmath.pi,
        "Gamma": mpmath.gamma,
        "I": mpmath.j,
        "root": root,
        "n": mpmath.mpf(n or 0),
    }
    return eval(code.replace("root(", "root(lambda x: "), vars(mpmath) | names)


def compare(model):
    """How many estimates are proved. What each leaves out must be small beside its first term,
    and must fall as an expansion to its last term says."""
    found = guessprove.solve(model, "asymptotics", terms=2, digits=25, jobs=1).asymptotics
    proved = [e for e in (found.estimates if found else ()) if e.status == "proved"]
    for estimate in proved:
        indices = [estimate.modulus * (n // estimate.modulus) + estimate.residue for n in _INDICES]
        terms = [guessprove.term(model, index, jobs=1) for index in indices]
        if not estimate.terms:
            assert not any(terms), f"{estimate} is false"
            continue
        with mpmath.workdps(60):
            errors = []
            for index, term in zip(indices, terms, strict=True):
                n = index // estimate.modulus
                gap = mpmath.mpf(term.numerator) / term.denominator - value(estimate.formula, n)
                sizes = [
                    abs(value(type(estimate)("proved", 1, 0, (t,), estimate.factorial).formula, n))
                    for t in estimate.terms
                ]
                errors.append((abs(gap) / sizes[0], abs(gap) / sizes[-1]))
            is_exact = errors[1][0] < 1e-20
            assert is_exact or (
                errors[1][0] < 0.05
                and (estimate.oscillates or errors[1][1] < max(errors[0][1], 0.05))
            ), f"{estimate} does not fit"
    return len(proved)
