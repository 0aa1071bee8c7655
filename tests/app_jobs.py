"""A job through the page's routes, with no browser."""

import io
import itertools

import takeapart
from takeapart.tables.write import problem_to_tables

STAMPS = map(str, itertools.count())


def as_upload(files):
    return {
        "files": [
            (io.BytesIO(text if isinstance(text, bytes) else text.encode()), name) for name, text in files.items()
        ]
    }


class OpenJob:
    def __init__(self, client, key=None, **asked):
        self.client = client
        self.path = f"/page/jobs/{key or client.post('/page/jobs', json=asked or {'name': 'job'}).json['key']}"

    def get(self, path="", **query):
        return self.client.get(self.path + path, query_string=query)

    def change(self, *changes, base=None):
        base = self.get().json["revision"] if base is None else base
        stamped = [{"stamp": next(STAMPS)} | change for change in changes]
        return self.client.post(f"{self.path}/changes", json={"base": base, "changes": stamped})

    def add(self, files):
        """Gives the new sheets' ids."""
        answer = self.client.post(f"{self.path}/files", data=as_upload(files))
        assert answer.status_code == 200, answer.json
        assert self.change({"order": [*self.get().json["order"], *answer.json["sheets"]]}).status_code == 200
        return list(answer.json["sheets"])

    def choose(self, sheet, **choices):
        loaded = self.get().json
        chosen = loaded["sheets"][sheet]["chosen"] | {"header": loaded["layouts"][sheet]["header"]} | choices
        assert self.change({"id": sheet, "chosen": chosen}).status_code == 200

    def sheet_of(self, table):
        return next(one for one, layout in self.get().json["layouts"].items() if layout["table"] == table)

    def check(self):
        return self.get("/check").json

    def run(self, work="plan", **options):
        key = self.client.post(f"{self.path}/runs/{work}", json=options).json["key"]
        assert self.client.application.runs.get(key).finished.wait(120)
        return self.client.get(f"/page/runs/{key}").json

    def saved(self, folder):
        """Its workbook, as the command line reads it."""
        (folder / "saved.xlsx").write_bytes(self.get("/files/tables.xlsx").data)
        return problem_to_tables(takeapart.read(folder / "saved.xlsx"))
