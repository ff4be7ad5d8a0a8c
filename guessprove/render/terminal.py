"""Results as plain text."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

from guessprove.algebra.polynomials.rows import degree, from_table
from guessprove.errors import InputError
from guessprove.notation import equations
from guessprove.notation.plain import printable, shortened
from guessprove.notation.styles import TEXT
from guessprove.render import explanations
from guessprove.results import NAMES, Asymptotics, Equation, Result, Telescoper
from guessprove.results.numbers import to_text

_WIDTH = 100
_MAX_FORMULA = 2_000


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _equation(equation: Equation, remark: str, full: bool) -> Iterator[str]:
    yield ""
    yield f"{NAMES[equation.kind].capitalize()}{remark}, {equation.status}, of {equation._shape()}:"
    summary = None if full else equation._summary()
    yield wrapped(f"({summary}; --full prints it)" if summary else str(equation), "    ")
    if terms := explanations.initial_terms(equation):
        yield wrapped(f"F is its only root that starts {', '.join(map(shortened, terms))}.", "  ")
    yield wrapped(explanations.justification(equation), "  ")


def text(result: Result, *, full: bool = False) -> str:
    lines = explanations.statement(result)
    if result.terms:
        count = (
            "" if result.model else f" ({len(result.terms):,} given, from n = {result.first_index})"
        )
        lines.insert(1, f"Terms{count}: {explanations.first_terms(result, 70)}")
    lines += map(wrapped, result.reading_notes)
    decision = result.decision
    if decision:
        lines.append(wrapped(explanations.verdict(decision, result.parameters)))
    if not decision or decision.holds_from is not None or decision.verdict == "proved":
        for equation, inner in explanations.chain(result.equations):
            lines += _equation(equation, " of the full sequence" * inner, full)
        for equation, name in explanations.other_chains(decision):
            lines += _equation(equation, f" of the sequence {name}", full)
    if last := explanations.conclusion(result):
        lines += ["", wrapped(last)]
    if whole := result.whole_series:
        written = str(whole)
        if len(written) > _MAX_FORMULA and not full:
            written = f"({len(written):,} characters; --full prints it)"
        heading = f"Polynomial of F(t,u), proved, of degree {len(whole.coefficients) - 1} in F:"
        lines += ["", heading, wrapped(written, "    "), wrapped(explanations.WHOLE_SERIES, "  ")]
    if result.closed_forms:
        lines += [
            "",
            "Closed form, proved:",
            *(f"    {form.claim}" for form in result.closed_forms),
        ]
    if result.asymptotics:
        lines += _asymptotics(result.asymptotics)
    if scope := explanations.scope(result):
        lines += ["", *map(wrapped, scope)]
    if result.model is None and result.terms and not result.equations:
        lines += ["", "Nothing found."]
    if result.notes:
        lines += ["", *map(wrapped, result.notes)]
    return printable("\n".join(lines).strip("\n"))


def _asymptotics(found: Asymptotics) -> Iterator[str]:
    from guessprove.render import estimates

    for estimate in found.estimates:
        yield from ("", f"{estimates.heading(estimate)}:", wrapped(str(estimate), "    "))
        yield from (wrapped(remark, "  ") for remark in estimates.remarks(estimate))
    if words := estimates.justification(found):
        yield wrapped(words, "  ")


def b_file(result: Result) -> str:
    for n, term in enumerate(result.terms, result.first_index):
        if not isinstance(term, int):
            raise InputError(
                f"a b-file holds integers, but a({n}) = {shortened(to_text(term))}; use"
                " --format list or json"
            )
    return "\n".join(
        f"{n} {to_text(term)}" for n, term in enumerate(result.terms, result.first_index)
    )


def telescoper(found: Telescoper, *, full: bool = False) -> str:
    rows, t, y = from_table(found.coefficients), found.parameter, found.variable
    powers = [[], ["D"], *([f"D^{i}"] for i in range(2, len(rows)))]
    # The sign stays as it is, since the certificate belongs to it.
    terms = [
        equations.factored(row, t, power, ascending=True)
        for row, power in zip(rows, powers, strict=False)
        if row
    ]
    operator = equations.joined(reversed(terms), TEXT)

    def shown(formula: str) -> str:
        return (
            formula
            if full or len(formula) < _MAX_FORMULA
            else f"({len(formula):,} characters; --full prints it)"
        )

    lines = [
        f"Telescoper of {equations.shape('ode', len(rows) - 1, degree(rows))}, verified, with D"
        f" = d/d{t}:",
        wrapped(f"L = {shown(operator)}", "    "),
    ]
    if found.system is not None:
        lines.append(
            f"L(f) is a sum of derivatives in {y}, by a system of dimension"
            f" {len(found.system['basis'])} with {len(found.system['relations']):,} relations;"
            " --json gives it."
        )
    elif found.certificate is not None:
        lines += [f"L(f) = dg/d{y}, where", wrapped(f"g = {shown(found.certificate)}", "    ")]
    else:
        lines.append(
            f"L(f) = dg/d{y}. With L the sum of c_k D^k, g is the sum over j <= k of c_k"
            " D^(k-j) g_j:"
        )
        lines += [wrapped(f"g_{j} = {shown(part)}", "    ") for j, part in enumerate(found.parts)]
    return "\n".join(lines)


def confirmation(result: Result) -> str:
    """What `check` has established, and no more."""
    lines = [f"The {len(result.terms):,} terms are those of the model."] if result.model else []
    for equation in result.equations:
        outcome = (
            "is proved" if equation.status == "proved" else "fits the terms, and stays a conjecture"
        )
        lines.append(f"The {NAMES[equation.kind]} of {equation._shape()} {outcome}.")
    lines += [f"The closed form {form.claim} is proved." for form in result.closed_forms]
    if result.whole_series:
        lines.append("The polynomial of F(t,u) is proved.")
    for estimate in result.asymptotics.estimates if result.asymptotics else ():
        lines.append(
            f"{estimate} {'is proved' if estimate.status == 'proved' else 'stays a conjecture'}."
        )
    if result.asymptotics and result.asymptotics.transcendental:
        lines.append("The series is proved transcendental.")
    if result.decision:
        # Why a search gave up cannot be verified, so the file's own words are not repeated.
        reason = "the file holds no proof of it"
        if result.verdict == "refuted":
            reason = "the quotient does not tend to 1"
        elif (digits := result.decision.certified_digits) is not None:
            reason = (
                f"all is proved but that constants are equal, and they agree to {digits} digits"
            )
        decision = replace(result.decision, reason=reason)
        lines.append(f"The verdict is right. {explanations.verdict(decision, result.parameters)}")
    statement = [*explanations.statement(result), *result.reading_notes]
    return printable("\n".join(["Checked.", *statement, *lines, *explanations.scope(result)]))
