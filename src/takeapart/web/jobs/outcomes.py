"""What is stored of a plan, a comparison or a booking, and whether the tables have moved on since."""

import datetime
import io
import pickle
from collections.abc import Mapping
from typing import Any

from takeapart.plan import Plan
from takeapart.scenarios.workers import own_version
from takeapart.web.jobs.job import record_in
from takeapart.web.jobs.reading import Reading
from takeapart.web.store import Entries, Store

KINDS = ("plan", "scenarios", "booked")


def keep(entries: Entries, kind: str, outcome: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
    """The report stands apart, since it is large and the rest is looked at after each edit."""
    record_in(entries)
    entries.put(kind, {key: value for key, value in outcome.items() if key != "report"})
    entries.put(f"{kind} report", outcome["report"])
    for name, content in files.items():
        entries.put(f"file {name}", content)


def made_from(reading: Reading) -> dict[str, str]:
    now = datetime.datetime.now(datetime.UTC).isoformat()
    return {"made": now, "meaning": reading.meaning, "what_ifs": _what_ifs(reading), "version": own_version()}


def _what_ifs(reading: Reading) -> str:
    return repr([[row for row in grid.rows if any(row)] for grid in reading.of_table("scenarios")])


def shown_outcomes(entries: Entries) -> dict[str, Any]:
    """With the plan's results sheet, and the job that booking it has led to."""
    record_in(entries)
    reports = {kind: entries.get(f"{kind} report") for kind in KINDS}
    found = {kind: entries.get(kind) | {"report": report} for kind, report in reports.items() if report}
    if "plan" in found:
        found["results"] = entries.get(f"sheet {found['plan']['results']}")
        key = found["plan"].get("next")
        following = key and entries.of(key).get("job")
        found["next"] = following and {"key": key, "name": following["name"]}
    return found


def outdated(store: Store, key: str, reading: Reading) -> dict[str, bool]:
    with store.entries(key) as entries:
        plan, study = entries.get("plan"), entries.get("scenarios")
    is_other_study = bool(study) and not study["swept"] and study["what_ifs"] != _what_ifs(reading)
    return {
        "plan": bool(plan) and plan["meaning"] != reading.meaning,
        "scenarios": is_other_study or (bool(study) and study["meaning"] != reading.meaning),
    }


class _PlanOnly(pickle.Unpickler):
    """So that a store from elsewhere can run nothing."""

    def find_class(self, module: str, name: str) -> Any:
        is_ours = f"{module}.".startswith(("takeapart.plan.", "takeapart.problem.", "takeapart.errors."))
        found = super().find_class(module, name) if is_ours and "." not in name else None
        if not isinstance(found, type) or found.__module__ != module:
            raise pickle.UnpicklingError(name)
        return found


def stored_plan(store: Store, key: str) -> Plan | None:
    """None if another version made it. Its report and its JSON are kept in forms that last."""
    with store.entries(key) as entries:
        made, packed = entries.get("plan"), entries.content("plan object")
    try:
        return _PlanOnly(io.BytesIO(packed)).load() if packed and made["version"] == own_version() else None
    except (pickle.UnpicklingError, AttributeError, TypeError):
        return None
