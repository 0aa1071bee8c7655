"""The time limit, Ctrl-C and progress reports of one solve."""

import signal
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from takeapart.plan.progress import Progress, Stop


class OutOfTime(Exception):
    """The limit has passed, or the user has asked to stop."""


class Uncounted:
    """Time that no limit counts. Its spans may lie inside each other. One thread at a time marks them."""

    def __init__(self) -> None:
        self._depth, self._state = 0, (0.0, inf)  # The seconds of the spans that have ended, and when this one began.

    @property
    def seconds(self) -> float:
        ended, since = self._state
        return ended + max(0.0, time.perf_counter() - since)

    def begin(self) -> None:
        self._depth, self._state = self._depth + 1, (self.seconds, time.perf_counter())

    def end(self) -> None:
        self._depth -= 1
        self._state = self._state if self._depth else (self.seconds, inf)


UNCOUNTED = Uncounted()


class Clock:
    def __init__(
        self,
        time_limit: float = inf,
        progress: Callable[[Progress], None] | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        self.start = time.perf_counter()
        self.deadline = self.start - UNCOUNTED.seconds + time_limit
        self._limit = time_limit
        self.cancel = cancel or threading.Event()
        self.seconds: defaultdict[str, float] = defaultdict(float)
        self.iterations = 0  # Of the simplex method, in proofs: a measure of work that is the same on every machine.
        self._progress, self._muted = progress, False
        self._phase, self._since, self._told = "", self.start, self.start
        self._best: tuple[float | None, float | None] = None, None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    @property
    def left(self) -> float:
        return 0.0 if self.cancel.is_set() else max(0.0, self.deadline + UNCOUNTED.seconds - time.perf_counter())

    @property
    def stall_limit(self) -> float:
        """How long to go on with neither the plan nor the bound moving."""
        return max(5.0, self._limit / 5)

    @property
    def stop(self) -> Stop:
        return "interrupted" if self.cancel.is_set() else "" if self.left else "time limit"

    def share_of_rest(self, share: float) -> "Clock":
        """A share of the time left. Even a search that was cut short gets a moment to tidy and explain its plan."""
        if self.cancel.is_set():
            return Clock(0.5)
        return Clock(max(min(0.5, 0.1 + self._limit / 75), share * self.left), cancel=self.cancel)

    def watch(self) -> None:
        if not self.left:
            raise OutOfTime

    def phase(self, name: str) -> None:
        now = time.perf_counter()
        if self._phase:
            self.seconds[self._phase] += now - self._since
        changed = name and name != self._phase
        self._phase, self._since = name, now
        if changed:
            self._tell()

    def report(self, net_cost: float | None, bound: float | None) -> None:
        if self._muted:
            net_cost, bound = self._best
        if (net_cost, bound) != self._best or time.perf_counter() > self._told + 1:
            self._best = net_cost, bound
            self._tell()

    def _tell(self) -> None:
        self._told = time.perf_counter()
        if self._progress:
            self._progress(Progress(self._phase, self.elapsed, *self._best))

    @contextmanager
    def reserving(self, seconds: float) -> Iterator[None]:
        """Within this, the limit comes earlier."""
        deadline = self.deadline
        self.deadline -= seconds if seconds < inf else 0.0
        try:
            yield
        finally:
            self.deadline = deadline

    @contextmanager
    def unreported(self) -> Iterator[None]:
        """Within this, progress repeats the figures from before."""
        self._muted = True
        try:
            yield
        finally:
            self._muted = False

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C ends the search with its best plan; a second one ends the program."""
        usual = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) != usual:
            yield
            return

        def ask_to_stop(*_: object) -> None:
            self.cancel.set()
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, ask_to_stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
