"""The sheets of the job that follows a booking."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from takeapart.errors import InputError, Place
from takeapart.problem import Problem
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import IGNORE
from takeapart.tables.files.grid import Cell
from takeapart.tables.read import read
from takeapart.tables.write import NAMING_FILES, WRITTEN, problem_to_tables
from takeapart.web.jobs.job import Job
from takeapart.web.jobs.reading import Reading, has_rows
from takeapart.web.sheets.sheet import Sheet, own_sheet

Records = Sequence[Mapping[str, Any]]


def next_sheets(job: Job, reading: Reading, after: Problem) -> list[Sheet]:
    """A table that the results leave as it was keeps its own sheets, if the whole then means the same."""
    before, tables = problem_to_tables(reading.problem), problem_to_tables(after)
    of_table = {one: layout.table.name if layout else "" for one, layout in reading.layouts.items()}
    of_table = {one: "operations" if name == "matrix" else name for one, name in of_table.items()}
    changed = {name for name in WRITTEN if not _is_same(before.get(name, []), tables.get(name, []))}
    for rewritten in (changed, set(WRITTEN)):
        sheets = [job.sheets[one] for one, name in of_table.items() if name not in rewritten]
        names = [name for name in WRITTEN if name in rewritten and (name in tables or name in ("supply", "demand"))]
        sheets += [_rewritten(job, reading, after, name, tables.get(name, [])) for name in names]
        with suppress(InputError):
            grids = job.as_grids({str(number): sheet for number, sheet in enumerate(sheets)})
            found = problem_to_tables(read(*filter(has_rows, grids.values())))
            if all(_is_same(found.get(name, []), tables.get(name, [])) for name in WRITTEN):
                break
    return sheets


def _is_same(one: Records, other: Records) -> bool:
    """The order of rows follows that of the sheets, and the currency stands on whichever item is first."""

    def cells(records: Records) -> list[str]:
        rows = ({k: v for k, v in record.items() if k != "currency"} for record in records)
        return sorted(
            [
                *(repr(row) for row in rows if row.keys() != {"item"}),
                *(r["currency"] for r in records if "currency" in r),
            ]
        )

    return cells(one) == cells(other)


def _rewritten(job: Job, reading: Reading, after: Problem, name: str, records: Records) -> Sheet:
    pictures = {str(job.picture_folder / file): own for own, file in job.record["pictures"].items()}
    column = NAMING_FILES.get(name, "")
    records = [{**row, column: pictures.get(row[column], "")} if column in row else row for row in records]
    places = {"supply": [row.place for row in after.supply], "demand": [row.place for row in after.demand]}
    unread = _unread_cells(reading, name, places.get(name, []))
    titles = list(dict.fromkeys(title for cells in unread for title in cells))
    table = WRITTEN[name]
    own = replace(table, columns=(*table.columns, *(schema.Column(f"own {title}", "text", "") for title in titles)))
    more = [{f"own {title}": cell for title, cell in cells.items()} for cells in unread] or [{}] * len(records)
    sheet = own_sheet(own, [{**record, **cells} for record, cells in zip(records, more, strict=True)])
    sheet["rows"][0][len(table.columns) :] = titles
    sheet["chosen"]["columns"] = {str(len(table.columns) + at): IGNORE for at in range(len(titles))}
    return _in_hours(sheet) if name == "resources" else sheet


def _unread_cells(reading: Reading, name: str, places: Sequence[Place]) -> list[dict[str, Cell]]:
    """For the row at each place, what its sheet has beside the table's columns, such as a customer."""
    layouts = {one.grid.place(): one for one in reading.layouts.values() if one and one.table.name == name}
    found: list[dict[str, Cell]] = []
    for place in places:
        found.append({})
        if (layout := layouts.get(Place(place.file, place.sheet))) and place.row is not None:
            row, read_columns = layout.grid.rows[place.row - layout.grid.first_row], layout.positions.values()
            cells = enumerate(zip(layout.headers, row, strict=False))
            found[-1] = {title: cell for at, (title, cell) in cells if title and at not in read_columns}
    return found


def _in_hours(sheet: Sheet) -> Sheet:
    """Where that loses nothing."""
    (header, *rows), at = sheet["rows"], sheet["rows"][0].index("minutes")
    if all(row[at] == "" or row[at] % 3 == 0 for row in rows):
        header[at] = "hours"
        for row in rows:
            row[at] = row[at] and row[at] / 60
    return sheet


def next_name(name: str) -> str:
    stem, _, day = name.rpartition(", day ")
    return f"{stem}, day {int(day) + 1}" if stem and day.isdecimal() and len(day) < 9 else f"{name}, day 2"
