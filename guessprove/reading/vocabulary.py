"""The names of functions: those of the strict language, their aliases, and those it lacks."""

import re

from guessprove.language.syntax import FormulaError

_PLAIN = [
    "floor",
    "round",
    "abs",
    "min",
    "max",
    "mod",
    "exp",
    "sin",
    "cos",
    "tan",
    "sec",
    "csc",
    "cot",
]
_PLAIN += ["sinh", "cosh", "tanh", "sech", "csch", "coth"]
ALIASES = {
    **dict.fromkeys(("sqrt", "Sqrt", "√"), "sqrt"),
    **dict.fromkeys(("binomial", "Binomial", "binom", "choose"), "binomial"),
    **dict.fromkeys(("Catalan", "catalan", "CatalanNumber", "Cat"), "Catalan"),
    **dict.fromkeys(("factorial", "Factorial"), "factorial"),
    **dict.fromkeys(("factorial2", "Factorial2"), "factorial2"),
    **dict.fromkeys(("pochhammer", "Pochhammer", "RisingFactorial"), "pochhammer"),
    **dict.fromkeys(("Gamma", "gamma", "GAMMA", "Γ"), "Gamma"),
    **dict.fromkeys(("diff", "Derivative"), "diff"),
    **dict.fromkeys(("Delta", "Δ"), "Delta"),
    **dict.fromkeys(("Fibonacci", "fibonacci", "fib", "Fib"), "Fibonacci"),
    **dict.fromkeys(("Lucas", "lucas", "LucasL"), "Lucas"),
    **dict.fromkeys(("harmonic", "Harmonic", "HarmonicNumber"), "harmonic"),
    **dict.fromkeys(("ceiling", "Ceiling", "ceil"), "ceiling"),
    **dict.fromkeys(("log", "Log", "ln"), "log"),
    **dict.fromkeys(("coeff", "Coefficient"), "coeff"),
    **dict.fromkeys(("polylog", "PolyLog"), "polylog"),
    **dict.fromkeys(("LambertW", "ProductLog"), "LambertW"),
    **dict.fromkeys(
        (
            "hypergeom",
            "Hypergeom",
            "hypergeometric",
            "Hypergeometric",
            "hyper",
            "HypergeometricPFQ",
        ),
        "hypergeom",
    ),
    **dict.fromkeys(
        (
            "reversion",
            "Reversion",
            "Series_Reversion",
            "series_reversion",
            "serreverse",
            "InverseSeries",
        ),
        "reversion",
    ),
    **{alias: name for name in _PLAIN for alias in (name, name.capitalize())},
    **{
        alias: f"arc{x}"
        for x in ("sin", "cos", "tan", "sinh", "tanh")
        for alias in (f"arc{x}", f"a{x}", f"Arc{x.capitalize()}")
    },
    **{
        alias: f"Bessel{x}"
        for x in "IJ"
        for alias in (f"Bessel{x}", f"bessel{x.lower()}", f"Bessel_{x}", f"bessel_{x}")
    },
    **{name: name for name in ("cbrt", "cases", "coefficient", "SeriesCoefficient")},
}
# Known so that they are neither split into letters nor taken for someone's name.
_ELSEWHERE = "gcd Motzkin Bell Pell Euler Bernoulli Stirling"
FUNCTIONS = frozenset((*ALIASES, *_ELSEWHERE.split()))

# What a sequence is called in "the g.f. of the Motzkin numbers".
OEIS_NUMBERS = {
    "catalan": "A000108",
    "motzkin": "A001006",
    "fibonacci": "A000045",
    "riordan": "A005043",
    "central binomial": "A000984",
    "central trinomial": "A002426",
    "central delannoy": "A001850",
    "large schroeder": "A006318",
    "large schröder": "A006318",
    "ternary": "A001764",
}
# Those that are functions of the strict language.
NAMED_NUMBERS = {"harmonic": "harmonic", "lucas": "Lucas"}
OEIS_NUMBER = re.compile("A[0-9]{6}")

CONDITION = "the only conditions that a formula may have are like 'for n >= 2' and 'for even n'"
_UNSUPPORTED = {
    r"\(exponential\)": "write E.g.f. for an exponential generating function",
    r"\(mod [^,]*$|≡|==.*\bmod\b(?![(\[])": (
        "a congruence is not supported; 'terms --mod P' lists the residues"
    ),
    r"~": "an estimate can only be a claim of its own, as a(n) ~ formula",
    r"!!!": "a triple factorial is not supported; write it with pochhammer",
    r"\bRound\[": "Mathematica rounds halves to even; write floor(x + 1/2), or what is meant",
    r"!=": "'!=' is not supported; after a factorial, put a space before '='",
    r"(?<![A-Za-z_0-9])[0-9]+[eE][0-9]": "write a number with an exponent as 10^2, not as 1e2",
    r"\b(?:n in Z|integers?)\b": "a series has no terms at negative n; claim this 'for n >= 0'",
    r"\b(?:for|if|when|else|otherwise|except|unless)\b|≠|\b(?:even|odd)\b(?! ?[,}])": CONDITION,
}


def refuse_unsupported(text: str, start: int, end: int) -> None:
    for pattern, message in _UNSUPPORTED.items():
        if found := re.compile(pattern).search(text, start, end):
            raise FormulaError(message, found.start())
