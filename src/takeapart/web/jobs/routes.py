"""The routes under /page. They are the page's own, and change with it."""

import base64
from collections.abc import Callable
from functools import partial
from typing import Any

from flask import Flask, Response, abort, request

from takeapart import examples
from takeapart.errors import InputError
from takeapart.plan import Plan
from takeapart.report.files import write_plan
from takeapart.web.jobs import graphs
from takeapart.web.jobs.booking import booking
from takeapart.web.jobs.changes import apply_changes
from takeapart.web.jobs.job import Job, create_job, drop_unused, record_in
from takeapart.web.jobs.opening import add_files, job_from
from takeapart.web.jobs.outcomes import KINDS, outdated, shown_outcomes, stored_plan
from takeapart.web.jobs.phone_form import phone_form
from takeapart.web.jobs.plans import comparing, planning
from takeapart.web.jobs.reading import Reading, Readings, has_rows
from takeapart.web.jobs.results import filled_in, stored_results
from takeapart.web.runs import Run, Runs
from takeapart.web.sheets.faults import located
from takeapart.web.sheets.remembered import remember
from takeapart.web.sheets.saving import write_workbook
from takeapart.web.sheets.sheet import TABLES
from takeapart.web.sheets.understood import shown_schema
from takeapart.web.store import Store
from takeapart.web.transfers import Opened, attachment, open_example, open_uploads, uploads, written

Json = dict[str, Any]


