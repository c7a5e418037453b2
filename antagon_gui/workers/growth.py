"""The visible run: one job that owns the `Simulation`, keeps its pace and obeys the transport controls."""

import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from antagon.model.frame import Frame, SphereFrame
from antagon.model.history import RuleChange
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon_gui.workers.worker import Ticket, Worker

if TYPE_CHECKING:
    from antagon import Simulation
    from antagon_gui.scene.drawable import Drawable

FRAMES_PER_SECOND = 30
"""Above this many generations a second, a frame spans several of them."""

UNLIMITED = math.inf
_FILMED_SPEED_LIMIT = 3000


@dataclass(frozen=True, eq=False)
class View:
    """All that the window shows of one generation, worked out off the GUI thread."""

    scenario: Scenario
    """As the run began, with its seed."""
    frame: Frame
    drawable: "Drawable"
    yellow_fraction: float
    changes: tuple[RuleChange, ...]
    finished: bool
    packed_radius: float
    """How far the tumor's packing is known to be cached. 0 for a monolayer."""
    take: object | None
    """The take that this view must be filmed for. The run waits until it has been."""


class Growth:
    """Starts a run on `worker`, whose results are `View`s. The public methods are for the GUI thread."""

    def __init__(self, worker: Worker, scenario: Scenario, threads: int | None, speed: float) -> None:
        self._scenario = scenario
        self._threads = threads
        self._speed = speed
        self._playing = False
        self._steps = 0
        self._rule = scenario.rule
        self._take: object | None = None
        self._awaiting_film = False
        self._packed_radius = 0.0
        self._ticket = worker.submit(self._run)

    def play(self, playing: bool) -> None:
        with self._ticket.wakeup:
            self._playing = playing
            self._ticket.wakeup.notify_all()

    def step(self) -> None:
        with self._ticket.wakeup:
            self._steps += 1
            self._ticket.wakeup.notify_all()

    def set_speed(self, generations_per_second: float) -> None:
        with self._ticket.wakeup:
            self._speed = generations_per_second
            self._ticket.wakeup.notify_all()

    def set_rule(self, rule: Rule) -> None:
        with self._ticket.wakeup:
            self._rule = rule
            self._ticket.wakeup.notify_all()

    def film(self, take: object | None) -> None:
        """Mark the present view and all that follow with `take`, and wait for `filmed` after each. None ends that."""
        with self._ticket.wakeup:
            self._take = take
            self._awaiting_film = False
            self._ticket.wakeup.notify_all()

    def filmed(self, take: object) -> None:
        """Let the run go on to its next view. Any thread may call this."""
        with self._ticket.wakeup:
            if take is self._take:
                self._awaiting_film = False
                self._ticket.wakeup.notify_all()

    def _run(self, ticket: Ticket) -> None:
        ticket.progress("Starting")
        from antagon import Simulation
        from antagon.io.packing_cache import cached_radius
        from antagon_gui.workers.compiling import announcing_compilation

        if self._scenario.geometry == "sphere":
            self._packed_radius = cached_radius(self._scenario.packing_seed)
        with announcing_compilation(ticket):
            self._obey(ticket, Simulation(self._scenario, threads=self._threads, progress=ticket.progress))

    def _obey(self, ticket: Ticket, simulation: "Simulation") -> None:
        rule = self._scenario.rule
        take = self._publish(ticket, simulation)
        affordable = 1  # generations that fit into one frame's time
        last_frame = time.monotonic()

        def running() -> bool:
            return not simulation.finished and (self._playing or self._steps > 0)

        while True:
            with ticket.wakeup:
                ticket.wait(lambda: not self._awaiting_film)
                if not running() and self._rule == rule and self._take is take:
                    ticket.wakeup.wait()
                    continue
                wanted_rule, new_take = self._rule, self._take is not take
                generations = 0
                if new_take or not running():
                    pass  # a movie opens with the present generation
                elif self._steps:
                    self._steps -= 1
                    generations = 1
                else:
                    generations = self._stride(affordable)
                    due = last_frame + generations / self._speed
                    if (early := due - time.monotonic()) > 0:
                        ticket.wakeup.wait(early)
                        continue
                    # Keep to the beat after a small delay, but do not rush to make up for a long one.
                    last_frame = due if -early < 1 / FRAMES_PER_SECOND else time.monotonic()

            if wanted_rule != rule:
                rule = wanted_rule
                if not simulation.finished:
                    simulation.set_rule(sigma=rule.sigma, delta=rule.delta)
            if generations:
                began = time.perf_counter()
                simulation.advance(generations, ticket.progress)
                seconds = max(time.perf_counter() - began, 1e-6)
                affordable = max(1, min(2 * generations, int(generations / (seconds * FRAMES_PER_SECOND))))
            if generations or new_take or take is None:
                take = self._publish(ticket, simulation)

    def _stride(self, affordable: int) -> int:
        """Generations in the next frame. In a movie it depends on the speed alone, so that time runs evenly."""
        wanted = max(1, round(min(self._speed, 1e9) / FRAMES_PER_SECOND))
        if self._take is not None:
            return min(wanted, _FILMED_SPEED_LIMIT // FRAMES_PER_SECOND)
        return min(wanted, affordable)

    def _publish(self, ticket: Ticket, simulation: "Simulation") -> object | None:
        """Send the present generation to the window, and return the take that is now being filmed."""
        from antagon_gui.scene.drawable import prepare

        frame = simulation.frame
        if isinstance(frame, SphereFrame):
            self._packed_radius = max(self._packed_radius, frame.packing.radius)
        shown = prepare(frame), frame.yellow_fraction, simulation.changes, simulation.finished, self._packed_radius
        with ticket.wakeup:
            self._awaiting_film = self._take is not None
            ticket.publish(View(simulation.scenario, frame, *shown, self._take))
            return self._take
