"""Planning a job, alone or under its scenarios. What comes of it is stored with all its files."""

import datetime
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from takeapart.errors import InputError, PlanError
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.ledger.saved import check_plan
from takeapart.plan import Plan
from takeapart.report.files import write_comparison, write_plan
from takeapart.report.page.scenarios import comparison_page
from takeapart.scenarios.study import Study
from takeapart.web.jobs.job import record_in
from takeapart.web.jobs.reading import Reading
from takeapart.web.jobs.results import results_sheet
from takeapart.web.planning import Options, make_plan
from takeapart.web.runs import Run
from takeapart.web.store import Entries, Store
from takeapart.web.transfers import written


def plan_job(
    run: Run, store: Store, key: str, reading: Reading, options: Options, previous: Run | None
) -> dict[str, Any]:
    plan, answer = make_plan(run, reading.problem, options, previous)
    files = _files("plan", ("html", "xlsx", "json"), lambda path: write_plan(plan, path, run.name))
    name, sheet = results_sheet(plan)
    with store.entries(key) as entries:
        record_in(entries)
        if not entries.content(f"sheet {name}"):  # The same plan again keeps what has been filled in.
            entries.put(f"sheet {name}", sheet)
        keep(entries, "plan", answer | _made_from(reading) | {"results": name}, files)
    return {}


def compare_job(run: Run, store: Store, key: str, reading: Reading, options: Options, sweep: str) -> dict[str, Any]:
    def tell(done: int, total: int) -> None:
        run.progress, run.share = f"{done:,} of {total:,} planned", done / total

    grids = [] if sweep else reading.of_table("scenarios")
    study = Study(reading.problem, grids, sweep or None, options.gap, options.time_limit, MAX_OPERATIONS)
    comparison = study.run(None, None, None, tell, run.cancel)
    if all(outcome.error for outcome in comparison.outcomes) and run.cancel.is_set():
        raise PlanError
    files = _files("scenarios", ("html", "xlsx"), lambda path: write_comparison(comparison, path, run.name))
    report = {"report": comparison_page(comparison, run.name, "comparison.html"), "swept": bool(sweep)}
    with store.entries(key) as entries:
        keep(entries, "scenarios", report | _made_from(reading) | {"changes": _changes(reading)}, files)
    return {}


def _files(stem: str, endings: tuple[str, ...], writing: Callable[[Path], None]) -> dict[str, bytes]:
    return {name: written(name, writing) for name in (f"{stem}.{ending}" for ending in endings)}


def _made_from(reading: Reading) -> dict[str, str]:
    return {"made": datetime.datetime.now(datetime.UTC).isoformat(), "meaning": reading.meaning}


def _changes(reading: Reading) -> str:
    return repr([[row for row in grid.rows if any(row)] for grid in reading.of_table("scenarios")])


def keep(entries: Entries, name: str, outcome: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
    """The report stands apart, since it is large and the rest is looked at after each edit."""
    if entries.get("job"):
        entries.put(name, {key: value for key, value in outcome.items() if key != "report"})
        entries.put(f"{name} report", outcome["report"])
        for file, content in files.items():
            entries.put(f"file {file}", content)


def outdated(store: Store, key: str, reading: Reading) -> dict[str, bool]:
    """Whether the plan, and the scenarios, are older than the tables."""
    with store.entries(key) as entries:
        record_in(entries)
        plan, study = entries.get("plan"), entries.get("scenarios")
    changed = bool(study) and not study["swept"] and study["changes"] != _changes(reading)
    return {
        "plan": bool(plan) and plan["meaning"] != reading.meaning,
        "scenarios": changed or (bool(study) and study["meaning"] != reading.meaning),
    }


def current_plan(store: Store, key: str, reading: Reading) -> Plan | None:
    """None if there is none for the tables as they stand."""
    with store.entries(key) as entries:
        plan, saved = entries.get("plan"), entries.content("file plan.json")
    try:
        return check_plan(reading.problem, json.loads(saved)) if saved and plan["meaning"] == reading.meaning else None
    except (InputError, PlanError):
        return None
