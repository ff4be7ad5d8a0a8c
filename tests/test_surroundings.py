"""Where the program may find itself: closed pipes, no home, a pool, no fork, little memory."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest
from flint import fmpq, fmpz
from samples import CATALAN, ROOT

import guessprove
from guessprove import limits
from guessprove.algebra.series.sizes import extrapolated_bits
from guessprove.catalog.folders import Catalog, default_folder
from guessprove.engine.supervisor import supervise


@pytest.fixture
def python(tmp_path):
    """Run a script from a file, with no `__main__` guard. Returns the lines that it prints."""

    def python(source, environment=(), **options):
        (tmp_path / "script.py").write_text(source)
        done = subprocess.run(
            [sys.executable, "script.py"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | dict(environment),
            capture_output=True,
            text=True,
            **options,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return python


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


class TestStreams:
    @pytest.mark.parametrize(
        "arguments",
        [
            ["--help"],
            ["--version"],
            ["catalog", "list"],
            ["prove", CATALAN, "a(n) = 1"],
            ["terms", CATALAN, "-n", "500"],
            ["sweep", "gf({k})", "k=1..2", "--json"],
        ],
        ids=lambda arguments: arguments[0],
    )
    def test_lost_output_is_no_verdict(self, command, closed_pipe, arguments):
        done = subprocess.run([*command, *arguments], stdout=closed_pipe, stderr=subprocess.PIPE)
        assert (done.returncode, done.stderr) == (2, b"")

    @pytest.mark.parametrize(
        ("arguments", "code"),
        [
            ([], 2),
            (["solve", "nothing"], 2),
            (["solve", CATALAN, "--json"], 0),
            (["prove", "gf(1/(1-x))", "a(n) = 1", "--format", "maple"], 0),
        ],
    )
    def test_lost_messages_change_nothing(self, command, closed_pipe, run, arguments, code):
        done = subprocess.run(
            [*command, *arguments], stdout=subprocess.PIPE, stderr=closed_pipe, text=True
        )
        assert (done.returncode, done.stdout) == (code, run(*arguments).stdout)

    @pytest.mark.parametrize(
        ("descriptor", "arguments", "message"),
        [
            (0, ["guess", "-"], "error: there are no terms\n"),
            (1, ["terms", CATALAN], "error: cannot write the output: Bad file descriptor\n"),
            (2, ["solve", "nothing"], ""),
        ],
    )
    def test_a_stream_that_was_never_open(self, run, descriptor, arguments, message):
        done = run(*arguments, preexec_fn=lambda: os.close(descriptor))
        assert (done.returncode, done.stdout, done.stderr) == (2, "", message)


class TestKernels:
    SCRIPT = """
from guessprove.engine.compiler import kernel

@kernel()
def double(x):
    return 2 * x

print(double(21), len(double.stats.cache_hits))
"""

    def test_a_damaged_cache_is_written_again(self, python, tmp_path):
        def outcome():
            return python(self.SCRIPT, {"NUMBA_CACHE_DIR": str(tmp_path / "cache")})

        assert outcome() == ["42 0"]
        (index,), (code,) = (list(tmp_path.rglob(f"*.{suffix}")) for suffix in ("nbi", "nbc"))
        index.write_bytes(index.read_bytes()[:30])
        assert outcome() == ["42 0"]
        content = code.read_bytes()
        code.write_bytes(content[:400] + bytes(200) + content[600:])
        assert outcome() == ["42 0"]
        assert outcome() == ["42 1"]

    def test_no_folder_can_be_written_to(self, python, tmp_path):
        # Files in place of the folders, since permissions do not stop root.
        (tmp_path / "__pycache__").touch()
        blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], os.devnull)
        assert python(self.SCRIPT, blocked) == ["42 0"]

    def test_every_kernel_has_the_decorator(self):
        sources = (ROOT / "guessprove").rglob("*.py")
        assert [path.name for path in sources if "njit" in path.read_text()] == ["compiler.py"]


def test_a_user_with_no_home(monkeypatch):
    def no_home():
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.delenv("GUESSPROVE_CATALOG")
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setattr(Path, "home", no_home)
    assert guessprove.terms("catalan", 4).terms == (1, 1, 2, 5)
    with pytest.raises(guessprove.InputError, match="--catalog DIR"):
        Catalog(default_folder()).write("mine", "", replace=False)


class TestProcesses:
    WORK = """
