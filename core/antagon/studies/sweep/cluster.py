"""Runs tasks on the workers of a Dask scheduler."""

import pickle
import platform
import queue
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from antagon.errors import AntagonError, InputError
from antagon.model.scenario import Scenario
from antagon.progress import Progress, silent
from antagon.studies.sweep.study import Study
from antagon.studies.sweep.workers import Task, TaskResult, attempt, drain, failure_text
from antagon.version import __version__

SECONDS_TO_CONNECT = 5.0
SECONDS_FOR_FIRST_WORKER = 15.0
SECONDS_WITHOUT_WORKERS = 120.0
_SECONDS_BETWEEN_COUNTS = 1.0
_TASKS_PER_CORE = 2
"""One running and one waiting, so that no worker idles while a result travels."""

_VERSIONS = {"antagon": __version__, "Python": ".".join(platform.python_version_tuple()[:2])}
_GUARD = """
import pickle, platform
try:
    from antagon import __version__ as version
except ImportError:
    version = None
versions, result = {"antagon": version, "Python": ".".join(platform.python_version_tuple()[:2])}, None
if job is not None and versions == expected:
    work, arguments = pickle.loads(job)
    result = work(*arguments)
answer = versions, result
"""


class ClusterWorkers:
    """Each task takes one of a worker's threads. Dask repeats the tasks of a worker that is lost."""

    def __init__(self, study: Study[Any, Any], address: str, progress: Progress) -> None:
        self._study, self._address = study, address
        self._running: dict[Any, Task] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.cores = 0
        progress("Connecting to the scheduler", 0, 0)
        self._client = _connect(address)
        try:
            self._counted = self._last_had_workers = time.monotonic()
            while not self._count_cores(SECONDS_FOR_FIRST_WORKER):
                progress("Waiting for a worker", 0, 0)
                time.sleep(0.2)
            with self._scheduler_errors():
                versions = self._client.run(_guarded(None), on_error="ignore")
            for worker, (found, _) in versions.items():
                _require_our_versions(f"The worker {worker}", found)
        except BaseException:
            self.close()
            raise

    def has_capacity(self) -> bool:
        return len(self._running) < _TASKS_PER_CORE * self.cores

    def prepare(self, scenario: Scenario, progress: Progress) -> None:
        """Left to each worker, since this machine needs no packing and workers may join at any time."""

    def start(self, task: Task, tasks_left: int | None) -> None:
        job = pickle.dumps((_work, (self._study, task)))
        with self._scheduler_errors():
            future = self._client.submit(_guarded(job), key=f"{self._study.name}-{uuid.uuid4().hex}")
        self._running[future] = task
        future.add_done_callback(self._finished.put)

    def finished(self, timeout: float) -> list[tuple[Task, TaskResult]]:
        if time.monotonic() - self._counted > _SECONDS_BETWEEN_COUNTS:
            self._count_cores(SECONDS_WITHOUT_WORKERS)
        results = []
        for future in drain(self._finished, timeout):
            if (result := self._fetch(future)) is not None:
                results.append((self._running.pop(future), result))
                future.release()
        return results

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=SECONDS_TO_CONNECT)

    def _fetch(self, future: Any) -> TaskResult | None:
        """None if the result was lost with its worker, and is being computed again."""
        with self._scheduler_errors():
            if future.status == "error":
                return TaskResult(failure=failure_text(future.exception()))
            try:
                versions, result = future.result(timeout=SECONDS_TO_CONNECT)
            except TimeoutError:
                self._finished.put(future)
                return None
        _require_our_versions("A worker that joined", versions)
        return result  # type: ignore[no-any-return]

    def _count_cores(self, patience: float) -> int:
        with self._scheduler_errors():
            self.cores = sum(self._client.nthreads().values())
        self._counted = time.monotonic()
        if self.cores:
            self._last_had_workers = self._counted
        elif self._counted - self._last_had_workers > patience:
            raise AntagonError(
                f"The scheduler at {self._address} has had no workers for {patience:g} s. Start some with "
                f"`dask worker {self._address}`, or wait for their jobs to begin, then run the same command again."
            )
        return self.cores

    @contextmanager
    def _scheduler_errors(self) -> Iterator[None]:
        from concurrent.futures import CancelledError

        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except (OSError, RuntimeError, CancelledError):
            raise AntagonError(
                f"The scheduler at {self._address} was lost. Start it again, then run the same command to finish."
            ) from None


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise AntagonError(
            "--scheduler needs Dask, the extra antagon[cluster]. Install it: pip install --prefer-binary distributed"
        ) from None
    try:
        if not distributed.comm.addressing.get_address_host(address):
            raise ValueError
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="(?s).*Mismatched versions")
            return distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError):
        raise InputError(f"--scheduler must be an address such as tcp://HOST:8786, not {address[:60]!r}.") from None
    except (OSError, RuntimeError):
        raise AntagonError(
            f"No Dask scheduler answers at {address}. Check the address that `dask scheduler` printed, or leave "
            "--scheduler out to work on this machine."
        ) from None


def _require_our_versions(worker: str, versions: dict[str, str | None]) -> None:
    for name, ours in _VERSIONS.items():
        if versions[name] != ours:
            has = f"{name} {versions[name]}" if versions[name] else f"no {name}"
            raise AntagonError(
                f"{worker} has {has}, and this is {name} {ours}. Install the same version for every worker, and start "
                "them again."
            )


def _guarded(job: bytes | None) -> Callable[[], Any]:
    """A call that gives a worker's versions, and the job's result if they are ours.

    It travels as source text, so it runs where antagon is missing too. Dask would send a function as bytecode, which
    crashes any other minor version of Python.
    """
    scope = {"expected": _VERSIONS, "job": job}
    return partial(eval, "exec(source, scope) or scope['answer']", {"source": _GUARD, "scope": scope})


def _work(study: Study[Any, Any], task: Task) -> TaskResult:
    from distributed import get_worker

    try:
        # The worker's other tasks wait for the same packing, so this one may use their threads.
        study.prepare(task.scenario, get_worker().state.nthreads, silent)
    except Exception as error:
        return TaskResult(failure=failure_text(error))
    return attempt(study, task, silent)
