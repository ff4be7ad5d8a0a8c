"""The names of functions: those of the strict language, their aliases, and those it lacks."""

import re

from guessprove.language.syntax import FormulaError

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
    "cbrt": "cbrt",
}
# Known so that they are neither split into letters nor taken for someone's name.
_ELSEWHERE = (
    "exp log ln sin cos tan sinh cosh tanh abs min max gcd Fibonacci Lucas Motzkin Bell"
    " Pell Euler Bernoulli Stirling Harmonic"
)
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
OEIS_NUMBER = re.compile("A[0-9]{6}")

_UNSUPPORTED = {
    r"\b[Ss]um(?![a-z])|[∑Σ]": "a sum over an index is not supported; give its recurrence",
    r"\b[Pp]rod(uct)?(?![a-z])|∏": "a product over an index is not supported; use factorials",
    r"\b[Ii]nt(egra(l|te))?(?![a-z])|∫": "an integral is not supported; differentiate both sides",
    r"\b([Ff]loor|[Cc]eil(ing)?|[Rr]ound)\b|[⌊⌈]": (
        "floor, ceiling and rounding are not supported; take even and odd n apart with (-1)^n"
    ),
    r"\b[Ee]\.\s?[Gg]\.\s?[Ff]\b|\(exponential\)": (
        "an exponential generating function (e.g.f.) is not supported; give a recurrence for a(n)"
    ),
    r"\bmod\b|≡": "a congruence is not supported; 'terms --mod P' lists the residues",
    r"~": "an asymptotic estimate is not supported; give exact formulas only",
    r"\b[Hh]ypergeom\w*|\b[0-9]F[0-9]\(": (
        "a hypergeometric series is not supported; give its differential equation"
    ),
    r"!=": "'!=' is not supported; after a factorial, put a space before '='",
    r"(?<![A-Za-z_0-9])[0-9]+[eE][0-9]": "write a number with an exponent as 10^2, not as 1e2",
    r"\.\.|…": "an ellipsis leaves the formula open; write it out, or as an equation",
    r"\b(?:n in Z|integers?)\b": "a series has no terms at negative n; claim this 'for n >= 0'",
    r"\b(?:even|odd)\b": (
        "a condition on the parity of n is not supported; write the claim for a(2n) or a(2n+1)"
    ),
    r"\b(?:for|if|when|else|otherwise|except|unless)\b|[<>≤≥≠]": (
        "the only condition that a formula may have is a range such as 'for n >= 2'"
    ),
}


def refuse_unsupported(text: str, start: int, end: int) -> None:
    for pattern, message in _UNSUPPORTED.items():
        if found := re.compile(pattern).search(text, start, end):
            raise FormulaError(message, found.start())
