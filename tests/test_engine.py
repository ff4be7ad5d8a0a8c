"""Workers, time limits, interruptions, the cache, and a real Dask cluster on loopback."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from samples import dense_diagonal

import guessprove
from guessprove.engine import parallel, settings
from guessprove.engine.parallel import Mapper
from guessprove.errors import UnluckyPrime

# Its polynomial is guessed in a moment, and the proof by the bound takes minutes.
SLOW = ["solve", dense_diagonal(3), "--find", "algebraic", "--method", "bound", "--json"]


def square(item):
    if item == 3:
        raise UnluckyPrime
    if item < 0:
        os.kill(os.getpid(), signal.SIGKILL)
    return item * item, os.getpid()


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_WORKERS", -1)
    with settings.using(settings.Settings(jobs=2)):
        yield


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_small_jobs_stay_in_the_process():
    with Mapper(square, "") as mapper:
        assert list(mapper.map([1, 2, 3])) == [(1, os.getpid()), (4, os.getpid()), None]


def test_workers_keep_the_order_and_can_be_left_early(eager):
    with Mapper(square, "") as mapper:
        values = list(mapper.map(range(6)))
        assert next(mapper.map(range(10**4)))[0] == 0
    assert [value and value[0] for value in values] == [0, 1, 4, None, 16, 25]
    assert all(pid != os.getpid() and not psutil.pid_exists(pid) for _, pid in filter(None, values))


def test_a_killed_worker_is_an_error_and_no_hang(eager):
    with (
        pytest.raises(guessprove.LimitError, match="ended by the system"),
        Mapper(square, "") as mapper,
    ):
        list(mapper.map([1, 2, -1, 4]))


def test_a_time_limit_leaves_the_best_result():
    result = guessprove.solve(dense_diagonal(3), "algebraic", method="bound", timeout=8)
    assert not result.complete
    assert [(e.kind, e.status) for e in guessprove.check(result).equations] == [
        ("algebraic", "conjectured")
    ]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_ends_every_worker(command, ending):
    process = subprocess.Popen(
        [*command, *SLOW, "--jobs", "2"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    assert "The proof by degree bound needs" in process.stderr.readline()
    wait_until(lambda: len(psutil.Process(process.pid).children(recursive=True)) >= 3)
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(ending)
    output, errors = process.communicate()
    wait_until(lambda: all(map(is_gone, family)))
    assert "Traceback" not in errors
    if ending == signal.SIGINT:
        assert process.returncode == 3
        assert [e["status"] for e in json.loads(output)["equations"]] == ["conjectured"]


def test_a_terminal_gets_a_progress_bar(command):
    near, far = pty.openpty()
    size = {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    process = subprocess.Popen(
        [*command, *SLOW, "--timeout", "100"],
        stdout=subprocess.DEVNULL,
        stderr=far,
        env=os.environ | size,
    )
    os.close(far)
    seen = b""
    try:
        # On a busy machine, an earlier step lasts long enough to get a bar too.
        while not re.search(rb"proof by degree bound: +[0-9]+%\|", seen):
            seen += os.read(near, 4096)
    finally:
        process.send_signal(signal.SIGINT)
        process.wait()
        os.close(near)
    assert b"proof by degree bound" in seen


def test_a_killed_run_resumes_from_the_cache(command, run, tmp_path):
    arguments = [
        "solve",
        "excursions(-5, 1, 4)",
        "--find",
        "algebraic",
        "--method",
        "direct",
        "--json",
        "--jobs",
        "1",
    ]
    cache = tmp_path / "cache"
    process = subprocess.Popen([*command, *arguments, "--cache", cache], stdout=subprocess.DEVNULL)
    wait_until(lambda: len(list(cache.glob("[!.]*"))) >= 3)
    process.kill()
    process.wait()
    damaged, *kept = list(cache.glob("[!.]*"))[:3]
    damaged.write_bytes(damaged.read_bytes()[:-9])
    before = [path.stat().st_ino for path in kept]
    assert run(*arguments, "--cache", cache).stdout == run(*arguments).stdout
    assert [path.stat().st_ino for path in kept] == before


def test_a_cluster_survives_the_loss_of_a_worker(command, run, tmp_path):
    from distributed import Client

    arguments = ["solve", dense_diagonal(4), "--find", "algebraic", "--method", "direct", "--json"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    file = tmp_path / "scheduler.json"
    loopback = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
    ]
    dask = [sys.executable, "-m", "dask"]
    servers = [subprocess.Popen([*dask, "scheduler", "--port", "0", *loopback], **quiet)]
    try:
        servers += [
            subprocess.Popen([*dask, "worker", "--no-nanny", "--nthreads", "1", *loopback], **quiet)
            for _ in range(2)
        ]
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
            pids = client.run(os.getpid)
            with Path(tmp_path, "result.json").open("w") as output:
                solving = subprocess.Popen(
                    [*command, *arguments, "--scheduler", address], stdout=output
                )
            victim = next(iter(pids))
            wait_until(lambda: client.processing()[victim])
            os.kill(pids[victim], signal.SIGKILL)
            assert solving.wait(timeout=300) == 0
    finally:
        for server in servers:
            server.kill()
            server.wait()
    assert (tmp_path / "result.json").read_text() == run(*arguments).stdout
