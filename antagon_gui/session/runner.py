"""The visible run: one job that keeps its pace, obeys the controls and publishes views."""

import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from antagon.errors import Cancelled, InputError
from antagon.geometry import geometry_of
from antagon.model.frame import TumorFrame
from antagon.model.scenario import Scenario
from antagon_gui.scene.look import Look
from antagon_gui.session.descent import ChosenCell, Descent
from antagon_gui.session.requests import (
    Dab,
    Extend,
    Follow,
    Redo,
    Relabel,
    Request,
    Save,
    Seek,
    Steer,
    Step,
    Undo,
    supersedes,
)
from antagon_gui.session.view import RunView
from antagon_gui.session.worker import Activity, JobHandle, Worker, describe_failure

if TYPE_CHECKING:
    from antagon_gui.session.drawables import DrawableCache
    from antagon_gui.session.steering import Steering

FRAMES_PER_SECOND = 30
"""Above this many generations a second, a frame spans several of them."""

UNLIMITED = math.inf
_FILMED_SPEED_LIMIT = 3000
_SPEED_AFTER_DISC = 8
_QUIET_SECONDS = 0.3
"""How long the controls must rest before the series catches up."""

Reply = Callable[[Request, str | None], None]
"""Told, on the worker's thread, of a finished save and of any request that failed, with the reason."""

Traced = Callable[[ChosenCell, Descent | str | None], None]
"""Told, on the worker's thread, of a cell's line of descent, or of why it has none. None if it is out of date."""

_Wanted = tuple[int, Look, object]
"""The number of requests given, the look and the take."""


class _Superseded(Exception):
    """What is being worked out is no longer wanted."""


