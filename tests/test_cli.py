"""The commands as a user meets them: output, exit status, files."""

import csv
import io
import json
import subprocess
import sys
from html.parser import HTMLParser

import pytest
import sympy
from samples import CATALAN, GESSEL, ROOT

import guessprove


@pytest.mark.parametrize(
    ("arguments", "code", "phrase"),
    [
        (["prove", GESSEL, "a(n) = 9^n"], 0, "Lemma 13"),
        (
            ["prove", GESSEL, "-a(n) + 8^n"],
            1,
            "at n = 1 the left side is -1 and the right side is 0",
        ),
        (["prove", "gf(x + 1/(1-x))", "a(n) = 1"], 1, "proved for n >= 2"),
        (["prove", "egf(-LambertW(-x))", "a(n+1) = (n+1)^n"], 3, "Undecided"),
        (["solve", CATALAN], 0, "The catalog entry catalan"),
        (["solve", "motzkin", "--find", "ode", "--method", "polynomial"], 0, "function field"),
        (
            ["solve", "recurrence(a(n) = n*a(n-1), start=[1])", "--find", "algebraic"],
            3,
            "No algebraic",
        ),
        (["solve", "dde(F(t,u) = u + t*F(t,2*u), at=1)", "--find", "recurrence"], 3, "conjectured"),
        (["guess", "1, 2, 4, 8, 16, 32, 64, 128"], 0, "a(n+1) - 2*a(n) = 0"),
        (["guess", "2, 3, 5, 7, 11, 13, 17, 19"], 3, "Nothing found"),
        (["terms", CATALAN, "-n", 5, "--mod", 7], 0, "1, 1, 2, 5, 0"),
        (["terms", CATALAN, "--at", 4], 0, "14"),
        (["telescope", "1/(y-y^2-t)", "--method", "az"], 0, "order 1 and degree 1"),
        (["as-diagonal", CATALAN], 0, "diag("),
    ],
)
def test_output_and_exit_status(run, arguments, code, phrase):
    done = run(*arguments)
    assert done.returncode == code
    assert phrase in " ".join(done.stdout.split())


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["solve", "diag(1/(1-x-y)))"], "^"),
        (["solve", "no-such-thing"], "nor a file"),
        (["solve", CATALAN, "--find", "pde"], "what to find"),
        (["solve", CATALAN, "--method", "luck"], "unknown method"),
        (["solve", CATALAN, "--method", "certificate"], "for dde"),
        (["solve", CATALAN, "--report", "missing/page.html"], "no folder"),
        (["terms", CATALAN, "--mod", 10], "must be a prime"),
        (["terms", CATALAN, "-n", 10**9], "past the limit"),
        (["guess", "missing.txt"], "cannot read"),
        (["check", "-"], "not valid JSON"),
        (["prove", CATALAN], "CLAIM"),
        (["sweep", "gf({k})", "k=3..1"], "expected a range"),
    ],
)
def test_bad_input(run, arguments, phrase):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert phrase in done.stderr


def test_a_result_is_its_own_certificate(run):
    saved = run("prove", GESSEL, "a(n) = 9^n", "--json").stdout
    assert run("check", "-", stdin=saved).returncode == 0
    assert run("check", "-", stdin=saved.replace("9^n", "8^n")).returncode == 1


def test_files_go_round(run, tmp_path):
    (tmp_path / "model.txt").write_text(
        "# Catalan\r\nalgebraic(A = 1\r\n + x*A^2)\r\n", encoding="utf-16"
    )
    lines = run("terms", "model.txt", "--format", "bfile").stdout.splitlines()
    assert lines[4] == "4 14"
    found = json.loads(
        run("guess", "-", "--find", "recurrence", "--json", stdin="\n".join(lines[2:])).stdout
    )
    assert found["equations"][0]["from"] == 2
    assert found["equations"][0]["coefficients"] == [["-2", "-4"], ["2", "1"]]


def test_a_small_job_loads_no_heavy_library():
    script = (
        f"import sys, guessprove; guessprove.prove({GESSEL!r}, 'a(n) = 9^n'); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "numba", "sympy", "joblib"} & set(loaded)


def test_sympy_in_and_out():
    x, y, t, n = sympy.symbols("x y t n")
    a = sympy.Function("a")
    result = guessprove.solve(1 / (1 - x - y))
    assert (
        guessprove.prove(
            1 / sympy.sqrt(1 - 4 * x), sympy.Eq(a(n), sympy.binomial(2 * n, n))
        ).verdict
        == "proved"
    )
    assert guessprove.terms(sympy.Function("diag")(1 / (1 - x - y)), 3).terms == (1, 2, 6)
    for equation in result.equations:
        assert guessprove.prove(result.model, equation.to_sympy()).verdict == "proved"
        assert (
            sympy.expand(
                sympy.sympify(equation.format("sympy")).lhs ** 2 - equation.to_sympy().lhs ** 2
            )
            == 0
        )
    assert sympy.checkodesol(result.to_sympy()["ode"], 1 / sympy.sqrt(1 - 4 * t))[0]
    assert "<math>" in result._repr_html_()


@pytest.mark.parametrize("style", ["text", "oeis", "maple"])
def test_printed_equations_read_back_as_claims(style):
    model = "excursions(-2, 1, 2)"
    for equation in guessprove.solve(model).equations:
        assert (
            guessprove.prove(model, equation.format(style).replace("t$", "t, ")).verdict == "proved"
        )


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("latex", r"\left(1 - 4\,t\right)\,F' - 2\,F = 0"),
        ("sage", "(1 - 4*t)*diff(F(t), t, 1) - 2*F(t) == 0"),
        ("mathematica", "(1 - 4*t)*Derivative[1][F][t] - 2*F[t] == 0"),
    ],
)
def test_other_formats(style, expected):
    assert guessprove.solve("bridges(-1:1, 0:2, 1:1)", "ode").equations[0].format(style) == expected


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.names = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        assert not any(name == "src" for name, _ in attributes)
        self.names.append(tag)


