"""The changes that the page makes to a job."""

from collections.abc import Mapping, Sequence
from typing import Any

from flask import abort

from takeapart.web.jobs.job import Record, record_in, save_record
from takeapart.web.sheets.sheet import Sheet, check_sheet
from takeapart.web.store import Entries


def apply_changes(entries: Entries, base: str, changes: Sequence[Mapping[str, Any]]) -> dict[str, Sheet]:
    """Gives the sheets whose choices were changed. A change's stamp is the next revision, so none is made twice."""
    record = record_in(entries)
    sheets: dict[str, Sheet] = {}
    try:
        stamps = [base, *(str(change["stamp"]) for change in changes)]
        if record["revision"] not in stamps:
            abort(409, "These tables were changed in another tab.")
        for change in changes[stamps.index(record["revision"]) :]:
            _apply(entries, record, sheets, change)
        known = {*entries.names(), *(f"sheet {one}" for one in sheets)}
        if len({f"sheet {one}" for one in record["order"] if type(one) is str} & known) < len(record["order"]):
            raise ValueError
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        abort(400, "A change does not fit these tables, and none was saved. Reload the page.")
    for one, sheet in sheets.items():
        entries.put(f"sheet {one}", sheet)
    save_record(entries, record | {"revision": stamps[-1]})
    return {one["id"]: sheets[one["id"]] for one in changes if "chosen" in one and one["id"] in sheets}


def _apply(entries: Entries, record: Record, sheets: dict[str, Sheet], change: Mapping[str, Any]) -> None:
    if "id" not in change:
        record.update({"name": str(change["name"])[:200]} if "name" in change else {"order": list(change["order"])})
        return
    one, rows = change["id"], change.get("rows", [])
    if not (one.isascii() and one.isalnum()):
        raise ValueError
    if "sheet" in change:
        sheets[one], rows = change["sheet"], change["sheet"]["rows"]
    sheet = sheets[one] = sheets.get(one) or entries.get(f"sheet {one}")
    if "chosen" in change:
        sheet["chosen"] = change["chosen"]
    elif "rows" in change:
        if not 0 <= change["at"] <= change["at"] + change["count"] <= len(sheet["rows"]):
            raise ValueError
        sheet["rows"][change["at"] : change["at"] + change["count"]] = rows
    check_sheet(sheet, rows)