class JobRoutes:
    def __init__(self, app: Flask, runs: Runs, given: Callable[[], Opened] | None, store: Store) -> None:
        self.runs, self.given, self.store, self.readings = runs, given, store, Readings()
        self.latest: dict[tuple[str, str], str] = {}  # By job and kind of work, its last run.
        drop_unused(store)
        app.get("/page/schema", endpoint="schema")(lambda: {"tables": shown_schema()})
        app.get("/page/jobs")(self.list_jobs)
        app.post("/page/jobs")(self.create)
        app.get("/page/jobs/<key>")(self.load)
        app.delete("/page/jobs/<key>")(self.delete)
        app.post("/page/jobs/<key>/changes")(self.change)
        app.post("/page/jobs/<key>/files")(self.add_files)
        app.get("/page/jobs/<key>/files/<name>")(self.download)
        app.get("/page/jobs/<key>/check")(self.check)
        app.get("/page/jobs/<key>/picture")(self.picture)
        app.get("/page/jobs/<key>/ways")(self.ways)
        app.post("/page/jobs/<key>/results")(self.read_results)
        app.post("/page/jobs/<key>/runs/<any(plan, scenarios, booked):work>")(self.start)
        app.get("/page/jobs/<key>/outcomes")(self.outcomes)

    def _reading(self, key: str) -> Reading:
        return self.readings.of(Job.load(self.store, key))

    def list_jobs(self) -> Json:
        with self.store.entries() as entries:
            records, made = entries.in_all_jobs("job"), entries.in_all_jobs("plan")
        jobs = [
            {"key": key, "name": one["name"], "saved": one["saved"], "headline": made.get(key, {}).get("headline", "")}
            for key, one in records.items()
        ]
        return {"jobs": sorted(jobs, key=lambda job: job["saved"], reverse=True), "folder": str(self.store.folder)}

    def create(self) -> Json:
        asked = _asked()
        if asked.get("example") in examples.NAMES:
            return {"key": job_from(self.store, open_example(asked["example"]))}
        if self.given and asked.get("given"):
            opened = self.given()
            return {"key": job_from(self.store, opened), "warnings": located(opened.warnings, {}, {})}
        if type(asked.get("name")) is not str:
            abort(400, "Choose an example or some files, or name a product.")
        with self.store.entries() as entries:
            original = entries.of(str(asked.get("pictures_of"))).get("job") or {"pictures": {}}
            return {"key": create_job(entries, asked["name"][:200], [], pictures=original["pictures"])}

    def load(self, key: str) -> Json:
        job = Job.load(self.store, key)
        own = {name: job.record[name] for name in ("name", "revision", "order")}
        running = {work: self.latest[key, work] for work in self._running(key)}
        return own | {"sheets": job.sheets, "layouts": self.readings.of(job).shown_layouts(), "running": running}

    def _running(self, key: str) -> dict[str, Run]:
        """By kind of work."""
        runs = {work: self.runs.get(self.latest.get((key, work), "")) for work in KINDS}
        return {work: run for work, run in runs.items() if run and not run.finished.is_set()}

    def delete(self, key: str) -> Json:
        with self.store.entries(key) as entries:
            record_in(entries)
            entries.delete(*entries.names())
        for run in self._running(key).values():
            run.cancel.set()
        return {}

    def change(self, key: str) -> Json:
        asked = _asked()
        with self.store.entries(key) as entries:
            for sheet in apply_changes(entries, str(asked.get("base")), asked.get("changes", [])).values():
                remember(entries.of(""), sheet)
        return {}

    def add_files(self, key: str) -> Json:
        """`table` and `product` are known for what is pasted into a table."""
        table, product = request.form.get("table", ""), request.form.get("product", "")
        return add_files(self.store, Job.load(self.store, key), uploads(), table * (table in TABLES), product)

    def check(self, key: str) -> Json:
        job = Job.load(self.store, key)
        reading = self.readings.of(job)
        found: Json = {"errors": [], "warnings": [], "products": []}
        try:
            if any(map(has_rows, reading.grids.values())):
                problem = reading.problem
                found |= {"warnings": reading.located(problem.warnings), "products": graphs.products_of(problem)}
        except InputError as error:
            found["errors"] = reading.located(error.faults)
        found |= {"layouts": reading.shown_layouts(), "outdated": outdated(self.store, key, reading)}
        return found | {"revision": job.record["revision"]}

    def _drawn(self, key: str, ending: str) -> tuple[bytes, Json]:
        def plan() -> Plan | None:
            return None if outdated(self.store, key, reading)["plan"] else stored_plan(self.store, key)

        reading = self._reading(key)
        return graphs.picture(reading, request.args, plan, ending)

    def picture(self, key: str) -> Json:
        drawn, said = self._drawn(key, ".svg")
        return said | {"source": f"data:image/svg+xml;base64,{base64.b64encode(drawn).decode()}"}

    def ways(self, key: str) -> Json:
        return graphs.cheapest_ways(self._reading(key).problem, request.args)

    def read_results(self, key: str) -> Json:
        return {"rows": filled_in(open_uploads(uploads(), reports=True), stored_results(self.store, key)[1])}

    def outcomes(self, key: str) -> Json:
        with self.store.entries(key) as entries:
            return shown_outcomes(entries)

    def start(self, key: str, work: str) -> Json:
        job, asked = Job.load(self.store, key), _asked()
        if work in self._running(key):
            abort(409, "That is under way already, perhaps in another tab. Reload to see it.")
        reading = self.readings.of(job)
        if work == "booked":
            run = booking(self.store, job, reading, bool(asked.get("learn")))
        else:
            run = (planning if work == "plan" else comparing)(self.store, key, reading, job.name, asked)
        self.latest[key, work] = self.runs.start(run)
        return {"key": self.latest[key, work]}

    def download(self, key: str, name: str) -> Response:
        job = Job.load(self.store, key)
        if name in ("graph.svg", "graph.png", "graph.pdf"):
            content = self._drawn(key, name.removeprefix("graph"))[0]
        elif name == "results.html":
            content = phone_form(job.name, stored_results(self.store, key)[1])
        elif name == "tables.xlsx":
            reading = self.readings.of(job)
            content = written(name, partial(write_workbook, grids=reading.grids, layouts=reading.layouts))
        elif name in ("plan.html", "plan.xlsx"):
            plan = stored_plan(self.store, key) or abort(404, "This version has made no plan here. Plan again.")
            content = written(name, partial(write_plan, plan, name=job.name))
        else:
            with self.store.entries(key) as entries:
                content = entries.content(f"file {name}") or abort(404, "This job has no such file.")
        return attachment(name, content)


def _asked() -> Json:
    try:
        asked = request.get_json()
    except RecursionError:
        asked = None
    return asked if isinstance(asked, dict) else abort(400, "The request cannot be read. Reload the page.")
