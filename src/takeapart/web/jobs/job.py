"""A job as it is stored: its record and its sheets."""

import datetime
import hashlib
import json
import secrets
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from flask import abort

from takeapart.tables.files.grid import Grid
from takeapart.web.sheets.sheet import Sheet, grid_of
from takeapart.web.store import Entries, Store

Record = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Job:
    """As it stood at one moment."""

    key: str
    record: Record  # Its name, revision, time of saving, pictures and models by name, and its sheets' ids in order.
    contents: Mapping[str, bytes]  # By id.
    picture_folder: Path

    @classmethod
    def load(cls, store: Store, key: str) -> "Job":
        with store.entries(key) as entries:
            record = record_in(entries)
            contents = {one: entries.content(f"sheet {one}") or b"" for one in record["order"]}
        return cls(key, record, contents, store.pictures)

    @property
    def name(self) -> str:
        return str(self.record["name"])

    @cached_property
    def digest(self) -> str:
        found = hashlib.sha256(repr(self.record["pictures"]).encode())
        for one, content in self.contents.items():
            found.update(one.encode() + content)
        return found.hexdigest()

    @cached_property
    def sheets(self) -> dict[str, Sheet]:
        return {one: json.loads(content) for one, content in self.contents.items()}

    @cached_property
    def grids(self) -> dict[str, Grid]:
        return self.as_grids(self.sheets)

    def as_grids(self, sheets: Mapping[str, Sheet]) -> dict[str, Grid]:
        """No two have the same place, so that each fault leads to its own sheet."""
        pictures = {name: str(self.picture_folder / file) for name, file in self.record["pictures"].items()}
        grids: dict[str, Grid] = {}
        for one, sheet in sheets.items():
            grid = first = grid_of(sheet, pictures)
            taken, number = {other.place() for other in grids.values()}, 1
            while grid.place() in taken:
                number += 1
                renamed = {"file": f"{number}/{first.file}"} if first.file else {"sheet": f"{first.sheet} {number}"}
                grid = replace(first, **renamed)  # type: ignore[arg-type]
            grids[one] = grid
        return grids


def record_in(entries: Entries) -> Record:
    record: Record = entries.get("job") or abort(404, "There is no such job here. It may have been deleted.")
    return record


def create_job(entries: Entries, name: str, sheets: Iterable[Sheet], **more: Any) -> str:
    own = entries.of(secrets.token_urlsafe(9))
    record = {"name": name, "revision": "", "order": [add_sheet(own, sheet) for sheet in sheets], "pictures": {}}
    save_record(own, record | more)
    return own.job


def add_sheet(entries: Entries, sheet: Sheet) -> str:
    """It counts once its id is in the job's order."""
    entries.put(f"sheet {(one := secrets.token_hex(6))}", sheet)
    return one


def save_record(entries: Entries, record: Record) -> None:
    entries.put("job", record | {"saved": datetime.datetime.now(datetime.UTC).isoformat()})


def drop_unused(store: Store) -> None:
    """Sheets kept for undoing, and deleted jobs' pictures. It waits a day, since another server may be running."""
    yesterday = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=1)
    with store.entries() as entries:
        records = entries.in_all_jobs("job")
        for key, record in records.items():
            if record["saved"] < yesterday.isoformat():
                own = entries.of(key)
                used = {f"sheet {one}" for one in (*record["order"], (own.get("plan") or {}).get("results"))}
                own.delete(*(name for name in own.names() if name.startswith("sheet ") and name not in used))
    # A model is a folder of files.
    shown = {file.partition("/")[0] for record in records.values() for file in record["pictures"].values()}
    for file in store.pictures.iterdir():
        if file.name not in shown and file.stat().st_mtime < yesterday.timestamp():
            if file.is_dir():
                shutil.rmtree(file, ignore_errors=True)
            else:
                file.unlink(missing_ok=True)
