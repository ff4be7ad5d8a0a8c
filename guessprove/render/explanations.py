"""A proof in words. Terminal and page tell the same steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from guessprove.notation.plain import shortened
from guessprove.results import Decision, Equation, Result
from guessprove.results.numbers import to_text

_STEPS = {
    ("algebraic", "direct"): (
        "Constructed exactly, by resultants and composed sums or products lifted on a proven bound"
        " (Bostan, Dumont and Salvy, Algorithms 1 to 3; Xin and Zhou, MP); the first terms rule out"
        " every other irreducible factor."
    ),
    ("algebraic", "certificate"): (
        "The certificate solves the equation's symmetric system exactly, in power series. That"
        " system has only one such solution (implicit function theorem), so it holds the series."
    ),
    ("algebraic", "matrix_certificate"): (
        "The solution at t = 0 is regular, so the equations have one solution that starts so, and"
        " so has their symmetric system (implicit function theorem). The certificate solves that"
        " system exactly, in power series, so it holds the series."
    ),
    ("algebraic", "invariants"): (
        "A rational invariant and a decoupling function, both verified, give polynomial equations"
        " for the walks to the axes (Tutte's invariant lemma). The certificate solves them exactly,"
        " and the first terms leave no other solution. Elimination then gives this polynomial."
    ),
    ("algebraic", "ode"): (
        "Its root satisfies the differential equation above, and agrees with the series past every"
        " integer root of the indicial polynomial."
    ),
    ("ode", "telescoper"): (
        "The series is the residue of a rational function, and this operator divides a verified"
        " telescoper of it (Bostan, Chen, Chyzak and Li, Lemma 13); the first terms"
        " settle the rest."
    ),
    ("ode", "system"): (
        "The series is a constant term. Integration by parts, verified identity by identity, puts"
        " it in a first-order system, and this operator divides one that the system implies; the"
        " first terms settle the rest."
    ),
    ("ode", "polynomial"): "Computed exactly in the function field of the polynomial above.",
    ("ode", "recurrence"): (
        "It divides the differential equation of the recurrence above; the first terms"
        " settle the rest."
    ),
    ("recurrence", "ode"): (
        "It divides the recurrence of the differential equation above, and holds up to the last"
        " singular index."
    ),
    ("ode", "closure"): (
        "It divides the differential equation that closure gives from those of the parts of the"
        " formula; the first terms settle the rest."
    ),
    ("recurrence", "closure"): (
        "It divides the recurrence that closure gives from the proved ones of the parts of the"
        " formula, and holds up to the last singular index."
    ),
    ("recurrence", "sum"): (
        "By Zeilberger's certificate the sum telescopes, up to terms at its limits and wherever a"
        " factor changes its regime. This divides the recurrence that all of those leave, and holds"
        " up to the last singular index."
    ),
    ("recurrence", "substitution"): (
        "The sequence with this recurrence and these first terms satisfies the definition, by"
        " closure, and the definition has only one solution."
    ),
    ("recurrence", "polynomial"): "Its coefficients are those of the denominator of the series.",
    ("recurrence", "definition"): (
        "It divides the recurrence of the definition, and holds up to the last singular index."
    ),
    ("recurrence", "section"): (
        "It divides the recurrence that closure gives from that of the full sequence, above, and"
        " holds up to the last singular index."
    ),
}
WHOLE_SERIES = (
    "The certificate gives the derivatives at the point exactly. With them the equation is a"
    " polynomial for F, and this is the factor of its norm that the first terms leave."
)


def justification(equation: Equation) -> str:
    proof = equation.proof
    if proof is None:
        spare = (
            ""
            if equation.spare_terms is None
            else f"It fits with {equation.spare_terms:,} terms to spare. "
        )
        return f"{spare}Not proved: {equation.reason or 'no proof is given'}."
    reduction = "; ".join(proof.details.get("steps", ()))
    before = (
        f"Iterated residues (Xin and Zhou, Sections 6 to 8): {reduction}. " if reduction else ""
    )
    if "derivation" in proof.details:
        before += f"{proof.details['derivation']} "
    if proof.method != "bound":
        return before + _STEPS[equation.kind, proof.method]
    bounds = "; ".join(
        f"({b['in_t']}, {b['in_f']}) by {b['theorem']}" for b in proof.details["bounds"]
    )
    return (
        f"{before}The degrees (in t, in F) of the minimal polynomial are at most {bounds}. This one"
        f" vanishes at the series to order {proof.details['terms_checked']:,} over Q, so their"
        " resultant is zero."
    )


def initial_terms(equation: Equation) -> list[str]:
    """Those that single out the root of a proved polynomial."""
    return list(equation.proof.details.get("initial_terms", ())) if equation.proof else []


def chain(equations: tuple[Equation, ...]) -> Iterator[tuple[Equation, bool]]:
    """Each equation after its premises, with whether it is about an inner model."""
    seen: list[Equation] = []

    def visit(equation: Equation, inner: bool) -> Iterator[tuple[Equation, bool]]:
        if equation not in seen:
            seen.append(equation)
            if equation.proof and equation.proof.premise:
                yield from visit(
                    equation.proof.premise, inner or equation.proof.method == "section"
                )
            yield equation, inner

    for equation in equations:
        yield from visit(equation, False)


def other_chains(decision: Decision | None) -> Iterator[tuple[Equation, str]]:
    """The equations of the other sequences of a claim, each with the name of its sequence."""
    others = decision.other_equations if decision else ()
    for name in dict.fromkeys(equation.sequence for equation in others):
        own = tuple(replace(e, sequence=None) for e in others if e.sequence == name)
        yield from ((equation, name or "b") for equation, _ in chain(own))


def first_terms(result: Result, width: int = 90) -> str:
    shown: list[str] = []
    for text in map(to_text, result.terms[:40]):
        if len(", ".join([*shown, shortened(text)])) > width:
            break
        shown.append(shortened(text))
    return ", ".join([*shown, "..."])


def statement(result: Result) -> list[str]:
    """In the strict language."""
    model = result.strict_model or " ".join((result.model or "").split())
    lines = [f"Model: {model}"] * bool(model)
    return lines + ([f"Claim: {result.decision.reading}"] if result.decision else [])


def is_about_terms(decision: Decision) -> bool:
    return " for n >= " in decision.reading or "a(" in decision.reading


def verdict(decision: Decision, parameters: Sequence[str] = ()) -> str:
    if decision.verdict == "proved":
        return "Proved."
    if decision.digits is not None:
        return f"{decision.verdict.capitalize()}: {decision.reason}."
    if decision.verdict == "undecided":
        return (
            f"Undecided: the claim fits the first {decision.checked_terms:,} terms, but"
            f" {decision.reason}."
        )
    place = (
        f"at n = {decision.first_failure}"
        if is_about_terms(decision)
        else f"in the coefficient of t^{decision.first_failure}"
    )
    if decision.at:
        place = f"with {_assigned(decision, parameters)}, {place}"
    later = "" if decision.holds_from is None else f" It is proved for n >= {decision.holds_from}."
    if decision.values is None:
        return f"Refuted: {place} the two sides differ.{later}"
    left, right = (shortened(to_text(value)) for value in decision.values)
    return f"Refuted: {place} the left side is {left} and the right side is {right}.{later}"


def _assigned(decision: Decision, parameters: Sequence[str]) -> str:
    return ", ".join(f"{x} = {to_text(c)}" for x, c in zip(parameters, decision.at, strict=False))


def scope(result: Result) -> list[str]:
    """For which values of its parameters a result holds."""
    has_theorem = result.verdict == "proved" or any(e.status == "proved" for e in result.equations)
    if not (result.parameters and has_theorem):
        return []
    where = "every value"
    if result.excluded:
        where += f" at which none of these is zero: {'; '.join(result.excluded)}"
    return [
        f"What is proved is an identity in {', '.join(result.parameters)}. It holds at {where}."
    ]


def conclusion(result: Result) -> str | None:
    """The last step, from the equations to the claim."""
    if result.decision and result.decision.digits and result.verdict == "proved":
        return (
            "By singularity analysis or Stirling's formula, both sides have the same leading term."
        )
    if result.decision is None or result.decision.holds_from is None:
        return None
    kinds = {equation.kind for equation in result.equations}
    if "recurrence" in kinds:
        return (
            "By closure, the difference of the two sides satisfies a recurrence too. It"
            " is zero up to"
            " that recurrence's last singular index, and so for ever."
        )
    if "algebraic" in kinds:
        return "The two sides are equal as algebraic functions, by exact computation."
    if "ode" in kinds:
        return (
            "By closure, the difference of the two sides satisfies a differential equation too. It"
            " vanishes past every integer root of the indicial polynomial, and so is zero."
        )
    return "The terms are computed exactly."
