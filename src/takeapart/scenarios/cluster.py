"""A Dask cluster as an executor whose every task ends, whatever becomes of the cluster."""

import asyncio
import inspect
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, NoReturn, ParamSpec, TypeVar

from takeapart.errors import InputError, PlanError
from takeapart.scenarios import remote_call

P = ParamSpec("P")
R = TypeVar("R")

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 60
_NO_WORKER_SECONDS = 300
_ASK_EVERY_SECONDS = 2


@contextmanager
def dask_cluster(address: str, note: Callable[[str], None]) -> Iterator["Cluster"]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    with ExitStack() as stack:
        # Dask logs a traceback for each connection that it loses.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            if not address.strip():
                raise ValueError("the address is blank")
            client = _connected(partial(Client, address, timeout=_CONNECT_SECONDS, set_as_default=False))
            stack.callback(_close, client)
            threads = sum(client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
        except (OSError, ValueError, TypeError) as error:
            cause = str(error) or "it is silent"
            raise InputError(
                f'No Dask scheduler answers at "{address}" ({cause}). Give the address that `dask scheduler` printed.'
            ) from None
        yield Cluster(client, address, threads, note)


def _connected(connect: Callable[[], R]) -> R:
    """Dask's own timeout misses a scheduler that takes the connection and then says nothing."""
    client: Future[R] = Future()

    def attempt() -> None:
        try:
            client.set_result(connect())
        except Exception as error:
            client.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return client.result(2 * _CONNECT_SECONDS)


def _close(client: Any) -> None:
    with suppress(OSError):  # A scheduler that is lost takes no leave.
        client.close(timeout=_CONNECT_SECONDS)


class Cluster(Executor):
    """Once the cluster cannot go on, `failure` says why, and tasks raise that as a `PlanError`.

    Dask's own executor waits for ever on a lost scheduler, even to cancel. The coroutines run on the client's thread.
    """

    def __init__(self, client: Any, address: str, threads: int, note: Callable[[str], None]) -> None:
        self.threads = threads  # Of its workers, at the start.
        self.failure = ""
        self._client, self._address, self._note = client, address, note
        self._names = {"source": inspect.getsource(remote_call), "wanted": remote_call.software()}
        self._watching: asyncio.Future[str] | None = None

    def submit(self, fn: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> Future[R]:
        if self.failure or self._client.status != "running":
            self._fail(self._lost())
        call = pickle.dumps(partial(fn, *args, **kwargs))
        return asyncio.run_coroutine_threadsafe(self._result(call), self._client.loop.asyncio_loop)

    async def _result(self, call: bytes) -> Any:
        self._watching = self._watching or asyncio.ensure_future(self._watch())
        answer = asyncio.ensure_future(self._answer(call))
        try:
            either: list[asyncio.Future[Any]] = [answer, self._watching]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            return answer.result() if answer.done() else self._fail(self._watching.result())
        finally:
            answer.cancel()

    async def _answer(self, call: bytes) -> object:
        task = None
        try:
            # A built-in and plain values are all that any worker is sure to unpickle.
            code, names = "exec(source, globals()) or run(wanted, call)", {**self._names, "call": call}
            task = self._client.submit(eval, code, names, key=f"takeapart-{uuid.uuid4().hex}")
            complaint, result = await task
        except Exception:
            if task is not None and task.status == "error":  # The fault is this task's alone.
                raise
            self._fail(self._lost())
        if complaint:
            self._fail(f"{complaint}. Install {self._names['wanted']} there and restart the worker, or stop it.")
        return result

    async def _watch(self) -> str:
        """Ends when there is no more use in waiting, and says why."""
        empty_since = None
        while True:
            try:
                cluster = await asyncio.wait_for(self._client.scheduler.identity(), _ANSWER_SECONDS)
            except TimeoutError:
                return self._lost(f"has not answered for {_ANSWER_SECONDS} s")
            except Exception:
                return self._lost()
            if any(worker.get("status") != "paused" for worker in cluster["workers"].values()):
                empty_since = None
            elif empty_since is None:
                empty_since = time.monotonic()
                self._note(f"The cluster has no worker that takes tasks. Waiting up to {_NO_WORKER_SECONDS} s for one.")
            elif time.monotonic() - empty_since >= _NO_WORKER_SECONDS:
                fix = f"Start one with `dask worker {self._address}`, or leave out --scheduler to plan here."
                if cluster["workers"]:
                    fix = "Those it has are paused for lack of memory. Restart them with a higher --memory-limit."
                return f'The Dask scheduler at "{self._address}" has had no worker for {_NO_WORKER_SECONDS} s. {fix}'
            await asyncio.sleep(_ASK_EVERY_SECONDS)

    def _lost(self, how: str = "was lost or restarted") -> str:
        return (
            f'The Dask scheduler at "{self._address}" {how}. '
            "Check that it runs and can be reached, or leave out --scheduler to plan here."
        )

    def _fail(self, why: str) -> NoReturn:
        self.failure = self.failure or why
        raise PlanError(self.failure)
