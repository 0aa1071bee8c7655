"""Solves in the background, a few at a time, each of which can be watched and cancelled."""

import logging
import secrets
import threading
import time
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from takeapart.errors import Fault, InputError, PlanError
from takeapart.plan import Plan
from takeapart.planner import solve
from takeapart.report import words
from takeapart.report.changes import changes
from takeapart.report.page.render import article
from takeapart.risk.confidence import solve_safely
from takeapart.risk.estimates import with_quick_risk
from takeapart.web.source import Edits, Source, described

AT_ONCE = 2
KEPT = 24


class Busy(Exception):
    """As many solves as are allowed are running."""


@dataclass
class Run:
    source: Source
    edits: Edits
    time_limit: float
    confidence: float | None = None
    cancel: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)
    progress: str = "Reading the tables"
    superseded: bool = False
    plan: Plan | None = None
    report: str = ""
    errors: list[dict[str, Any]] = field(default_factory=list)

    def shown(self) -> dict[str, Any]:
        if not self.finished.is_set():
            return {"state": "running", "progress": self.progress, "seconds": time.monotonic() - self.started}
        if self.errors or self.plan is None:
            return {"state": "failed", "errors": self.errors}
        return {"state": "done", "headline": words.headline(self.plan), "report": self.report}

    def work(self, previous: "Run | None") -> None:
        try:
            problem = self.source.problem(self.edits)
            planning = solve if self.confidence is None else partial(solve_safely, confidence=self.confidence)
            plan = planning(
                problem,
                time_limit=self.time_limit,
                progress=lambda report: setattr(self, "progress", words.progress(report, problem.currency)),
                cancel=self.cancel,
            )
            self.progress = "Writing the report"
            plan = with_quick_risk(problem, plan)
            changed = changes(previous.plan, plan) if previous and previous.plan else None
            self.plan, self.report = plan, article(plan, self.source.name, changed)
            if previous:
                previous.superseded = True
        except InputError as error:
            self.errors = self.source.located(error.faults, self.edits)
        except PlanError as error:
            message = "Cancelled before there was a plan." if self.cancel.is_set() else str(error)
            self.errors = [described(Fault(message.replace("with --time-limit", "under Time limit")))]
        except Exception as error:  # The tab must not wait for ever.
            logging.getLogger(__name__).exception("A solve failed")
            self.errors = [described(Fault(f"takeapart failed: {error!r}. Its terminal has the details."))]
        finally:
            self.finished.set()


class Runs:
    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}
        self._lock = threading.Lock()

    def get(self, key: str) -> Run | None:
        return self._runs.get(key)

    def start(self, run: Run, previous: Run | None) -> str:
        with self._lock:
            if sum(not other.finished.is_set() for other in self._runs.values()) >= AT_ONCE:
                raise Busy
            if len(self._runs) >= KEPT:
                # So that one tab's many runs do not push out another tab's latest.
                over = [key for key, other in self._runs.items() if other.finished.is_set()]
                del self._runs[min(over, key=lambda k: bool(self._runs[k].plan) and not self._runs[k].superseded)]
            self._runs[key := secrets.token_urlsafe(12)] = run
        threading.Thread(target=run.work, args=[previous], daemon=True).start()
        return key

    def stop_all(self, seconds: float) -> None:
        """Python must not exit under a solver that is still working."""
        runs = list(self._runs.values())
        for run in runs:
            run.cancel.set()
        for run in runs:
            run.finished.wait(seconds)
