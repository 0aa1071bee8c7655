"""Sheets, pictures and models for a job, from files."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.tables.cad.links import linked
from takeapart.tables.cad.split_files import contents
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout, as_text
from takeapart.tables.files.grid import Choices, Grid, is_blank
from takeapart.tables.files.named_files import named_file
from takeapart.tables.files.pictures import MOST_BYTES, NoPicture, kind_of, picture_kind
from takeapart.web.jobs.job import Job, add_sheet, create_job, record_in, save_record
from takeapart.web.sheets.faults import located
from takeapart.web.sheets.remembered import recalled, remember
from takeapart.web.sheets.sheet import sheet_of
from takeapart.web.sheets.understood import layouts_of, shown_layout, with_mapping
from takeapart.web.store import Store
from takeapart.web.transfers import Opened, Upload, open_uploads


def job_from(store: Store, opened: Opened) -> str:
    """Files that have not changed since they were last opened lead back to that job, with its edits."""
    grids = with_mapping(_worth_showing(opened.grids), opened.columns)
    pictures = _pictures_named(store, grids) | _models_in(store, opened)
    # A product may be named after the folder, which a job does not keep.
    products = [layout.product if layout else "" for layout in layouts_of(grids)]
    sheets = [
        sheet_of(replace(grid, file=Path(grid.file).name, chosen=replace(grid.chosen, product=product)))
        for grid, product in zip(grids, products, strict=True)
    ]
    is_given = any(grid.folder is not None for grid in grids)
    origin = hashlib.sha256(json.dumps([opened.name, sheets, pictures]).encode()).hexdigest() * is_given
    with store.entries() as entries:
        same = [key for key, one in entries.in_all_jobs("job").items() if origin and one.get("origin") == origin]
        sheets = [recalled(entries, sheet) if is_given else sheet for sheet in sheets]
        return same[0] if same else create_job(entries, opened.name, sheets, origin=origin, pictures=pictures)


def _worth_showing(grids: Sequence[Grid]) -> list[Grid]:
    """Without blank sheets, and without a workbook's read-me and the tables that it leaves empty."""

    def rows(grid: Grid) -> int:
        return sum(not all(map(is_blank, row)) for row in grid.rows[:3000])

    return [grid for grid in grids if rows(grid) > bool(grid.sheet) and header_key(grid.name) != "readme"]


def _pictures_named(store: Store, grids: Sequence[Grid]) -> dict[str, str]:
    """Only files from the command line have a folder. What they name is copied, and no path is followed later."""
    found = {}
    for layout in filter(None, layouts_of(grid for grid in grids if grid.folder is not None)):
        for name in _names_under(layout, "picture"):
            with suppress(NoPicture, OSError, ValueError):
                picture_kind(path := Path(layout.grid.folder or "", name.replace("\\", "/")))
                found[name] = store.add_picture(path.read_bytes())
        for name in _names_under(layout, "model"):
            with suppress(InputError, OSError, ValueError):
                found[name] = store.add_model(contents(Path(named_file(name, layout.grid))))
    return found


def _names_under(layout: Layout, column: str) -> list[str]:
    cells = layout.column(layout.positions[column]).values if column in layout.positions else ()
    return list(filter(None, map(as_text, cells)))


def _models_in(store: Store, opened: Opened) -> dict[str, str]:
    return {next(iter(files)).casefold(): store.add_model(files) for files in opened.models}


def add_files(store: Store, job: Job, files: Sequence[Upload], table: str, product: str) -> dict[str, Any]:
    """Pictures count at once. Sheets are kept ready, for the page to put among the others or in place of one."""
    pictures = [(name, content) for name, content in files if kind_of(content)]
    for name, content in pictures:
        if len(content) > MOST_BYTES:
            raise InputError(Fault(f"it is larger than {MOST_BYTES // 10**6} MB. Save a smaller copy.", Place(name)))
    # A model that the job's tables link to but lack only completes them. One that it has already is a new version.
    lacking = linked(job.grids.values()) - {Path(file).name.casefold() for file in job.record["pictures"].values()}
    opened = open_uploads([(name, content) for name, content in files if not kind_of(content)], known_models=lacking)
    grids = _worth_showing(opened.grids)
    if not (grids or pictures or opened.models):
        raise InputError(opened.warnings or Fault("there are no rows in it. Fill it in first.", Place(opened.name)))
    added = {name.casefold(): store.add_picture(content) for name, content in pictures}
    models = _models_in(store, opened)
    if table:  # They were pasted.
        grids = [
            replace(grid, file=f"pasted {table}", first_row=1, decimal_point=True, chosen=Choices(table, product))
            for grid in grids
        ]
    sheets = list(map(sheet_of, grids))
    with store.entries(job.key) as entries:
        sheets = [recalled(entries.of(""), sheet) for sheet in sheets]
        for sheet in sheets if table else ():
            remember(entries.of(""), sheet)
        new = {add_sheet(entries, sheet): sheet for sheet in sheets}
        record = record_in(entries)
        save_record(entries, record | {"pictures": record["pictures"] | added | models})
    together = job.as_grids(job.sheets | new)
    layouts = dict(zip(together, layouts_of(together.values()), strict=True))
    return {
        "sheets": new,
        "layouts": {one: shown_layout(together[one], layouts[one]) for one in new},
        "pictures": len(added),
        "models": len(models),
        "warnings": located(opened.warnings, {}, {}),
    }
