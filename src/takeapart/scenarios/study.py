"""Plans a problem again under each of many changes."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from takeapart.errors import InputError
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.planner import GAP, TIME_LIMIT, check_options
from takeapart.problem import Problem
from takeapart.scenarios.changes import Change, Scenario
from takeapart.scenarios.journal import Journal, digest
from takeapart.scenarios.outcome import Comparison, Outcome
from takeapart.scenarios.table import AS_GIVEN, ScenarioReader
from takeapart.tables.sources import Source

if TYPE_CHECKING:
    from concurrent.futures import Executor

_UNKNOWN_WORKERS = 32


def compare_scenarios(
    problem: Problem,
    *sources: Source,
    sweep: str | None = None,
    gap: float = GAP,
    time_limit: float = TIME_LIMIT,
    max_operations: int = MAX_OPERATIONS,
    executor: "Executor | None" = None,
    workers: int | None = None,
    keep: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    encoding: str | None = None,
) -> Comparison:
    """Plan the problem as given, and for each scenario of a `scenarios` table in `sources` or of a `sweep`.

    The plans are made by `workers` local processes (default: one for each core), or on any `executor`, which
    is then kept busy with twice `workers` tasks. `gap` and `time_limit` are for each plan. With a folder to
    `keep` them in, outcomes are saved as they arrive and never planned twice. `progress` takes how many plans
    are done, and of how many. A scenario that fails has an `error`, and the rest finish.
    """
    if sweep is not None and sources:
        raise InputError("Give either a scenarios table or a sweep, not both.")
    study = Study(problem, sources, sweep, gap, time_limit, max_operations, encoding)
    return study.run(executor, workers, None if keep is None else Journal(Path(keep)), progress)


class Study:
    """Scenarios that are ready to plan. Those with the same changes share a key, and are planned once."""

    def __init__(
        self,
        problem: Problem,
        sources: Sequence[Source],
        sweep: str | None,
        gap: float,
        time_limit: float,
        max_operations: int,
        encoding: str | None = None,
    ) -> None:
        from takeapart.scenarios.workers import Job, own_version

        check_options("exact", gap, time_limit)
        self.reader = ScenarioReader(problem)
        found = self.reader.table(*sources, encoding=encoding) if sweep is None else self.reader.sweep(sweep)
        self.swept = "" if sweep is None else found[0].name.rpartition(" ")[0]
        self.scenarios = [Scenario(AS_GIVEN), *found]
        found_in_tables = (*problem.warnings, *self.reader.warnings)
        self.warnings = tuple(dict.fromkeys(one for one in found_in_tables if not one.harmless))
        self.files = (*problem.files, *self.reader.files)
        key = digest(own_version(), problem, float(gap), float(time_limit), max_operations)
        self.job = Job(key, problem, GraphCache(max_operations), gap, time_limit, own_version())
        self.keys = [digest(key, scenario.changes) for scenario in self.scenarios]

    def run(
        self,
        executor: "Executor | None",
        workers: int | None,
        journal: Journal | None,
        progress: Callable[[int, int], None] | None,
        cancel: threading.Event | None = None,
    ) -> Comparison:
        """Once `cancel` is set, local workers end, and what they had not planned has an error."""
        from concurrent.futures import CancelledError

        from takeapart.scenarios.workers import cores, on_executor, on_own_pool

        def watch() -> None:
            if cancel and cancel.is_set():
                raise CancelledError

        if workers is not None and workers < 1:
            raise InputError(f"The number of workers is {workers}. Give 1 or more.")
        tasks: dict[str, tuple[Change, ...]] = {}
        for key, scenario in zip(self.keys, self.scenarios, strict=True):
            if not scenario.errors:
                tasks.setdefault(key, scenario.changes)
        done = {key: saved for key in tasks if journal and (saved := journal.load(key))}
        resumed, tell = len(done), progress or (lambda *_: None)
        tell(len(done), len(tasks))
        if left := {key: changes for key, changes in tasks.items() if key not in done}:
            self.job.graphs.network(with_half_done_items(self.job.problem))
            results = (
                on_executor(self.job, left, executor, workers or _UNKNOWN_WORKERS)
                if executor
                else on_own_pool(self.job, left, workers or cores(), watch)
            )
            with suppress(CancelledError), closing(results):
                for key, outcome in results:
                    done[key] = outcome
                    if journal and not outcome.error:
                        journal.save(key, outcome)
                    tell(len(done), len(tasks))
        done = dict.fromkeys(tasks, Outcome(error="It was stopped before its turn.")) | done
        return Comparison(self._named(done), self.swept, resumed, self.warnings, self.files, self.job.problem.currency)

    def _named(self, done: Mapping[str, Outcome]) -> tuple[Outcome, ...]:
        return tuple(
            replace(
                Outcome(error="\n".join(map(str, scenario.errors))) if scenario.errors else done[key],
                scenario=scenario.name,
                changes="; ".join(change.said(self.job.problem.periods) for change in scenario.changes),
            )
            for key, scenario in zip(self.keys, self.scenarios, strict=True)
        )
