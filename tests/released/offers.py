"""What the code offers a program, found by running it, and what of an earlier record it has lost.

An offer is a flat table of facts. A text or a number must stay as it is. A list holds all that a program must be ready
for, such as the types of a key or the arguments it has to give, and so may shrink but not grow.
"""

import csv
import inspect
import json
import shlex
import shutil
import threading
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from itertools import count
from numbers import Integral, Real
from pathlib import Path
from unittest.mock import patch

import openpyxl
import typer
from commands import run

import takeapart
from takeapart.cli import app
from takeapart.web.app import App

# Their keys are the tables' own names or places, and come and go with the plan.
BY_NAME = (".outputs", ".labels", ".steps", ".opened", ".bought", ".short", ".cells")
TYPES = {
    "null": type(None),
    "flag": bool,
    "whole": Integral,
    "number": Real,
    "text": str,
    "list": (list, tuple),
    "mapping": Mapping,
    "object": object,
}


def lost(recorded, offered):
    return [
        f"{fact}: was {was}, is {offered.get(fact, 'gone')}"
        for fact, was in recorded.items()
        if fact not in offered or not _holds(was, offered[fact])
    ]


def _holds(was, now):
    if not isinstance(was, list):
        return was == now
    if was == ["null"]:  # The record never saw it filled.
        return True
    return now != ["null"] and set(now) <= {*was, *["whole"] * ("number" in was)}


def offered(record, scratch):
    """Does again what was asked of a release, on a copy of its tables."""
    asked = json.loads((record / "asked.json").read_bytes())
    for name in ("tables", "typed"):
        shutil.copytree(record / name, scratch, dirs_exist_ok=True)
    with chdir(scratch):
        return {
            "names": _names(),
            "results": _results(asked["attributes"]),
            "flags": _flags(),
            "commands": _commands(asked["commands"]),
            "routes": _routes(),
        }


def note_type(facts, path, value):
    name = next(name for name, kind in TYPES.items() if isinstance(value, kind))
    facts[path] = sorted({*facts.get(path, ()), name})


def note_json(facts, path, value):
    note_type(facts, path, value)
    if isinstance(value, dict):
        for key, inner in value.items():
            note_json(facts, f"{path}.{'*' if path.endswith(BY_NAME) else key}", inner)
    elif isinstance(value, list):
        for inner in value:
            note_json(facts, f"{path}[]", inner)


def arguments(name, function):
    facts, needed = {}, []
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind is one.VAR_POSITIONAL:
            facts[f"{name}(*) place"] = place
        elif one.kind is one.VAR_KEYWORD:
            facts[f"{name}(**)"] = True
        else:
            if one.kind is not one.POSITIONAL_ONLY:
                facts[f"{name}({one.name}) by name"] = True
            if one.kind is not one.KEYWORD_ONLY:
                facts[f"{name}({one.name}) place"] = place
            if one.default is one.empty:
                needed.append(one.name)
            else:
                facts[f"{name}({one.name}) default"] = one.default if _is_plain(one.default) else repr(one.default)
    return facts | {f"{name} needs": needed}


def _is_plain(value):
    return value is None or isinstance(value, str | int | float)


def _names():
    facts = {}
    for name in takeapart.__all__:
        thing = getattr(takeapart, name)
        if inspect.isclass(thing):  # Programs catch these or are given them; only the library makes them.
            facts[name] = "class"
            facts |= {f"{name} is a {base.__name__}": True for base in thing.__mro__ if base.__module__ == "builtins"}
        elif callable(thing):
            facts |= arguments(name, thing)
    return facts


def _results(attributes):
    facts, reports = {}, []
    workshop, worn = takeapart.read("workshop"), takeapart.read("worn")
    paper = takeapart.read("cap-and-stick.json")
    plans = [
        takeapart.solve(workshop, progress=reports.append),
        takeapart.solve(takeapart.read("workshop-short.json")),
        takeapart.solve(paper, "heuristic"),
        takeapart.with_risk(worn, takeapart.solve(worn), 200),
        takeapart.solve_safely(takeapart.read("laptop"), 0.9),
    ]
    plans.append(takeapart.check_plan(workshop, plans[0]))
    with ThreadPoolExecutor(1) as executor:
        comparison = takeapart.compare_scenarios(workshop, "what-if.json", executor=executor, workers=1)
    errors = []
    try:
        takeapart.read("faulty.json")
    except takeapart.InputError as error:
        errors.append(error)
    found = {
        "problem": [workshop, takeapart.read("slip.json")],
        "plan": plans,
        "reach": takeapart.reach(workshop),
        "comparison": [comparison],
        "error": errors,
    }
    if "update" in attributes:  # Only then has the record these tables.
        wrecks, phones = takeapart.read("wrecks"), takeapart.read("phones")
        plans += [takeapart.solve(wrecks), takeapart.with_risk(phones, takeapart.solve(phones), 200)]
        found["update"] = [takeapart.update(wrecks, "results.csv", learn=True)]
    for path, names in attributes.items():
        for name in names.split():
            if path == "progress":  # Which of a report's figures are filled depends on the clock.
                facts[f"{path}.{name}"] = bool(reports) and all(hasattr(report, name) for report in reports)
                continue
            values = [getattr(one, name) for one in found.get(path, ()) if hasattr(one, name)]
            for value in values:
                note_type(facts, f"{path}.{name}", value)
            found[f"{path}.{name}"] = [value for value in values if value is not None]
            found[f"{path}.{name}[]"] = [one for value in values if isinstance(value, list | tuple) for one in value]
            for value in values:
                if isinstance(value, Mapping):
                    for key, inner in value.items():
                        note_type(facts, f"{path}.{name} keys", key)
                        note_type(facts, f"{path}.{name}.*", inner)
    for plan in plans:
        note_json(facts, "plan.to_dict()", plan.to_dict())
    return facts


