"""Choices for a file are used again for the next one with the same headers."""

import re
from typing import Any

from takeapart.tables.cells.columns.headers import header_key, table_named
from takeapart.web.sheets.sheet import Sheet, grid_of
from takeapart.web.sheets.understood import header_row
from takeapart.web.store import Entries

KEPT = 200
ALIKE = 0.7  # The share of headers that two exports must have in common.
TELLING = 4  # Fewer headers than these could be any table's, so the file's name must agree too.


def remember(shared: Entries, sheet: Sheet) -> None:
    if not sheet["file"]:
        return
    grid, chosen = grid_of(sheet | {"rows": sheet["rows"][: 30 + (sheet["chosen"]["header"] or 0)]}), sheet["chosen"]
    keys = [header_key(cell) for row in grid.rows[header_row(grid) :][:1] for cell in row]
    columns = {keys[at]: name for at, name in grid.chosen.columns.items() if 0 <= at < len(keys) and keys[at]}
    export = {"name": _letters(grid.name), "headers": sorted({*keys} - {""})}
    others = [one for one in shared.get("exports") or () if any(one[key] != export[key] for key in export)]
    own = [export | {"table": chosen["table"], "columns": columns}] * bool(columns or chosen["table"])
    shared.put("exports", (own + others)[:KEPT])


def recalled(shared: Entries, sheet: Sheet) -> Sheet:
    """A header that is new is guessed at as usual."""
    name, exports = sheet["sheet"] or sheet["file"].rpartition(".")[0], shared.get("exports") or ()
    fitting: list[tuple[bool, int, list[str], dict[str, Any]]] = []
    for at, row in enumerate(sheet["rows"][:30]):
        keys = [header_key(cell) if isinstance(cell, str) else "" for cell in row[:300]]
        own = {*keys} - {""}
        for one in exports:
            if len(own & {*one["headers"]}) > ALIKE * len(own | {*one["headers"]}):
                fitting.append((one["name"] == _letters(name), at, keys, one))
    if not fitting or sheet["chosen"]["columns"]:
        return sheet
    same_name, at, keys, export = max(fitting, key=lambda found: found[0])
    tables = {one["table"] for *_, one in fitting}
    is_sure = same_name or (len(tables) == 1 and len(export["headers"]) >= TELLING and not table_named(name))
    columns = {str(k): export["columns"][key] for k, key in enumerate(keys) if key in export["columns"]}
    if not (columns or is_sure):
        return sheet
    chosen = {"table": export["table"] * is_sure or sheet["chosen"]["table"], "header": at, "columns": columns}
    return sheet | {"chosen": sheet["chosen"] | chosen, "remembered": True}


def _letters(name: str) -> str:
    """Without the week or the date."""
    return re.sub(r"\d", "", header_key(name))
