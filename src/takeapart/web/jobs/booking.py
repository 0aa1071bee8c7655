"""Booking a job's results. The job stays as it is, and the next day's tables are a new one."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from takeapart.errors import Fault, InputError
from takeapart.report.booked import booked
from takeapart.report.files import write_update
from takeapart.report.page.render import render
from takeapart.results.update import update
from takeapart.tables import schema
from takeapart.tables.cells.columns.layouts import find_layout
from takeapart.web.jobs.job import Job, create_job, record_in
from takeapart.web.jobs.next_day import next_name, next_sheets
from takeapart.web.jobs.outcomes import keep
from takeapart.web.jobs.reading import Reading
from takeapart.web.jobs.results import results_grid, stored_results
from takeapart.web.runs import Run
from takeapart.web.sheets.faults import located
from takeapart.web.store import Store
from takeapart.web.transfers import written


def booking(store: Store, job: Job, reading: Reading, learn: bool) -> Run:
    results, sheet = stored_results(store, job.key)
    grid = results_grid(sheet)

    def work(run: Run) -> dict[str, Any]:
        problem, run.progress = reading.problem, "Booking the results"
        done = update(problem, grid, learn=learn)
        run.progress = "Writing the next tables"
        sheets = next_sheets(job, reading, done.problem)
        files = {"movements.xlsx": written("movements.xlsx", partial(write_update, done))}
        warnings = [one for one in done.warnings if not one.harmless]
        report = render("booked.html", booked=booked(done), warnings=warnings)
        if run.cancel.is_set():
            raise InputError("Stopped. Nothing was booked.")
        with store.entries(job.key) as entries:
            record = record_in(entries)
            key = create_job(entries, next_name(record["name"]), sheets, pictures=record["pictures"])
            keep(entries.of(key), "booked", {"report": report}, files)
            entries.put("plan", entries.get("plan") | {"next": key})
        return {"job": key}

    def with_results(faults: Iterable[Fault]) -> list[dict[str, Any]]:
        layouts = reading.layouts | {results: find_layout(grid, schema.RESULTS, {})}
        return located(faults, reading.grids | {results: grid}, layouts)

    return Run(work, with_results, job.name)
