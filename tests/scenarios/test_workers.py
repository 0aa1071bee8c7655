"""The same scenarios on threads and on local processes, with workers ended on the way."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import takeapart
from takeapart import examples
from takeapart.scenarios import workers
from takeapart.scenarios.changes import Change
from takeapart.scenarios.study import Study

PEN, SWEEP = examples.folder("pen"), "supply:pen=1:16:1"


@pytest.fixture(scope="module")
def problem():
    return takeapart.read(PEN)


@pytest.fixture(scope="module")
def on_threads(problem):
    with ThreadPoolExecutor(2) as threads:
        comparison = takeapart.compare_scenarios(problem, sweep=SWEEP, executor=threads)
    direct = [takeapart.solve(takeapart.read(PEN, supply={"pen": count})).net_cost for count in (1, 5, 16)]
    assert [comparison.outcomes[count].net_cost for count in (1, 5, 16)] == direct and not comparison.failed
    return comparison


def test_a_local_worker_is_killed_and_nothing_is_lost(problem, on_threads):
    others, killed = set(multiprocessing.active_children()), []

    def kill_one(done, total):
        if done == 5:
            killed.append(next(child for child in multiprocessing.active_children() if child not in others))
            killed[0].kill()

    assert takeapart.compare_scenarios(problem, sweep=SWEEP, workers=2, progress=kill_one) == on_threads
    assert killed[0].exitcode and set(multiprocessing.active_children()) == others


class Fatal:
    """Ends the worker that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_scenario_that_ends_its_worker_fails_alone(problem):
    job = Study(problem, (), SWEEP, 1e-4, 30, 1000).job
    tasks = {"first": (), "fatal": (Fatal(),), "last": (Change("demand", 0, True),)}
    outcomes = dict(workers.on_own_pool(job, tasks, 1))
    assert {key: one.status for key, one in outcomes.items()} == {
        "first": "optimal",
        "fatal": "failed",
        "last": "optimal",
    }
    assert "worker ended early" in outcomes["fatal"].error


def test_windows_gets_no_more_workers_than_its_pool_takes(problem, monkeypatch):
    job, asked = Study(problem, (), SWEEP, 1e-4, 30, 1000).job, []
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"), raising=False)
    monkeypatch.setattr(workers, "_process_pool", lambda count: asked.append(count) or ThreadPoolExecutor(1))
    assert len(dict(workers.on_own_pool(job, {str(number): () for number in range(62)}, 128))) == 62
    assert asked == [61]
