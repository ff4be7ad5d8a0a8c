"""Self-contained HTML: a report on a result, and the index of a catalog."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from guessprove.models.base import Model
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.registry import strict_model
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.walks.model import Bridges, Meanders, Walk
from guessprove.notation import equations
from guessprove.render import estimates, explanations, pictures
from guessprove.results import NAMES, Equation, Result
from guessprove.results.numbers import to_flint

_PLOTTED_TERMS = 60
_MAX_PRINTED_DIGITS = 200_000
_SEARCH = """
const box = document.querySelector("input"), rows = [...document.querySelectorAll("tbody tr")];
const plain = text => text.toLowerCase().replace(/\\s*,\\s*/g, ",");
box.addEventListener("input", () => {
  const words = plain(box.value).split(/\\s+/);
  for (const row of rows)
    row.hidden = !words.every(word => plain(row.dataset.words).includes(word));
});
"""


def _page(title: str, body: Iterator[str] | Sequence[str]) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>\n<body><h1>{escape(title)}</h1>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _code(text: str) -> str:
    return f'<div class="formula"><code>{escape(text)}</code></div>'


def _formula(equation: Equation) -> str:
    summary = equation._summary()
    if summary is None:
        return f'<div class="formula">{equation._math()}</div>'
    size = equation._digits()[1]
    inside = (
        f"<pre>{escape(str(equation))}</pre>"
        if size < _MAX_PRINTED_DIGITS
        else "<p>It is in the JSON result.</p>"
    )
    return (
        f'<details class="formula"><summary>An equation with {summary}</summary>{inside}</details>'
    )


def _heading(equation: Equation, remark: str = "") -> str:
    status = f'<b class="{equation.status}">{equation.status}</b>'
    return f"{NAMES[equation.kind].capitalize()}{remark} of {equation._shape()}, {status}"


def _statement(result: Result) -> Iterator[str]:
    if decision := result.decision:
        yield _code(decision.reading)
        verdict = explanations.verdict(decision, result.parameters)
        yield f'<p><b class="{decision.verdict}">{escape(verdict)}</b></p>'
        return
    for equation in result.equations:
        yield f"<p>{_heading(equation)}:</p>{_formula(equation)}"
        if terms := explanations.initial_terms(equation):
            yield f"<p><i>F</i> is its only root that starts {escape(', '.join(terms))}.</p>"
    if result.whole_series:
        yield '<p>Polynomial of <i>F</i>(<i>t</i>, <i>u</i>), <b class="proved">proved</b>:</p>'
        yield f"{_code(str(result.whole_series))}<p>{explanations.WHOLE_SERIES}</p>"
    for form in result.closed_forms:
        yield f'<p>Closed form, <b class="proved">proved</b>:</p>{_code(form.claim)}'
    if growth := result.asymptotics:
        for estimate in growth.estimates:
            yield f'<p>Asymptotics, <b class="{estimate.status}">{estimate.status}</b>:</p>'
            yield _code(str(estimate))
            yield from (f"<p>{escape(remark)}</p>" for remark in estimates.remarks(estimate))
        yield f"<p>{escape(estimates.justification(growth))}</p>"


def _proof(result: Result) -> Iterator[str]:
    steps = [
        (e, " for the full sequence" * inner) for e, inner in explanations.chain(result.equations)
    ]
    steps += [
        (e, f" for the sequence {escape(name)}")
        for e, name in explanations.other_chains(result.decision)
    ]
    yield "<ol>"
    for equation, remark in steps:
        stated = result.decision is None and equation in result.equations
        yield f"<li>{_heading(equation, remark)}.{' ' if stated else _formula(equation)}"
        yield f"{escape(explanations.justification(equation))}</li>"
    if last := explanations.conclusion(result):
        yield f"<li>{escape(last)}</li>"
    yield "</ol>"


def _walk_pictures(model: Model) -> list[pictures.Picture]:
    if isinstance(model, Subsequence):
        return _walk_pictures(model.inner)
    if isinstance(model, Quadrant):
        x, y = (None if value < 0 else value for value in model.end)
        labels = [
            tuple(equations.fraction(part, "xyt") for part in pair) for pair in model.orbit or ()
        ]
        return pictures.walk(list(model.weights), (True, True), (x, y)) + pictures.orbit(labels)
    if isinstance(model, Walk) and model.weights:
        steps = [(1, step * model.unit) for step in model.weights]
        return pictures.walk(
            steps,
            (False, not isinstance(model, Bridges)),
            (None, None if isinstance(model, Meanders) else 0),
        )
    return []


def _pictures(result: Result) -> Iterator[str]:
    model = strict_model(result.strict_model) if result.strict_model else None
    terms = list(map(to_flint, result.terms))
    if model is not None and result.complete:
        terms = model.terms(max(min(_PLOTTED_TERMS, model.affordable_terms // 4), len(terms)))
    own = [equation for equation, inner in explanations.chain(result.equations) if not inner]
    drawn = pictures.growth(terms, result.first_index)
    growth = result.asymptotics
    dominant = [complex(*map(float, point)) for point in growth.singularities] if growth else []
    drawn += pictures.quotients(estimates.quotients(growth, terms)) if growth else []
    drawn += pictures.singularities([*own, *(growth.premises if growth else ())], dominant)
    drawn += _walk_pictures(model) if model else []
    if drawn:
        figures = (
            f"<figure>{p.svg}<figcaption>{escape(p.caption)}</figcaption></figure>" for p in drawn
        )
        yield f'<h2>Pictures</h2><div class="pictures">{"".join(figures)}</div>'


def report(
    result: Result,
    title: str | None = None,
    remarks: Sequence[str] = (),
    identities: Sequence[Result] = (),
) -> str:
    def body() -> Iterator[str]:
        yield from (f"<p>{escape(remark)}</p>" for remark in remarks)
        yield (
            "<p>Let <i>F</i>(<i>t</i>) = Σ <i>a</i>(<i>n</i>) <i>t</i><sup><i>n</i></sup> be the"
            " series of</p>"
        )
        if result.model:
            yield _code(result.strict_model or result.model)
        yield (
            f"<p>{'with the' if result.model else 'the given'} terms"
            f" {escape(explanations.first_terms(result, 160))}</p>"
        )
        if result.decision:
            proved = result.verdict == "proved"
        else:
            proved = all(equation.status == "proved" for equation in result.equations)
            proved &= bool(
                result.equations or (result.asymptotics and result.asymptotics.is_proved)
            )
        if result.decision or result.equations or result.asymptotics:
            yield f"<h2>{'Theorem' if proved else 'Claim' if result.decision else 'Equations'}</h2>"
            yield from _statement(result)
        if result.equations:
            yield f"<h2>{'Proof' if proved else 'Evidence'}</h2>"
            yield from _proof(result)
        if identities:
            yield "<h2>Identities</h2>"
            for identity in identities:
                yield from _statement(identity)
        yield from (
            f"<p>{escape(note)}</p>"
            for note in (*explanations.scope(result), *result.reading_notes, *result.notes)
        )
        yield from () if result.parameters else _pictures(result)
        yield (
            '<p class="soft">Made by guessprove. Its <code>--json</code> output is the'
            " certificate, which <code>guessprove check</code> verifies.</p>"
        )

    return _page(title or "A guessprove report", body())


def index(rows: Sequence[tuple[str, str, str, str]]) -> str:
    """Each row is the name of a page, a description, a few terms, and all words to search in."""
    cells = (
        f'<tr data-words="{escape(words)}"><td><a'
        f' href="entries/{escape(name)}.html">{escape(name)}</a></td>'
        f'<td>{escape(description)}<br><span class="soft">{escape(terms)}</span></td></tr>'
        for name, description, terms, words in rows
    )
    search = (
        '<input type="search" aria-label="Search" placeholder="A name, a tag, an OEIS number, or'
        ' terms such as 1,2,5,14">'
    )
    head = "<thead><tr><th>Name</th><th>Sequence</th></tr></thead>"
    table = f"<table>{head}<tbody>{''.join(cells)}</tbody></table>"
    return _page("The guessprove catalog", [search, table, f"<script>{_SEARCH}</script>"])