def test_a_report_is_one_page_with_formulas_and_pictures(run, tmp_path):
    assert run("solve", "excursions(-1, 0, 2)", "--report", "page.html").returncode == 0
    tags = Tags((tmp_path / "page.html").read_text()).names
    assert tags.count("svg") == 5
    assert "math" in tags


def test_user_text_stays_text(run, tmp_path):
    hostile = "<script>alert(1)</script>"
    run(
        "catalog",
        "add",
        "mine",
        CATALAN,
        "--description",
        hostile,
        "--tag",
        '"><script>',
        "--catalog",
        "own",
    )
    assert (
        run("catalog", "show", "mine", "--catalog", "own", "--report", "page.html").returncode == 0
    )
    assert "script" not in Tags((tmp_path / "page.html").read_text()).names


class TestSweep:
    def test_a_family(self, run):
        rows = json.loads(run("sweep", "excursions(-1, 0, {k+1})", "k=0..2", "--json").stdout)
        assert [(row["status"], row["algebraic"]) for row in rows] == [
            ("proved", f"({d}, {d})") for d in (2, 3, 4)
        ]

    def test_a_file_with_claims_failures_and_a_slow_one(self, run, tmp_path):
        lines = [
            "gf(1/(1-{k}x)); a(n) = {k}^n",
            "=1+1",
            "gf(1/(1-x)) | a(n) = 2",
            "excursions(-7, 1, 5)",
        ]
        (tmp_path / "list.txt").write_text("\n".join(lines))
        done = run(
            "sweep", "list.txt", "k=-3", "--format", "csv", "--timeout", 3, "--find", "algebraic"
        )
        rows = list(csv.DictReader(io.StringIO(done.stdout)))
        assert [row["status"] for row in rows] == ["proved", "error", "refuted", "timed out"]
        assert rows[1]["model"] == "'=1+1"

    def test_csv_holds_no_control_character(self, run):
        done = run("sweep", "\x07=gf(\x1b[2J\x9b\rx)", "--format", "csv")
        assert next(csv.DictReader(io.StringIO(done.stdout)))["model"] == "' =gf( [2J  x)"
        assert done.stdout.replace("\n", "").isprintable()

    def test_resuming_tries_an_error_again(self, run, tmp_path):
        arguments = ["sweep", "gf(1/(1-x))", "--resume", "journal", "--json"]
        run(*arguments)
        journal = tmp_path / "journal"
        journal.write_text(journal.read_text().replace('"proved"', '"error"'))
        assert json.loads(run(*arguments).stdout)[0]["status"] == "proved"

    def test_it_resumes_and_adds_to_a_catalog(self, run, tmp_path):
        arguments = [
            "sweep",
            "gf(1/(1-{k}*x))",
            "--resume",
            "journal",
            "--add",
            "power",
            "--catalog",
            "own",
            "--json",
        ]
        first = json.loads(run(*arguments, "k=2..3").stdout)
        with (tmp_path / "journal").open("a") as journal:
            journal.write('\n{"options": "cut sh')
        (tmp_path / "own" / "power-k2.json").unlink()
        assert json.loads(run(*arguments, "k=2..4").stdout)[:2] == first
        assert sorted(path.name for path in (tmp_path / "own").iterdir()) == [
            "power-k3.json",
            "power-k4.json",
        ]


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        tmp_path / "site",
        ROOT,
    ]
    subprocess.run(build, check=True, capture_output=True)

    def installed(*arguments):
        script = (
            "import sys; sys.path.insert(0, 'site'); import guessprove.cli as c; assert 'site' in"
            " c.__file__; c.main()"
        )
        return subprocess.run(
            [sys.executable, "-c", script, *arguments],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    assert (tmp_path / "site" / "guessprove" / "py.typed").exists()
    assert (tmp_path / "site" / "bin" / "guessprove").exists()
    assert "Proved" in installed("prove", GESSEL, "a(n) = 9^n")
    assert len(installed("catalog", "list").splitlines()) >= 80
