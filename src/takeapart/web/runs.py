"""Long work in the background, a few at a time, each of which can be watched and stopped."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from flask import abort
from werkzeug.exceptions import HTTPException

from takeapart.errors import Fault, InputError, PlanError
from takeapart.plan import Plan
from takeapart.web.guards import described

AT_ONCE = 2
KEPT = 24


@dataclass
class Run:
    work: Callable[["Run"], dict[str, Any]]  # Gives the answer.
    located: Callable[[Iterable[Fault]], list[dict[str, Any]]]
    name: str = ""  # Of the tables.
    cancel: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)
    progress: str = "Reading the tables"
    share: float | None = None  # Of the work that is done, where that can be counted.
    superseded: bool = False
    plan: Plan | None = None
    answer: dict[str, Any] = field(default_factory=dict)
    errors: list[dict[str, Any]] = field(default_factory=list)

    def shown(self) -> dict[str, Any]:
        if not self.finished.is_set():
            return {"state": "running", "progress": self.progress, "seconds": time.monotonic() - self.started}
        return {"state": "failed", "errors": self.errors} if self.errors else {"state": "done"} | self.answer

    def go(self) -> None:
        try:
            self.answer = self.work(self)
        except InputError as error:
            self.errors = self.located(error.faults)
        except PlanError as error:
            message = "Cancelled before there was a plan." if self.cancel.is_set() else str(error)
            self.errors = self.located([Fault(message.replace("with --time-limit", "under Time limit"))])
        except HTTPException as error:  # Its job was deleted meanwhile.
            self.errors = self.located([Fault(error.description or error.name)])
        except Exception as error:  # The tab must not wait for ever.
            logging.getLogger(__name__).exception("A run failed")
            self.errors = [described(Fault(f"takeapart failed: {error!r}. Its terminal has the details."))]
        finally:
            self.finished.set()


class Runs:
    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}
        self._lock = threading.Lock()

    def get(self, key: str) -> Run | None:
        return self._runs.get(key)

    def start(self, run: Run) -> str:
        with self._lock:
            if sum(not other.finished.is_set() for other in self._runs.values()) >= AT_ONCE:
                abort(429, f"{AT_ONCE} plans are being made already. Wait for one, or stop it in its tab.")
            if len(self._runs) >= KEPT:
                # So that one tab's many runs do not push out another tab's latest.
                over = [key for key, other in self._runs.items() if other.finished.is_set()]
                del self._runs[min(over, key=lambda k: bool(self._runs[k].plan) and not self._runs[k].superseded)]
            self._runs[key := secrets.token_urlsafe(12)] = run
        threading.Thread(target=run.go, daemon=True).start()
        return key

    def stop_all(self, seconds: float) -> None:
        """Python must not exit under a solver that is still working."""
        runs = list(self._runs.values())
        for run in runs:
            run.cancel.set()
        for run in runs:
            run.finished.wait(seconds)
