"""Scenarios on a Dask cluster of processes on loopback, which breaks in each way on the way."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from commands import run
from distributed import Client

import takeapart
from takeapart import examples
from takeapart.scenarios import cluster as under_test
from takeapart.scenarios.journal import Journal

PEN, SWEEP = examples.folder("pen"), "supply:pen=1:16:1"
NOT_IMPORTABLE = "sys.modules['takeapart'] = None"
OWN_VERSION = "import importlib.metadata as m; v = m.version; m.version = lambda n: {} if n == 'takeapart' else v(n)"
NOT_INSTALLED = f"{NOT_IMPORTABLE}; {OWN_VERSION.format('v(n + n)')}"


class LocalCluster:
    def __init__(self, folder):
        self.file, self.processes = folder / "scheduler.json", []

    def _start(self, first, *arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        code = f"import sys, distributed; from dask.__main__ import main\n{first}\nmain()"
        command = [sys.executable, "-c", code, *arguments, *local, "--scheduler-file", self.file]
        settings = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.file.parent)}
        self.processes.append(subprocess.Popen(command, env=settings, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def start_scheduler(self):
        self.scheduler = self._start(NOT_INSTALLED, "scheduler", "--port", "0")
        deadline = time.monotonic() + 120
        while not (self.file.exists() and self.file.read_text().endswith("}")):
            assert time.monotonic() < deadline and self.scheduler.poll() is None
            time.sleep(0.1)
        self.address = json.loads(self.file.read_text())["address"]

    def add_worker(self, first="", *arguments):
        worker = self._start(first, "worker", "--nthreads", "1", "--no-nanny", *arguments)
        with Client(self.address, set_as_default=False) as client:
            deadline = time.monotonic() + 120
            while len(client.nthreads()) < len(self.processes) - 1:
                assert time.monotonic() < deadline and worker.poll() is None
                time.sleep(0.1)
        return worker

    def plan(self, *arguments):
        return run("scenarios", PEN, "--sweep", SWEEP, "--json", "--scheduler", self.address, *arguments)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(under_test, "_ASK_EVERY_SECONDS", 0.1)
    local = LocalCluster(tmp_path)

    def hung(*_):
        pytest.fail("It hangs.")

    with suppress(AttributeError):  # Windows has no alarm.
        signal.signal(signal.SIGALRM, hung)
        signal.alarm(300)
    try:
        local.start_scheduler()
        yield local
    finally:
        with suppress(AttributeError):
            signal.alarm(0)
        for process in local.processes:
            process.kill()
            process.wait()


@pytest.fixture
def after_three(monkeypatch):
    """Takes what is to happen once three results are saved."""

    def arrange(event):
        save, saved = Journal.save, []

        def counted(*arguments):
            saved.append(save(*arguments))
            if len(saved) == 3:
                event()

        monkeypatch.setattr(Journal, "save", counted)

    return arrange


@pytest.fixture(scope="module")
def whole():
    with ThreadPoolExecutor(2) as threads:
        return takeapart.compare_scenarios(takeapart.read(PEN), sweep=SWEEP, executor=threads).to_dict()


def check_stopped(stopped, *words):
    (error,) = [line for line in stopped.err.splitlines() if line.startswith("Error")]
    assert stopped.code == 1 and "Traceback" not in stopped.err
    assert [word for word in words if word not in error] == []


def check_nothing_is_lost(stopped, whole):
    done = [one for one in stopped.json["scenarios"] if one["status"] != "failed"]
    assert len(done) >= 3 and "saved in .takeapart-scenarios" in stopped.err
    again = run("scenarios", PEN, "--sweep", SWEEP, "--json", "--workers", 1)
    assert f"Took {len(done)} saved results" in again.err and again.json == whole


def test_a_worker_is_killed_and_the_other_goes_on(cluster, after_three, whole):
    one, _ = cluster.add_worker(), cluster.add_worker()
    after_three(one.kill)
    shown = cluster.plan()
    assert one.wait(10) != 0
    assert (shown.code, shown.json) == (0, whole)


@pytest.mark.parametrize("end", ["kill", "terminate"])
def test_the_scheduler_ends(cluster, after_three, whole, end):
    cluster.add_worker()
    after_three(lambda: (getattr(cluster.scheduler, end)(), cluster.scheduler.wait()))
    stopped = cluster.plan("-o", "so-far.json")
    check_stopped(stopped, cluster.address, "was lost", "leave out --scheduler")
    assert json.loads(Path("so-far.json").read_text()) == stopped.json
    check_nothing_is_lost(stopped, whole)


def test_the_scheduler_freezes(cluster, after_three, whole, monkeypatch):
    def freeze():
        psutil.Process(cluster.scheduler.pid).suspend()

    monkeypatch.setattr(under_test, "_ANSWER_SECONDS", 5)
    cluster.add_worker()
    after_three(freeze)
    stopped = cluster.plan()
    check_stopped(stopped, cluster.address, "has not answered")
    check_nothing_is_lost(stopped, whole)
    monkeypatch.setattr(under_test, "_CONNECT_SECONDS", 0.3)
    refused = cluster.plan()
    assert refused.code == 2 and "No Dask scheduler answers" in refused.err


def test_all_workers_go(cluster, after_three, whole, monkeypatch):
    monkeypatch.setattr(under_test, "_NO_WORKER_SECONDS", 0)
    after_three(cluster.add_worker().kill)
    stopped = cluster.plan()
    check_stopped(stopped, "no worker", f"dask worker {cluster.address}")
    check_nothing_is_lost(stopped, whole)


def test_no_worker_comes(cluster, monkeypatch):
    monkeypatch.setattr(under_test, "_NO_WORKER_SECONDS", 0)
    stopped = cluster.plan()
    check_stopped(stopped, "no worker", f"dask worker {cluster.address}")
    assert "Waiting up to" in stopped.err and "saved" not in stopped.err


def test_the_only_worker_is_paused(cluster, monkeypatch):
    monkeypatch.setattr(under_test, "_NO_WORKER_SECONDS", 0)
    cluster.add_worker("", "--memory-limit", "1MB")
    check_stopped(cluster.plan(), cluster.address, "paused", "--memory-limit")


def test_a_late_worker_is_waited_for(cluster, whole):
    with under_test.dask_cluster(cluster.address, lambda _: None) as executor:
        good, bad = executor.submit(divmod, 7, 2), executor.submit(open, "missing")
        cluster.add_worker()
        assert good.result() == (3, 1) and isinstance(bad.exception(), FileNotFoundError)
        assert not executor.failure


@pytest.mark.parametrize(
    ("first", "words"),
    [
        (NOT_INSTALLED, "has no takeapart"),
        (NOT_IMPORTABLE, "cannot load takeapart (ModuleNotFoundError"),
        (OWN_VERSION.format("'0.9'"), "has takeapart 0.9"),
        ("distributed.Worker.digest_metric = lambda *_: setattr(sys, 'version_info', (3, 99, 0))", "Python 3.99"),
    ],
    ids=["missing", "broken", "version", "python"],
)
def test_a_worker_has_other_software(cluster, first, words):
    cluster.add_worker(first)
    check_stopped(cluster.plan(), "worker at tcp://127.0.0.1:", words, "Install takeapart")


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(under_test, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        refused = run("scenarios", PEN, "--sweep", SWEEP, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert refused.code == 2 and "No Dask scheduler answers" in refused.err
