"""Planning a job, alone or under its scenarios."""

import pickle
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from takeapart.batching.few_batches import with_batch_limit
from takeapart.errors import PlanError
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.report.files import write_comparison, write_plan
from takeapart.report.page.scenarios import comparison_page
from takeapart.report.risk_words import needs_safety
from takeapart.scenarios.study import Study
from takeapart.web.jobs.outcomes import keep, made_from, stored_plan
from takeapart.web.jobs.reading import Reading
from takeapart.web.jobs.results import results_form
from takeapart.web.planning import Options, make_plan
from takeapart.web.runs import Run
from takeapart.web.store import Store
from takeapart.web.transfers import written


def planning(store: Store, key: str, reading: Reading, name: str, asked: Mapping[str, Any]) -> Run:
    options = Options.of(asked)

    def work(run: Run) -> dict[str, Any]:
        plan, answer = make_plan(run, reading.for_reports, options, stored_plan(store, key))
        files = {"plan.json": written("plan.json", partial(write_plan, plan))}
        results, sheet = results_form(plan)
        with store.entries(key) as entries:
            before = entries.get("plan") or {}
            booked = {"next": before.get("next")} if before.get("results") == results else {}
            own = {"results": results, "is_risky": needs_safety(plan)}
            keep(entries, "plan", answer | made_from(reading) | own | booked, files)
            entries.put("plan object", pickle.dumps(replace(plan)))  # The copy has nothing cached.
            if not entries.content(f"sheet {results}"):  # The same plan again keeps what has been filled in.
                entries.put(f"sheet {results}", sheet)
        return {}

    return Run(work, reading.located, name)


def comparing(store: Store, key: str, reading: Reading, name: str, asked: Mapping[str, Any]) -> Run:
    options, sweep = Options.of(asked), str(asked.get("sweep", ""))

    def work(run: Run) -> dict[str, Any]:
        def tell(done: int, total: int) -> None:
            run.progress, run.share = f"{done:,} of {total:,} planned", done / total

        grids = [] if sweep else reading.of_table("scenarios")
        problem = with_batch_limit(reading.for_reports, options.max_batches)
        study = Study(problem, grids, sweep or None, options.gap, options.time_limit, MAX_OPERATIONS)
        comparison = study.run(None, None, None, tell, run.cancel)
        if run.cancel.is_set() and all(outcome.error for outcome in comparison.outcomes):
            raise PlanError
        writing = partial(write_comparison, comparison, name=name)
        files = {file: written(file, writing) for file in ("scenarios.html", "scenarios.xlsx")}
        report = {"report": comparison_page(comparison, name, "comparison.html"), "swept": bool(sweep)}
        with store.entries(key) as entries:
            keep(entries, "scenarios", report | made_from(reading), files)
        return {}

    return Run(work, reading.located, name)
