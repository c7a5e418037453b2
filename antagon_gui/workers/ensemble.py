"""The background ensemble behind the survival panel."""

import time
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.model.scenario import Scenario
from antagon_gui.workers.worker import Ticket, Worker

if TYPE_CHECKING:
    from antagon.studies.survival import SurvivalCurve

MOST_RUNS = 10_000
MOST_GENERATIONS = 1000
MOST_PROCESSOR_SECONDS = 20

FIRST_STAGE = 10
"""Packing a tumor may take minutes and a gigabyte, so it is left to the visible run. Until that is done, the ensemble
follows this many generations, and twice as many each time that the packing allows it."""

_SETTLING_MS = 200  # a dragged slider starts one ensemble, not fifty
_REST_PER_SECOND_OF_WORK = 2


@dataclass(frozen=True, eq=False)
class Estimate:
    scenario: Scenario
    curve: "SurvivalCurve"
    final: bool


def survival_question(scenario: Scenario, packed_radius: float) -> Scenario:
    """The ensemble's scenario: the disc or else one mutant, followed for a bounded time."""
    if scenario.start != "disc":
        scenario = scenario.replace(start="single")
    generations = MOST_GENERATIONS
    if scenario.geometry == "sphere" and packed_radius < scenario.final_radius:
        generations = FIRST_STAGE
        while scenario.initial_radius + 2 * generations <= packed_radius:
            generations *= 2
    if generations < scenario.generations:
        scenario = scenario.replace(generations=generations)
    return Scenario(**scenario.options())  # without the options that have no effect, so that equal questions are equal


def _timeless(question: Scenario) -> Scenario:
    return question.replace(generations=0)


class Ensemble(QObject):
    """Estimates P(t) for the scenario that it was last given, on one thread. For the GUI thread."""

    estimated = pyqtSignal(object, arguments=["estimate"])
    """An `Estimate`, or None when the question has changed."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker("The survival ensemble")
        self.worker.result.connect(self._receive)
        self.yielding = False
        """While this is set, the ensemble rests two thirds of the time."""
        self._question: Scenario | None = None
        self._wanted = True
        self._held = self._put_off = False
        self._answered = False
        self._settling = QTimer(self)
        self._settling.setSingleShot(True)
        self._settling.timeout.connect(self._start)

    def ask(self, question: Scenario | None) -> None:
        if question != self._question:
            # An answer that only covers another span of time is still true, and stays until the next arrives.
            if not question or not self._question or _timeless(question) != _timeless(self._question):
                self.estimated.emit(None)
            self._question, self._answered = question, False
            self._start_again()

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
        if self._wanted and self._question is not None and not self._answered:
            self._settling.start(_SETTLING_MS)

    def _start(self) -> None:
        self._put_off = self._held
        if self._question is not None and not self._held:
            self.worker.submit(partial(self._estimate, self._question))

    def _receive(self, estimate: Estimate) -> None:
        self._answered = estimate.final
        self.estimated.emit(estimate)

    def _estimate(self, question: Scenario, ticket: Ticket) -> None:
        """Runs on the worker."""
        from antagon.studies.survival import survival_curves
        from antagon_gui.workers.compiling import announcing_compilation

        began = rested = time.thread_time()
        curve = None

        def give_way(task: str, done: float, total: float) -> None:
            nonlocal rested
            # The first estimate is never held back: resting inside it could mean resting on the packing's lock.
            if curve is None:
                ticket.progress(task, done, total)
            else:
                ticket.wait(lambda: not self.yielding, _REST_PER_SECOND_OF_WORK * (time.thread_time() - rested))
            rested = time.thread_time()

        with announcing_compilation(ticket):
            for curve in survival_curves(question, runs=MOST_RUNS, threads=1, progress=give_way):
                final = curve.runs >= MOST_RUNS or time.thread_time() - began > MOST_PROCESSOR_SECONDS
                ticket.publish(Estimate(question, curve, final))
                if final:
                    return