import guessprove
from guessprove.engine import parallel, processes, settings
parallel._WORTH_WORKERS = -1

def work(_):
    timed = guessprove.prove("gf(1/(1-2x))", "a(n) = 2^n", timeout=300).verdict
    shared = guessprove.terms("bridges(-1, 0, 1)", 500, jobs=2).terms
    return timed, shared[:5]
"""
    OUTCOME = "('proved', (1, 1, 3, 7, 19))"

    def test_inside_a_pool(self, python):
        script = """
def cores(_):
    return settings.Settings().workers

import multiprocessing
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(work, [0]), *pool.map(cores, [0]), sep="\\n")
"""
        assert python(self.WORK + script) == [self.OUTCOME, "1"]

    def test_without_fork_a_script_needs_no_guard(self, python):
        script = "processes.FORKS = False\nprint('once')\nprint(work(0))"
        assert python(self.WORK + script) == ["once", self.OUTCOME]

    def test_not_every_death_is_blamed_on_memory(self):
        with pytest.raises(RuntimeError, match=r"ended early \(status 5\)"):
            supervise(lambda _: os._exit(5), None)

    def test_windows_is_told_to_use_wsl(self, monkeypatch):
        monkeypatch.setattr(sys, "platform", "win32")
        with pytest.raises(guessprove.LimitError, match="WSL"):
            guessprove.solve(CATALAN)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
class TestMemory:
    @pytest.mark.parametrize(
        ("kind", "size", "model", "count", "message"),
        [
            ("RLIMIT_AS", 4 * 2**30, "gf(1/(1-10^30*x))", 20_000, "would need about 18.6 GB"),
            (
                "RLIMIT_DATA",
                4 * 2**30,
                "recurrence(a(n) = 10^30*a(n-1), start=[1])",
                20_000,
                "ulimit -d",
            ),
            # The first terms give no hint of this one.
            ("RLIMIT_AS", 2**30, "gf(x^200/(1-10^10000*x))", 2_000, "lack of memory; `ulimit -v`"),
        ],
    )
    def test_a_ulimit_gives_a_limit_error(self, python, kind, size, model, count, message):
        script = f"""
import guessprove
print(guessprove.terms('catalan', 4).terms, flush=True)
try:
    guessprove.terms({model!r}, {count})
except guessprove.LimitError as error:
    print(error)
"""
        lines = python(
            script, preexec_fn=lambda: resource.setrlimit(getattr(resource, kind), (size, size))
        )
        assert lines[0] == "(1, 1, 2, 5)"
        assert any(message in line for line in lines)

    @pytest.mark.parametrize(
        ("membership", "files"),
        [
            ("0::/job/step", {"job/step/memory.max": "max", "job/memory.max": "1000"}),
            ("0::/", {"memory.max": "1000"}),
            ("5:cpu:/\n4:memory:/hidden", {"memory/memory.limit_in_bytes": "1000"}),
        ],
    )
    def test_a_cgroup_bounds_the_memory(self, tmp_path, monkeypatch, membership, files):
        contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (contents | {"proc/self/cgroup": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        read = limits._cgroup_limits
        monkeypatch.setattr(limits, "_cgroup_limits", lambda _: read(tmp_path))
        limits.require_memory(1000, "this")
        with pytest.raises(guessprove.LimitError, match="cgroup allows"):
            limits.require_memory(1001, "this")

    def test_sizes_follow_the_trend_and_not_one_large_term(self):
        assert extrapolated_bits([fmpq(1, 8**n) for n in range(64)], 1000) == 2999
        spike = [fmpq(fmpz(2) ** (500 * (n == 40))) for n in range(64)]
        assert extrapolated_bits(spike, 10**6) == 502