def _flags():
    facts, top = {}, typer.main.get_command(app)
    for name, command in {"takeapart": top, **top.commands}.items():
        needed, places = [], count()
        for option in command.params:
            flags = [flag for flag in option.opts + option.secondary_opts if flag.startswith("-")]
            labels = flags or [f"argument {next(places)}"]
            needed += labels * option.required
            for label in labels:
                facts[f"{name} {label}"] = "switch" if getattr(option, "is_flag", False) else "takes a value"
                if option.multiple or option.nargs == -1:
                    facts[f"{name} {label} repeats"] = True
                if option.default is not None and _is_plain(option.default):
                    facts[f"{name} {label} default"] = option.default
        facts[f"{name} needs"] = sorted(needed)
    return facts


def _commands(lines):
    facts = {}
    for line in lines:
        name, *rest = words = shlex.split(line)
        done = run(*words)
        facts[f"exit code of {line}"] = done.code
        if "--json" in rest and done.out:
            note_json(facts, f"{name} --json ", done.json)
        for before, path in zip(words, map(Path, rest), strict=False):
            if before in ("-o", "new") and done.code != 2 and path.exists():
                facts[f"{name} writes {path}"] = True
                if "--example" not in rest:  # What an example holds is no promise.
                    _note_file(facts, f"{name} {path}", path)
    return facts


def _note_file(facts, label, path):
    if path.suffix == ".json":
        note_json(facts, f"{label} ", json.loads(path.read_bytes()))
    headers = {}
    if path.suffix == ".xlsx":
        # The "read me" sheet is prose, with no columns.
        book = openpyxl.load_workbook(path)
        headers = {sheet.title: [cell.value for cell in sheet[1] if sheet.title != "read me"] for sheet in book}
    for file in [path] if path.suffix == ".csv" else path.glob("*.csv"):
        headers[file.name] = next(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))
    for sheet, columns in headers.items():
        facts[f"{label}, {sheet}"] = True
        facts |= {f"{label}, {sheet}, {column}": True for column in columns if column}


def _routes():
    facts, client = {}, App().test_client()

    def ask(case, route, key="", **sent):
        method, path = route.split()
        answer = client.open(path.replace("KEY", key), method=method, **sent)
        facts[f"{route} ({case})"] = f"{answer.status_code} {answer.mimetype}"
        if answer.is_json:
            note_json(facts, f"{route} {answer.status_code} ", answer.json)
        elif path.endswith(".xlsx"):
            Path("download.xlsx").write_bytes(answer.data)
            _note_file(facts, route, Path("download.xlsx"))
        return answer.json if answer.is_json else {}

    def opened(name):
        with Path(name).open("rb") as file:
            return ask(name, "POST /api/sources", data={"files": (file, name)}).get("key", "none")

    def planned(case, source, **sent):
        # The work is held back, so that a run is surely seen while it is running.
        with patch.object(threading.Thread, "start", autospec=True) as start:
            key = ask(case, "POST /api/sources/KEY/runs", source, json=sent).get("key", "none")
            ask(f"{case}, begun", "GET /api/runs/KEY", key)
        for call in start.call_args_list:
            call.args[0].start()
        deadline = time.monotonic() + 120
        while (state := ask(case, "GET /api/runs/KEY", key).get("state")) == "running" and time.monotonic() < deadline:
            time.sleep(0.05)
        facts[f"state of a run ({case})"] = state
        return key

    for route in ("GET /", "GET /app.css", "GET /app.js", "GET /api/starts"):
        ask("plain", route)
    ask("example", "POST /api/sources", data={"example": "pen"})
    ask("nothing", "POST /api/sources")
    source = opened("workshop.xlsx")
    supply = ask("open", "GET /api/sources/KEY", source).get("tables", [{}])[0].get("key")
    bad = {"edits": {supply: {1: {1: "many"}}}}
    ask("good", "POST /api/sources/KEY/check", source, json={})
    ask("bad edit", "POST /api/sources/KEY/check", source, json=bad)
    for name in ("faulty.json", "slip.json"):
        ask(name, "POST /api/sources/KEY/check", opened(name), json={})
    ask("good", "POST /api/sources/KEY/tables.xlsx", source, json={})
    ask("bad edit", "POST /api/sources/KEY/tables.xlsx", source, json=bad)
    ask("bad limit", "POST /api/sources/KEY/runs", source, json={"time_limit": -1})
    ask("bad confidence", "POST /api/sources/KEY/runs", source, json={"confidence": "200"})
    failed = planned("bad edit", source, **bad)
    key = planned("good", source, time_limit=30, confidence="90", previous=failed)
    for route in ("GET /api/runs/KEY/plan.html", "GET /api/runs/KEY/plan.xlsx", "POST /api/runs/KEY/cancel"):
        ask("good", route, key)
    ask("unknown", "GET /api/sources/KEY", "none")
    ask("unknown", "GET /api/runs/KEY", "none")
    return facts
