"""A plan, a comparison or an update as a file, in the medium that its ending names."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from takeapart.plan import Plan
from takeapart.report.targets import PLAN_ENDINGS, TABLE_ENDINGS, ending
from takeapart.report.workbook.movements import update_sheets
from takeapart.report.workbook.plan import OPTIONAL_SHEETS, plan_sheets
from takeapart.report.workbook.scenarios import comparison_sheets
from takeapart.report.workbook.sheets import write_sheets
from takeapart.results.update import Update
from takeapart.scenarios.outcome import Comparison
from takeapart.tables.files.whole_writes import whole_file


def write_plan(plan: Plan, target: Path, name: str = "") -> None:
    kind, inputs = ending(target, PLAN_ENDINGS), plan.files
    if kind == ".html":
        from takeapart.report.page.render import page

        write_text(page(plan, name), target, inputs)
    elif kind == ".json":
        write_json(plan.to_dict(), target, inputs)
    else:
        write_sheets(plan_sheets(plan), target, inputs, OPTIONAL_SHEETS)


def write_text(text: str, target: Path, inputs: Iterable[str]) -> None:
    with whole_file(target, inputs) as draft:
        draft.write_text(text, encoding="utf-8")


def write_json(record: Mapping[str, Any], target: Path, inputs: Iterable[str]) -> None:
    write_text(json.dumps(record, indent=2) + "\n", target, inputs)


def write_comparison(comparison: Comparison, target: Path, name: str = "") -> None:
    kind = ending(target, PLAN_ENDINGS)
    if kind == ".html":
        from takeapart.report.page.scenarios import comparison_page

        write_text(comparison_page(comparison, name), target, comparison.files)
    elif kind == ".json":
        write_json(comparison.to_dict(), target, comparison.files)
    else:
        write_sheets(comparison_sheets(comparison), target, comparison.files)


def write_update(update: Update, target: Path) -> None:
    if ending(target, TABLE_ENDINGS) == ".json":
        write_json(update.to_dict(), target, update.problem.files)
    else:
        write_sheets(update_sheets(update), target, update.problem.files)
