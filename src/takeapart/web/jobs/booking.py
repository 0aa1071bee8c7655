"""Booking a job's results. The job stays as it is, and the next day's tables are a new one."""

from typing import Any

from takeapart.errors import InputError
from takeapart.report.booked import booked
from takeapart.report.files import write_update
from takeapart.report.page.render import render
from takeapart.results.update import update
from takeapart.tables.files.grid import Grid
from takeapart.web.jobs.job import Job, create_job, record_in
from takeapart.web.jobs.plans import keep
from takeapart.web.jobs.reading import Reading
from takeapart.web.jobs.results import next_name, next_sheets
from takeapart.web.runs import Run
from takeapart.web.store import Store
from takeapart.web.transfers import written


def book_results(run: Run, store: Store, job: Job, reading: Reading, results: Grid, learn: bool) -> dict[str, Any]:
    problem, run.progress = reading.problem, "Booking the results"
    done = update(problem, results, learn=learn)
    run.progress = "Writing the next tables"
    sheets = next_sheets(job, reading, done.problem)
    movements = written("movements.xlsx", lambda path: write_update(done, path))
    report = render("booked.html", booked=booked(done), warnings=[one for one in done.warnings if not one.harmless])
    if run.cancel.is_set():
        raise InputError("Stopped. Nothing was booked.")
    with store.entries(job.key) as entries:
        record = record_in(entries)
        key = create_job(entries, next_name(record["name"]), sheets, pictures=record["pictures"])
        keep(entries.of(key), "booked", {"report": report, "from": job.key}, {"movements.xlsx": movements})
        entries.put("next", {"job": key})
    return {"job": key}
