"""A job's tables, read once for all who ask about the same cells."""

import hashlib
import json
import threading
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from takeapart.errors import Fault, InputError
from takeapart.problem import Problem
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.files.grid import Grid, is_blank
from takeapart.tables.read import read
from takeapart.tables.write import problem_to_tables
from takeapart.web.jobs.job import Job
from takeapart.web.sheets.faults import in_the_app, located
from takeapart.web.sheets.understood import layouts_of, shown_layout


class Reading:
    def __init__(self, job: Job) -> None:
        self.grids, self.digest, self._lock = job.grids, job.digest, threading.Lock()

    @cached_property
    def layouts(self) -> dict[str, Layout | None]:
        return dict(zip(self.grids, layouts_of(self.grids.values()), strict=True))

    def shown_layouts(self) -> dict[str, Any]:
        return {one: shown_layout(self.grids[one], layout) for one, layout in self.layouts.items()}

    def of_table(self, name: str) -> list[Grid]:
        return [one.grid for one in self.layouts.values() if one and one.table.name == name and has_rows(one.grid)]

    @cached_property
    def _outcome(self) -> Problem | InputError:
        try:
            problem = read(*filter(has_rows, self.grids.values()))
        except InputError as error:
            return InputError(error.faults)
        return replace(problem, files=())

    @property
    def problem(self) -> Problem:
        """Raises InputError."""
        with self._lock:
            outcome = self._outcome
        if isinstance(outcome, InputError):
            raise InputError(outcome.faults)
        return outcome

    @property
    def for_reports(self) -> Problem:
        """The problem, with warnings whose remedies need no command line."""
        warnings = (replace(one, message=in_the_app(one.message)) for one in self.problem.warnings)
        return replace(self.problem, warnings=tuple(warnings))

    def located(self, faults: Iterable[Fault]) -> list[dict[str, Any]]:
        return located(faults, self.grids, self.layouts)

    @cached_property
    def meaning(self) -> str:
        """The same for tables that say the same, however they are laid out. Blank while they hold errors."""
        try:
            return hashlib.sha256(json.dumps(problem_to_tables(self.problem)).encode()).hexdigest()
        except InputError:
            return ""


def has_rows(grid: Grid) -> bool:
    """A table that the page has made, and that is still empty, is as good as none."""
    return bool(grid.file) or any(not all(map(is_blank, row)) for row in grid.rows[1:])


class Readings:
    """The last few."""

    def __init__(self) -> None:
        self._kept: list[Reading] = []
        self._lock = threading.Lock()

    def of(self, job: Job) -> Reading:
        with self._lock:
            found = next((one for one in self._kept if one.digest == job.digest), None) or Reading(job)
            self._kept = [found, *(one for one in self._kept if one is not found)][:3]
        return found
