"""A background thread that does the newest job it was given, and hands the newest results to the GUI thread."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PyQt6.QtCore import QObject, Qt, pyqtSignal, pyqtSlot

from antagon.errors import AntagonError, Cancelled

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Activity:
    """What a worker is busy with. A total of 0 means that the length is unknown."""

    task: str
    done: float = 0
    total: float = 0


class JobHandle:
    """How a job reports to the GUI thread, and learns that it is cancelled. Its messages are dropped from then on."""

    def __init__(self, notify: Callable[["JobHandle"], None]) -> None:
        self.cancelled = False
        self.wakeup = threading.Condition()
        """Guards whatever the job shares with the GUI thread. Notify it after a change."""
        self._notify = notify
        self._pending: dict[str, Any] = {}

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def wait(self, until: Callable[[], object] = lambda: False, timeout: float | None = None) -> None:
        """Sleep until the condition holds or the time is up. Raises `Cancelled` as soon as the job is."""
        with self.wakeup:
            self.wakeup.wait_for(lambda: self.cancelled or until(), timeout)
        self.check()

    def progress(self, task: str, done: float = 0, total: float = 0) -> None:
        """The job's `Progress` callback."""
        self.check()
        self.send(activity=Activity(task, done, total))

    def publish(self, result: object) -> None:
        """Hand over a result, which also ends the activity. It replaces one that has not been collected yet."""
        self.send(activity=None, result=result)

    def send(self, **messages: object) -> None:
        with self.wakeup:
            already_notified = bool(self._pending)
            self._pending.update(messages)
        if not already_notified and not self.cancelled:
            self._notify(self)

    def collect(self) -> dict[str, Any]:
        with self.wakeup:
            messages, self._pending = self._pending, {}
        return messages

    def cancel(self) -> None:
        with self.wakeup:
            self.cancelled = True
            self.wakeup.notify_all()


Job = Callable[[JobHandle], None]


class Worker(QObject):
    """Call its methods from the GUI thread, where its signals also arrive. Its thread lives only while it has work."""

    result = pyqtSignal(object, arguments=["result"])
    activity = pyqtSignal(object, arguments=["activity"])
    """An `Activity`, or None when there is none to show."""
    failed = pyqtSignal(str, arguments=["message"])
    _notified = pyqtSignal(object, arguments=["handle"])

    def __init__(self, subject: str) -> None:
        """`subject` names the work in a message: "The simulation"."""
        super().__init__()
        self._subject = subject
        self._lock = threading.Lock()
        self._handle: JobHandle | None = None
        self._waiting: tuple[Job, JobHandle] | None = None
        self._serving = False
        self._thread: threading.Thread | None = None
        self._notified.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def submit(self, job: Job) -> JobHandle:
        """Cancel the present job, and start this one when it has stopped."""
        self.cancel()
        self._handle = handle = JobHandle(self._notified.emit)
        with self._lock:
            self._waiting = job, handle
            if not self._serving:
                self._serving = True
                # A daemon, since the compiler cannot be interrupted and must not keep a closed program alive.
                self._thread = threading.Thread(target=self._serve, name=f"antagon: {self._subject}", daemon=True)
                self._thread.start()
        return handle

    def cancel(self) -> None:
        if self._handle is not None:
            self._handle.cancel()
            self._handle = None
            self.activity.emit(None)

    def join(self, timeout: float | None) -> bool:
        """Wait for the thread to end, and say whether it has."""
        if self._thread is not None:
            self._thread.join(timeout)
        return self._thread is None or not self._thread.is_alive()

    def _serve(self) -> None:
        while True:
            with self._lock:
                waiting, self._waiting = self._waiting, None
                if waiting is None:
                    self._serving = False
                    return
            job, handle = waiting
            try:
                handle.check()
                job(handle)
            except Cancelled:
                pass
            except Exception as error:
                handle.send(activity=None, failure=describe_failure(self._subject, error))

    @pyqtSlot(object)
    def _deliver(self, handle: JobHandle) -> None:
        messages = handle.collect()
        for kind, signal in (("activity", self.activity), ("result", self.result), ("failure", self.failed)):
            if kind in messages and not handle.cancelled:
                signal.emit(messages[kind])


def describe_failure(subject: str, error: BaseException) -> str:
    """A sentence for the window. The traceback of an error that nobody foresaw goes to the terminal."""
    if isinstance(error, AntagonError | OSError):
        return f"{subject} stopped: {error}"
    if isinstance(error, MemoryError):
        return f"{subject} ran out of memory. Choose a smaller size or radius."
    log.error("%s failed", subject, exc_info=error)
    return f"{subject} failed ({type(error).__name__}: {str(error)[:300]}). The terminal has the details."
