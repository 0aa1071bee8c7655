"""Hands scenarios to an executor, and brings back what came of each."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import ParamSpec, TypeVar

from takeapart.clock import Clock
from takeapart.errors import InputError, PlanError
from takeapart.graph.cache import GraphCache
from takeapart.planner import solve_with
from takeapart.problem import Problem
from takeapart.scenarios.changes import Change, changed
from takeapart.scenarios.outcome import Outcome

P = ParamSpec("P")
R = TypeVar("R")
Tasks = Mapping[str, tuple[Change, ...]]  # By key.

_MOST_ON_WINDOWS = 61  # A process pool there refuses more workers.


@dataclass(frozen=True)
class Job:
    """What all scenarios share. A worker is sent it once, and keeps it under its `key`."""

    key: str
    problem: Problem
    graphs: GraphCache
    gap: float
    time_limit: float
    version: str


_kept: Job | None = None


@cache
def own_version() -> str:
    return version("takeapart")


def plan_scenario(key: str, packed: bytes | None, changes: tuple[Change, ...]) -> Outcome | None:
    """Runs on a worker. None asks to be sent the job."""
    global _kept
    job = _kept
    if job is None or job.key != key:
        if packed is None:
            return None
        job = _kept = pickle.loads(packed)
    if job.version != own_version():
        return Outcome(error=f"A worker has takeapart {own_version()}. Install {job.version} there too.")
    try:
        problem = changed(job.problem, changes)
        plan = solve_with(job.graphs, problem, "exact", job.gap, Clock(job.time_limit), explain=False)
    except (InputError, PlanError) as error:
        return Outcome(error=str(error))
    return Outcome(error="It was interrupted.") if plan.stopped == "interrupted" else Outcome.of(plan)


def on_executor(job: Job, tasks: Tasks, executor: Executor, workers: int) -> Generator[tuple[str, Outcome], None, None]:
    for key, result in _handed_out(job, tasks, executor, 2 * workers):
        yield key, _outcome(result)


def on_own_pool(
    job: Job, tasks: Tasks, workers: int, watch: Callable[[], None] = lambda: None
) -> Generator[tuple[str, Outcome], None, None]:
    """A worker that dies takes the pool with it. What it may have been doing is then tried one by one.

    `watch` is called twice a second, and may raise to end the work.
    """
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    left, suspects = dict(tasks), 0
    while left:
        chosen = {key: left[key] for key in list(left)[: suspects or None]}
        count = 1 if suspects else min(workers, len(chosen))
        with _process_pool(count) as pool:
            for key, result in _handed_out(job, chosen, pool, 1 if suspects else 2 * count, watch):
                broke = isinstance(result, BrokenExecutor)
                if broke and not suspects:
                    suspects = 2 * count
                    break
                del left[key]
                suspects = max(0, suspects - 1)
                yield key, _outcome(result)
                if broke:
                    break


def _outcome(result: Outcome | Exception) -> Outcome:
    if isinstance(result, Outcome):
        return result
    if isinstance(result, PlanError):
        return Outcome(error=str(result))
    if isinstance(result, BrokenExecutor | MemoryError):
        return Outcome(
            error="Its worker ended early or ran out of memory. Try fewer workers. "
            'In a script, start scenarios under `if __name__ == "__main__":`.'
        )
    return Outcome(error=f"Its worker gave no result: {type(result).__name__}: {result}")


def _handed_out(
    job: Job, tasks: Tasks, executor: Executor, at_once: int, watch: Callable[[], None] = lambda: None
) -> Iterator[tuple[str, Outcome | Exception]]:
    """Results as they arrive. The job goes with the first few tasks, and to any worker that lacks it."""
    packed = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
    waiting = deque((key, 2 * number < at_once) for number, key in enumerate(tasks))
    running: dict[Future[Outcome | None], str] = {}
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                key, with_job = waiting.popleft()
                try:
                    running[executor.submit(plan_scenario, job.key, packed if with_job else None, tasks[key])] = key
                except Exception as error:
                    yield key, error
            # An endless wait cannot be interrupted on Windows, and misses a cancelled future.
            wait(running, 0.5, FIRST_COMPLETED)
            watch()
            for future in [future for future in running if future.done()]:
                key = running.pop(future)
                try:
                    outcome = future.result()
                except Exception as error:  # One bad scenario must not end the rest.
                    yield key, error
                    continue
                if outcome is None:
                    waiting.appendleft((key, True))
                else:
                    yield key, outcome
    finally:
        for future in running if not isinstance(executor, _OwnPool) else ():
            future.cancel()


class _OwnPool(ProcessPoolExecutor):
    """Its tasks end with its workers, and need no cancelling."""

    def submit(self, fn: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> Future[R]:
        """Workers start in here, and inherit a block on Ctrl-C for the time until they can ignore it."""
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(fn, *args, **kwargs)
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(fn, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


@contextmanager
def _process_pool(workers: int) -> Iterator[Executor]:
    """Fresh processes, since a fork would copy the solver's threads in mid-step."""
    context = multiprocessing.get_context("spawn")
    listening, lifeline = context.Pipe(duplex=False)
    with (
        listening,
        _OwnPool(workers, context, initializer=_end_with, initargs=(listening,)) as pool,
        lifeline,
    ):
        yield pool
        pool.shutdown()


def _end_with(lifeline: Connection) -> None:
    """A worker leaves Ctrl-C to its parent, and ends at once when that gives up or is killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
