"""A Dask cluster on loopback that is small, empty, lost, or not there."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from guessprove.engine import cluster, parallel, settings
from guessprove.engine.cluster import ClusterError
from guessprove.engine.parallel import Mapper
from guessprove.jobs import sweep
from guessprove.reading.library import no_library

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, "-m", "dask", *arguments, *LOOPBACK], **quiet)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def worker(address):
    from distributed import Client

    with dask("worker", address, "--no-nanny", "--nthreads", "1") as process:
        with Client(address) as client:
            client.wait_for_workers(1, timeout=120)
        yield process


@pytest.fixture
def scheduler(tmp_path, monkeypatch):
    """Its process and its address. All work goes to it."""
    monkeypatch.setattr(parallel, "_WORTH_WORKERS", -1)
    file = tmp_path / "scheduler.json"
    with dask("scheduler", "--port", "0", "--scheduler-file", file) as process:
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert process.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with settings.using(settings.Settings(scheduler=address)):
            yield process, address


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 3)


def test_one_thread_is_used_and_its_loss_is_reported(scheduler, impatient):
    with worker(scheduler[1]) as process, Mapper(lambda k: (k, os.getpid()), "") as mapper:
        assert list(mapper.map(range(5))) == [(k, process.pid) for k in range(5)]
        process.kill()
        process.wait()
        with pytest.raises(ClusterError, match="has no worker"):
            list(mapper.map(range(5)))


def test_a_lost_scheduler_is_reported_and_ends_a_sweep(scheduler, impatient):
    process, address = scheduler

    def end_the_scheduler(item, pid=process.pid):
        if item:
            os.kill(pid, 9)
        return item

    with worker(address), Mapper(end_the_scheduler, "") as mapper:
        assert list(mapper.map([0, 0])) == [0, 0]
        for items in ([0, 1], [0, 0]):
            with pytest.raises(ClusterError, match="is lost"):
                list(mapper.map(items))
    for timeout in (0.001, 300):
        with pytest.raises(ClusterError, match="no Dask scheduler answers"):
            sweep.run_instance(
                sweep.Instance("", "bridges(-2, 1, 2)"), None, "direct", timeout, no_library
            )


def test_a_scheduler_with_no_worker(scheduler, run):
    done = run("solve", "gf(1/(1-x))", "--scheduler", scheduler[1])
    assert (done.returncode, done.stdout) == (2, "")
    assert [line.split()[0] for line in done.stderr.splitlines()] == ["Waiting", "error:"]
    assert "has no worker" in done.stderr


@pytest.mark.parametrize("address", ["", "127.0.0.1", "pigeon://127.0.0.1:{}"])
def test_a_bad_address_stops_a_sweep_before_its_first_row(run, address):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = address.format(reserved.getsockname()[1])
        done = run("sweep", "gf({k})", "k=1..2", "--json", "--scheduler", address)
    assert (done.returncode, done.stdout) == (2, "")
    assert "scheduler" in done.stderr
    assert len(done.stderr.splitlines()) == 1
