"""Every example in the README and the docs runs, and prints what it shows."""

import doctest
import os
import re
import shlex
import subprocess

import pytest
from samples import ROOT

import guessprove
from guessprove import blocks, limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if fenced(page, "console")], ids=lambda page: page.name
)
def test_commands(page, command, tmp_path):
    environment = os.environ | {"GUESSPROVE_CATALOG": str(tmp_path / "catalog")}
    for block in fenced(page, "console"):
        for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            script = re.sub(r"(?:scripts/)?guessprove(?= )", shlex.join(command), line)
            done = subprocess.run(
                script,
                shell=True,
                cwd=tmp_path,
                env=environment,
                text=True,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
                f"{line}\n{done.stdout}"
            )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if fenced(page, "pycon")], ids=lambda page: page.name
)
def test_python(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(fenced(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0


def test_the_tables_of_models_and_claims():
    text = (ROOT / "docs" / "language.md").read_text()
    models = re.findall(r"^\| `(.*?)` \| ([-0-9/, ]+|`[^`]+`(?= \| [A-Z])) \|", text, re.MULTILINE)
    claims = re.findall(
        r"^\| [^`|]+ \| `(.*?)` \|$", text.split("## Claims")[1].split("###")[0], re.MULTILINE
    )
    assert len(models) > 12 < len(claims)
    for model, terms in models:
        terms = terms.strip("`")
        assert ", ".join(map(str, guessprove.terms(model, terms.count(",") + 1).terms)) == terms
    for claim in claims:
        assert guessprove.prove("algebraic(A = 1 + x*A^2)", claim).verdict == "proved", claim


@pytest.mark.parametrize(
    ("model", "kinds"), re.findall(r"(?m)^\| .*? \| `(.*)` \| (.*) \|$", PAGES[0].read_text())
)
def test_the_table_of_families(model, kinds):
    result = guessprove.solve(model, kinds.replace(" ", ""))
    proved = [equation.kind for equation in result.equations if equation.status == "proved"]
    proved += ["asymptotics"] * bool(result.asymptotics and result.asymptotics.is_proved)
    assert ", ".join(proved) == kinds


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_every_public_name_and_limit_is_documented():
    text = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in [*guessprove.__all__, *blocks.__all__] if f"`{name}" not in text] == []
    text = (ROOT / "docs" / "formats.md").read_text()
    values = [value for name, value in vars(limits).items() if name.isupper()]
    assert [
        v for v in values if f"{v:,}" not in text and f"2^{v.bit_length() - 1}" not in text
    ] == []


def test_the_number_of_trusted_lines():
    text = (ROOT / "docs" / "proofs.md").read_text()
    stated = int(re.search(r"about ([0-9,]+) lines", text)[1].replace(",", ""))
    cells = re.findall(r"^\| (`\w+/`.*?) \|", text, re.MULTILINE)
    folders = [name for cell in cells for name in re.findall(r"`(\w+)/`", cell.split("except")[0])]
    paths = (path for name in folders for path in (ROOT / "guessprove" / name).rglob("*.py"))
    lines = sum(len(p.read_text().splitlines()) for p in paths if "approximants" not in p.parts)
    assert "reading" not in folders
    assert abs(stated - lines) <= 100
