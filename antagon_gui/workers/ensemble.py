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

MOST_RUNS = 2000
MOST_GENERATIONS = 1000
MOST_PROCESSOR_SECONDS = 30

UNPACKED_GENERATIONS = 50
"""How far a tumor is followed until the visible run has packed it whole, which may take minutes and a gigabyte."""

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
    unpacked = scenario.geometry == "sphere" and packed_radius < scenario.final_radius
    generations = UNPACKED_GENERATIONS if unpacked else MOST_GENERATIONS
    if generations < scenario.generations:
        scenario = scenario.replace(generations=generations)
    return Scenario(**scenario.options())  # without the options that have no effect, so that equal questions are equal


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
            self._question, self._answered = question, False
            self.estimated.emit(None)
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

        began = rested = time.thread_time()
        curve = None

        def give_way(task: str, done: float, total: float) -> None:
            nonlocal rested
            ticket.check()
            # The first estimate is never held back: resting inside it could mean resting on the compiler's lock.
            if curve is not None:
                ticket.wait(lambda: not self.yielding, _REST_PER_SECOND_OF_WORK * (time.thread_time() - rested))
            rested = time.thread_time()

        for curve in survival_curves(question, runs=MOST_RUNS, threads=1, progress=give_way):
            final = curve.runs >= MOST_RUNS or time.thread_time() - began > MOST_PROCESSOR_SECONDS
            ticket.publish(Estimate(question, curve, final))
            if final:
                return
