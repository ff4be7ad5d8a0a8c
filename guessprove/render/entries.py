"""The verdicts on an OEIS entry, as plain text."""

from collections.abc import Iterator

from guessprove.jobs.entries.examination import Examined
from guessprove.jobs.entries.verdicts import Line
from guessprove.notation.plain import printable
from guessprove.render import explanations, terminal
from guessprove.render.terminal import wrapped

_MOST_SHOWN = 300
_INDENT = " " * 4


def text(found: Examined) -> str:
    lines = [f"{found.number or 'The entry'}, with offset {found.offset}."]
    if definition := found.definition:
        lines += [
            "The verdicts rest on this line, which gives all the listed terms:",
            wrapped(_short(definition.line.text), _INDENT),
            f"Model: {definition.model}",
            *map(wrapped, definition.notes),
        ]
    else:
        lines.append(
            "No line is a usable definition, so a formula can only be refuted, by the terms."
        )
    for line in found.lines:
        lines += _line(line) if line.verdict != "definition" else ()
    if submissions := [line.submission for line in found.lines if line.submission]:
        lines += ["", "Ready to submit:", *submissions]
    if found.guess:
        lines += ["", terminal.text(found.guess)]
    return printable("\n".join(lines))


def _short(text: str) -> str:
    return text if len(text) <= _MOST_SHOWN else text[:_MOST_SHOWN] + "..."


def _line(line: Line) -> Iterator[str]:
    yield from ("", wrapped(_short(line.text)))
    if line.result and line.result.decision:
        decision = line.result.decision
        notes = (
            x for x in (*line.result.reading_notes, *line.result.notes) if "Set aside" not in x
        )
        yield wrapped(f"Claim: {_short(decision.reading)}", _INDENT)
        yield from (wrapped(note, _INDENT) for note in (explanations.verdict(decision), *notes))
    if line.reason:
        yield wrapped(f"{line.verdict.capitalize()}: {line.reason.rstrip('.')}.", _INDENT)