class Runner:
    """Runs a scenario or a stored run on `worker`, whose results are `RunView`s. Call it from the GUI thread."""

    def __init__(
        self, worker: Worker, source: Scenario | Path, threads: int | None, speed: float, look: Look, reply: Reply
    ) -> None:
        self.requests_made = 0
        self._source, self._threads, self._speed, self._look, self._reply = source, threads, speed, look, reply
        self._playing = False
        self._requests: deque[Request] = deque()
        self._take: object | None = None
        self._awaiting_recorder = False
        self._in_step = False
        self._awaiting_partner = False
        self._affordable = 1  # generations that fit into one frame's time
        self._last_frame = 0.0
        self._speed_limit = UNLIMITED
        self._parents_at: int | None = None
        self._to_trace: tuple[ChosenCell, Traced] | None = None
        self._handle = worker.submit(self._run)

    def request(self, request: Request) -> None:
        with self._handle.wakeup:
            if self._requests and supersedes(request, self._requests[-1]):
                self._requests.pop()
            self._requests.append(request)
            self._set(requests_made=self.requests_made + 1)

    def play(self, playing: bool) -> None:
        self._set(_playing=playing)

    def set_speed(self, generations_per_second: float) -> None:
        self._set(_speed=generations_per_second)

    def show_parents(self, generation: int) -> None:
        """Views of this generation come with the one before."""
        with self._handle.wakeup:
            self._set(_parents_at=generation, requests_made=self.requests_made + 1)

    def trace(self, chosen: ChosenCell | None, done: Traced) -> None:
        """Give up any line of descent that is being traced, and trace this cell's."""
        self._set(_to_trace=None if chosen is None else (chosen, done))

    def set_look(self, look: Look) -> None:
        self._set(_look=look)

    def record_for(self, take: object | None) -> None:
        """Mark the present view and all that follow with `take`, and wait for `recorded` after each. None ends that."""
        self._set(_take=take, _awaiting_recorder=False)

    def recorded(self, take: object) -> None:
        """Let the run go on to its next view. Any thread may call this."""
        with self._handle.wakeup:
            if take is self._take:
                self._set(_awaiting_recorder=False)

    def go_on(self, *, in_step: bool) -> None:
        """If `in_step`, the run waits after its next view until this is called again."""
        self._set(_in_step=in_step, _awaiting_partner=False)

    def _set(self, **values: object) -> None:
        with self._handle.wakeup:
            vars(self).update(values)
            self._handle.wakeup.notify_all()

    def _run(self, handle: JobHandle) -> None:
        handle.progress("Starting")
        from antagon_gui.session.compiling import announcing_compilation, compile_for_packed_tumor
        from antagon_gui.session.drawables import DrawableCache
        from antagon_gui.session.steering import Steering

        with announcing_compilation(handle):
            if isinstance(self._source, Scenario) and geometry_of(self._source).is_packed:
                compile_for_packed_tumor(self._source)
            steering = Steering.of(self._source, self._threads, handle.progress)
            try:
                self._serve_requests(handle, steering, DrawableCache(steering))
            finally:
                for request in list(self._requests):
                    if isinstance(request, Save):  # even if the run has been replaced since
                        self._save(handle, steering, request)

    def _serve_requests(self, handle: JobHandle, steering: "Steering", drawables: "DrawableCache") -> None:
        shown: RunView | None = None
        recorded: object = None
        shown_state: object = None  # what `shown` reflects

        def has_work() -> bool:
            return (self.requests_made, self._look, self._take) != shown_state or (
                self._playing and not steering.finished
            )

        def is_called() -> bool:
            return has_work() or self._to_trace is not None

        while True:
            handle.wait(lambda: not (self._awaiting_recorder or self._awaiting_partner))
            self._trace(handle, steering, has_work)
            if not has_work() and self._take is None and steering.series.known <= steering.generation:
                self._catch_up(handle, steering, is_called)
            else:
                handle.wait(is_called)
                if not has_work():
                    continue
            self._speed_limit = _SPEED_AFTER_DISC + steering.disc_age / 2
            with handle.wakeup:
                generations, asked = 0, (self.requests_made, self._look, self._take)
                # A movie opens with the present generation, and the place that was sought is seen before it moves on.
                moved = shown is None or any(not isinstance(request, Steer) for request in self._requests)
                if self._playing and not steering.finished and not moved and self._take is recorded:
                    generations = self._generations_due()
                    if not generations and asked == shown_state:
                        handle.wakeup.wait(self._last_frame + self._stride() / self._pace() - time.monotonic())
                        continue
                requests = len(self._requests)
            for _ in range(requests):
                with handle.wakeup:
                    request = self._requests.popleft()
                self._carry_out(handle, steering, drawables, request)
            if generations:
                steering.advance(generations)
            try:
                shown = self._publish(handle, steering, drawables, asked, shown if asked[2] is recorded else None)
            except _Superseded:
                shown = shown_state = None
                continue
            shown_state, recorded = asked, asked[2]
            if generations:
                affordable = int(generations / (max(drawables.growing_seconds, 1e-6) * FRAMES_PER_SECOND))
                self._affordable = max(1, min(2 * generations, affordable))

    def _pace(self) -> float:
        """Generations a second. Small discs die within a few dozen, so the run gathers speed slowly after one."""
        is_held_back = self._take is None and self._speed != UNLIMITED
        return min(self._speed, self._speed_limit) if is_held_back else self._speed

    def _stride(self) -> int:
        """Generations in the next frame. In a movie it depends on the speed alone, so that time runs evenly."""
        wanted = max(1, round(min(self._pace(), 1e9) / FRAMES_PER_SECOND))
        if self._take is not None:
            return min(wanted, _FILMED_SPEED_LIMIT // FRAMES_PER_SECOND)
        return min(wanted, self._affordable)

    def _generations_due(self) -> int:
        """0 if it is too early for the next frame."""
        now, due = time.monotonic(), self._last_frame + self._stride() / self._pace()
        if now < due:
            return 0
        # A small delay is made up for in the next frame, and a long one is not.
        self._last_frame = due if now - due < 1 / FRAMES_PER_SECOND else now
        return self._stride()

    def _carry_out(self, handle: JobHandle, steering: "Steering", drawables: "DrawableCache", request: Request) -> None:
        try:
            match request:
                case Seek(generation):
                    steering.go_to(generation)
                case Step():
                    steering.advance(1)
                case Steer():
                    steering.set_rule(request, handle.progress)
                case Dab():
                    steering.paint(request, handle.progress)
                case Undo():
                    steering.undo()
                case Redo():
                    steering.redo()
                case Follow(generation, paints):
                    steering.follow(generation, paints, handle.progress)
                case Extend(longer):
                    steering.extend(longer, handle.progress)
                    drawables.forget_founders()
                case Relabel(scenario):
                    steering.relabel(scenario)
                case Save():
                    self._save(handle, steering, request)
        except InputError as error:
            self._reply(request, str(error))

    def _save(self, handle: JobHandle, steering: "Steering", request: Save) -> None:
        """Never cancelled."""
        try:
            steering.save(request.path, lambda *activity: handle.send(activity=Activity(*activity)))
        except Exception as error:
            self._reply(request, describe_failure(f"Saving {request.path.name}", error))
        else:
            self._reply(request, None)

    def _trace(self, handle: JobHandle, steering: "Steering", has_work: Callable[[], bool]) -> None:
        """A monolayer must be grown again, so it gives way to all other work, and starts afresh after that."""
        if (asked := self._to_trace) is None:
            return
        (chosen, done), geometry = asked, geometry_of(steering.history.scenario)
        is_slow = geometry.is_lattice and not geometry.has_demes

        def progress(task: str, done: float, total: float) -> None:
            if self._to_trace is not asked or (is_slow and has_work()):
                raise _Superseded
            handle.progress(task, done, total)

        outcome: Descent | str | None
        try:
            outcome = chosen.trace(steering.history, progress)
        except _Superseded:
            return
        except Cancelled:
            raise
        except Exception as error:  # a click must not cost the run
            outcome = str(error) if isinstance(error, InputError) else describe_failure("Tracing", error)
        finally:
            handle.send(activity=None)
        with handle.wakeup:
            if self._to_trace is asked:
                self._to_trace = None
        done(chosen, outcome)

    def _catch_up(self, handle: JobHandle, steering: "Steering", has_work: Callable[[], bool]) -> None:
        def progress(task: str, done: float, total: float) -> None:
            if has_work():
                handle.send(activity=None)
                raise _Superseded
            handle.progress(task, done, total)

        handle.wait(has_work, _QUIET_SECONDS)
        with suppress(_Superseded):
            steering.series.catch_up(steering.generation, progress)

    def _publish(
        self,
        handle: JobHandle,
        steering: "Steering",
        drawables: "DrawableCache",
        asked: _Wanted,
        recorded: RunView | None,
    ) -> RunView:
        """Send the present generation to the window. It is marked for the take unless it looks just like `recorded`."""
        requests, wanted, take = asked

        def seeking(task: str, done: float, total: float) -> None:
            with handle.wakeup:
                if self._requests and isinstance(self._requests[0], Seek | Follow):
                    raise _Superseded
            handle.progress(task, done, total)

        def tracing(task: str, done: float, total: float) -> None:
            if (self._look.view, self._look.colouring) != (wanted.view, wanted.colouring):
                raise _Superseded
            seeking(task, done, total)

        discs = steering.discs.fates_at(steering.generation, steering.paints, seeking)
        previous = drawables.previous(seeking) if self._parents_at == steering.generation else None
        frame, drawable, look, yellow_fraction = drawables.of_present(wanted, seeking, tracing)
        history = steering.history
        is_cached = isinstance(self._source, Scenario) and geometry_of(history.scenario).is_packed
        packed = frame.packing.radius if isinstance(frame, TumorFrame) and is_cached else 0
        steering.cached_radius = max(steering.cached_radius, packed)
        view = RunView(
            scenario=history.scenario,
            frame=frame,
            previous=previous,
            drawable=drawable,
            look=look,
            yellow_fraction=yellow_fraction,
            series=steering.series.up_to(steering.generation),
            rule=history.rule_of(steering.generation + 1),
            changes=tuple(history.changes),
            strokes=tuple(history.strokes),
            paints=steering.paints,
            discs=discs,
            earliest=history.earliest,
            saved_surfaces=steering.saved_surfaces,
            furthest=steering.furthest,
            finished=steering.finished,
            undoable=steering.undoable,
            redoable=steering.redoable,
            unsaved=steering.unsaved,
            packed_radius=steering.cached_radius,
            requests=requests,
            take=None if recorded is not None and recorded.drawable is drawable else take,
        )
        with handle.wakeup:
            self._awaiting_recorder = view.take is not None and view.take is self._take
            self._awaiting_partner = self._in_step
            handle.publish(view)
        return view
