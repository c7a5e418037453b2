"""The background ensemble behind the survival panel: when it runs, when it gives way, and when it stops."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.errors import InputError
from antagon.studies.live.budget import Budget, OutOfTime
from antagon_gui.session.worker import JobHandle, Worker

MAX_PROCESSOR_SECONDS = 20

_SETTLING_MS = 200  # a dragged slider starts one ensemble, not fifty
_REMEMBERED = 8
_REST_PER_SECOND_OF_WORK = 2


class Question(Hashable, Protocol):
    """As those of `antagon.studies.live`."""

    @property
    def view(self) -> str: ...

    def timeless(self) -> object:
        """Equal for questions that differ only in the span of time."""

    def answers(self, budget: Budget) -> Iterator[object]: ...


@dataclass(frozen=True, eq=False)
class Estimate:
    answer: Any = None
    """The newest of the question's `answers`."""
    final: bool = False
    refusal: str = ""
    """Why the question cannot be studied."""


class Ensemble(QObject):
    """Answers the question that it was last given, on one thread. For the GUI thread."""

    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.estimate = Estimate()
        self.worker = Worker("The survival ensemble")
        self.worker.result.connect(self._receive)
        self.yielding = False
        """While this is set, the ensemble rests two thirds of the time."""
        self._question: Question | None = None
        self._finished: dict[Question, Estimate] = {}
        self._wanted = self._held = self._put_off = False
        self._settling = QTimer(self)
        self._settling.setSingleShot(True)
        self._settling.timeout.connect(self._start)

    def ask(self, question: Question) -> None:
        if question == self._question:
            return
        # An answer that only covers another span of time is still true, and stays until the next arrives.
        still_true = self._question is not None and question.timeless() == self._question.timeless()
        self.estimate = self._finished.get(question, Estimate(self.estimate.answer if still_true else None))
        self._question = question
        self._start_again()
        self.changed.emit()

    def set_wanted(self, wanted: bool) -> None:
        """Nothing runs while nobody looks."""
        if wanted != self._wanted:
            self._wanted = wanted
            self._start_again()

    def hold(self, held: bool) -> None:
        """Put off starting. numba compiles one kernel at a time, and the visible run's come first."""
        self._held = held
        if self._put_off and not held:
            self._start()

    def _start_again(self) -> None:
        self.worker.cancel()
        self._settling.stop()
        self._put_off = False
        if self._wanted and not self.estimate.final:
            self._settling.start(_SETTLING_MS)

    def _start(self) -> None:
        self._put_off = self._held
        if self._question is not None and not self._held:
            self.worker.submit(partial(self._answer, self._question))

    def _receive(self, estimate: Estimate) -> None:
        self.estimate = estimate
        if estimate.final and self._question is not None:
            self._finished = dict([*self._finished.items(), (self._question, estimate)][-_REMEMBERED:])
        self.changed.emit()

    def _answer(self, question: Question, handle: JobHandle) -> None:
        """Runs on the worker."""
        from antagon_gui.session.compiling import announcing_compilation

        def rest(worked: float) -> None:
            handle.wait(lambda: not self.yielding, _REST_PER_SECOND_OF_WORK * worked)

        budget, answer = Budget(MAX_PROCESSOR_SECONDS, handle.progress, rest), None
        try:
            with announcing_compilation(handle), suppress(OutOfTime):
                for answer in question.answers(budget):
                    handle.publish(Estimate(answer))
        except InputError as error:
            handle.publish(Estimate(answer, final=True, refusal=str(error)))
        else:
            command = "times" if question.view == "times" else "survival"
            slow = f"These runs take too long for the window. Use the command “antagon {command}”."
            handle.publish(Estimate(answer, final=True, refusal=slow if answer is None else ""))
