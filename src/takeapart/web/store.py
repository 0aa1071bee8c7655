"""One SQLite file of named entries, so that a change is saved whole or not at all."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.tables.files.pictures import kind_of
from takeapart.tables.files.whole_writes import whole_file

VERSION = 1


class Entries:
    """Those of one job, within one transaction. The job "" has what all share."""

    def __init__(self, connection: sqlite3.Connection, job: str) -> None:
        self._connection, self._run, self.job = connection, connection.execute, job

    def of(self, job: str) -> "Entries":
        return Entries(self._connection, job)

    def content(self, name: str) -> bytes | None:
        found = self._run("SELECT content FROM entries WHERE job = ? AND name = ?", (self.job, name)).fetchone()
        return bytes(found[0]) if found else None

    def get(self, name: str) -> Any:
        return json.loads(self.content(name) or "null")

    def put(self, name: str, value: Any) -> None:
        content = value if isinstance(value, bytes) else json.dumps(value, separators=(",", ":")).encode()
        self._run("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", (self.job, name, content))

    def names(self) -> list[str]:
        return [name for (name,) in self._run("SELECT name FROM entries WHERE job = ?", (self.job,))]

    def delete(self, *names: str) -> None:
        for name in names:
            self._run("DELETE FROM entries WHERE job = ? AND name = ?", (self.job, name))

    def in_all_jobs(self, name: str) -> dict[str, Any]:
        rows = self._run("SELECT job, content FROM entries WHERE name = ?", (name,))
        return {job: json.loads(content) for job, content in rows}


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder, self.pictures = folder, folder / "pictures"
        with self._plain_errors():
            folder.mkdir(0o700, parents=True, exist_ok=True)
            self.pictures.mkdir(exist_ok=True)
        with self._connection() as connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                raise InputError(Fault("a newer takeapart keeps its work here. Upgrade this one.", Place(str(folder))))
            connection.executescript(f"""
                PRAGMA auto_vacuum = FULL;
                CREATE TABLE IF NOT EXISTS entries (job TEXT, name TEXT, content BLOB, PRIMARY KEY (job, name));
                CREATE INDEX IF NOT EXISTS by_name ON entries (name);
                PRAGMA user_version = {VERSION};
            """)

    @contextmanager
    def entries(self, job: str = "") -> Iterator[Entries]:
        with self._connection() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield Entries(connection, job)

    def add_picture(self, content: bytes) -> str:
        """Gives the name of its file, which depends on the content alone."""
        name = f"{hashlib.sha256(content).hexdigest()[:32]}.{kind_of(content)}"
        with whole_file(self.pictures / name) as draft:
            draft.write_bytes(content)
        return name

    def add_model(self, files: Mapping[str, bytes]) -> str:
        """Gives the path of the first among the pictures. They keep their names, by which they refer to each other."""
        digests = sorted((name, hashlib.sha256(content).hexdigest()) for name, content in files.items())
        folder = self.pictures / hashlib.sha256(repr(digests).encode()).hexdigest()[:32]
        with self._plain_errors():
            folder.mkdir(exist_ok=True)
        for name, content in files.items():
            with whole_file(folder / name) as draft:
                draft.write_bytes(content)
        return f"{folder.name}/{next(iter(files))}"

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self._plain_errors(), closing(sqlite3.connect(self.folder / "jobs.sqlite", 60)) as connection:
            yield connection

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            reason = getattr(error, "strerror", None) or error
            message = f"work cannot be kept here: {reason}. Mend that, or start with --keep and another folder."
            raise InputError(Fault(message, Place(str(self.folder)))) from None
