"""Writing a plan, a problem, a comparison or an update in the form that a file's ending names."""

from os import PathLike
from pathlib import Path

from takeapart.errors import InputError
from takeapart.plan import Plan
from takeapart.planner import solve
from takeapart.problem import Problem
from takeapart.report.files import write_comparison, write_plan, write_update
from takeapart.report.targets import PICTURE_ENDINGS, PROGRAM_ENDINGS, TABLE_ENDINGS, ending
from takeapart.results.update import Update
from takeapart.scenarios.outcome import Comparison


def write(subject: Plan | Problem | Comparison | Update, path: str | PathLike[str]) -> None:
    """Write a file by its ending, whole or not at all. A path without one is a folder of CSV files.

    A plan: `.html` (report and work instructions), `.xlsx` or a folder (flat sheets), `.json`.
    A problem: `.xlsx`, `.json` or a folder (its tables), `.mps` or `.lp` (the whole integer program),
    `.svg`, `.png`, `.pdf` or `.dot` (a picture of how its products come apart).
    A comparison of scenarios: `.html` (table and chart), `.xlsx` or a folder, `.json`.
    An update: `.xlsx` or a folder (stock movements), `.json`. Its next tables are its `problem`.
    """
    target = Path(path)
    if isinstance(subject, Plan):
        write_plan(subject, target)
    elif isinstance(subject, Comparison):
        write_comparison(subject, target)
    elif isinstance(subject, Update):
        write_update(subject, target)
    elif not isinstance(subject, Problem):
        raise InputError(f"write takes a plan, a problem, a comparison or an update, not a {type(subject).__name__}.")
    elif (kind := ending(target, (*TABLE_ENDINGS, *PROGRAM_ENDINGS, *PICTURE_ENDINGS))) in PROGRAM_ENDINGS:
        from takeapart.report.program_file import write_program

        write_program(subject, target)
    elif kind in PICTURE_ENDINGS:
        from takeapart.report.graph_files import GraphFiles

        GraphFiles(subject, lambda: solve(subject)).write(target)
    else:
        from takeapart.tables.write import problem_to_tables, write_tables

        write_tables(problem_to_tables(subject), target, subject.files)
